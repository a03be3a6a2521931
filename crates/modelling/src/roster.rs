//! Who is on which floor, and what they have been told, for models that keep no more than that of an order.

use passus_engine::{Order, Person, Purpose, World};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Seeking {
        leaves: bool,
    },
    /// They are at their target, or waiting.
    Passive,
    Gone,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub slot: u32,
    pub person: Person,
    pub goal: usize,
    /// They stand still until this time.
    pub from: f64,
    state: State,
}

impl Member {
    #[inline]
    pub fn new(slot: u32, person: &Person, order: Order) -> Self {
        let mut member = Self { slot, person: *person, goal: 0, from: 0.0, state: State::Gone };
        member.follow(order);
        member
    }

    #[inline]
    pub fn follow(&mut self, order: Order) {
        (self.goal, self.from) = (order.goal, order.from);
        self.state = match order.purpose {
            Purpose::Wait => State::Passive,
            purpose => State::Seeking { leaves: purpose == Purpose::Leave },
        };
    }

    #[inline(always)]
    pub fn is_gone(&self) -> bool {
        self.state == State::Gone
    }

    #[inline(always)]
    pub fn is_under_way(&self, time: f64) -> bool {
        self.from <= time + 1e-9 && !self.is_gone()
    }

    #[inline(always)]
    pub fn is_seeking(&self) -> bool {
        matches!(self.state, State::Seeking { .. })
    }

    /// Notes the target that they touch, and returns it if it is to be reported.
    #[inline(always)]
    pub fn reach(&mut self, target: Option<usize>) -> Option<u16> {
        let (State::Seeking { leaves }, Some(target)) = (self.state, target) else { return None };
        self.state = if leaves { State::Gone } else { State::Passive };
        Some(target as u16)
    }
}

pub struct Roster<T> {
    pub floors: Vec<Vec<T>>,
    /// For each slot, the person's floor and their index among its people.
    whereabouts: Vec<(usize, usize)>,
}

impl<T: AsMut<Member>> Roster<T> {
    pub fn new(world: &World) -> Self {
        Self { floors: world.layout.floors.iter().map(|_| Vec::new()).collect(), whereabouts: Vec::new() }
    }

    pub fn add(&mut self, mut item: T) {
        let (slot, floor) = (item.as_mut().slot as usize, item.as_mut().person.floor);
        self.whereabouts.resize(self.whereabouts.len().max(slot + 1), (0, 0));
        self.whereabouts[slot] = (floor, self.floors[floor].len());
        self.floors[floor].push(item);
    }

    pub fn get(&mut self, slot: u32) -> &mut T {
        let (floor, index) = self.whereabouts[slot as usize];
        &mut self.floors[floor][index]
    }

    pub fn remove(&mut self, slot: u32) -> T {
        let (floor, index) = self.whereabouts[slot as usize];
        let removed = self.floors[floor].swap_remove(index);
        if let Some(moved) = self.floors[floor].get_mut(index) {
            self.whereabouts[moved.as_mut().slot as usize].1 = index;
        }
        removed
    }
}
