//! People come near a facility or a full target, wait there, and are called.

use passus_scenario::Stop;

use super::Handle;
use crate::state::{TargetQueue, Task};
use crate::wayfinding::choosing::choose_again;
use crate::world::{Access, Place, ROOM, WAITING, World};
use crate::{orders, tasks};

/// Somebody who comes this near to the body of one who waits for the same place waits too.
const JOINING: f64 = 0.5;

fn place(entrance: usize) -> Place {
    Place::Entrance(entrance as u32)
}

impl Handle<'_> {
    /// Gives the metres that somebody has left to their goal.
    pub fn way_left(&self, slot: u32) -> f64 {
        let occupant = self.occupant(slot);
        occupant.goal().field.at(occupant.person().position)
    }

    fn with_task(&self, task: Task) -> Vec<u32> {
        let slots = task.place().map_or(&[][..], |place| self.floors.bound_for(place));
        slots.iter().copied().filter(|&slot| self.occupant(slot).task() == task).collect()
    }

    /// Lists those who are on their way to wait at an entrance.
    pub fn nearing(&self, entrance: usize) -> Vec<u32> {
        self.with_task(Task::Nearing(place(entrance)))
    }

    /// Lists those who wait at an entrance. People do so by themselves near one whose access is not `WalkIn`.
    pub fn waiting(&self, entrance: usize) -> Vec<u32> {
        self.with_task(Task::Waiting(place(entrance)))
    }

    /// Lists those who have been called to an entrance.
    pub fn called(&self, entrance: usize) -> Vec<u32> {
        self.with_task(Task::Called(place(entrance)))
    }

    /// Counts all who head for an entrance, wait there or have been called to it.
    pub fn count_bound_for(&self, entrance: usize) -> usize {
        let is_bound = |slot: &&u32| self.occupant(**slot).task().place() == Some(place(entrance));
        self.floors.bound_for(place(entrance)).iter().filter(is_bound).count()
    }

    /// Whether the person in a slot waits for any place. The slot may have become free.
    pub fn is_waiting(&self, slot: u32) -> bool {
        matches!(self.occupant(slot).task(), Task::Waiting(_))
    }

    /// Lets somebody wait at the entrance that they head for.
    pub fn hold(&mut self, slot: u32, entrance: usize) {
        self.switch(slot, Task::Waiting(place(entrance)));
    }

    /// Lets somebody walk up to the entrance that they wait at, until they are [`Self::ready_at`] it.
    pub fn call(&mut self, slot: u32, entrance: usize) {
        self.switch(slot, Task::Called(place(entrance)));
    }

    fn switch(&mut self, slot: u32, task: Task) {
        if self.occupant(slot).task() != task {
            tasks::switch(&mut self.crowd, slot, task);
        }
    }

    /// Somebody no longer counts as bound for their entrance. [`Self::choose_again`] must follow.
    pub fn turn_away(&mut self, slot: u32) {
        self.crowd.journey_mut(slot).task = Task::Standing;
    }

    pub fn choose_again(&mut self, slot: u32) {
        choose_again(&mut self.crowd, slot);
    }

    /// While a door `is_blocked`, those who wait near it step back, and those behind them stop pressing on.
    pub fn make_room_at(&mut self, entrance: usize, is_blocked: bool) {
        for slot in self.waiting(entrance) {
            let journey = self.occupant(slot).journey();
            // Whoever steps back goes a little further than they must, or they would turn at every step.
            let margin = if journey.makes_room == Some(true) { 0.2 } else { 0.5 };
            let makes_room = is_blocked.then(|| self.way_left(slot) < f64::from(ROOM) - margin);
            // Those with a place of their own on a platform are out of the way already.
            if !journey.is_on_errand && journey.makes_room != makes_room {
                self.crowd.journey_mut(slot).makes_room = makes_room;
                orders::renew(&mut self.crowd, slot);
            }
        }
    }

    /// Gives who is at a target or a counter.
    pub fn queue_at(&self, target: usize) -> &TargetQueue {
        &self.crowd.state.targets[target]
    }

    /// Keeps a place at a target or a counter for somebody who is on their way, during this interval.
    pub fn reserve(&mut self, target: usize) {
        self.crowd.state.targets[target].called += 1;
    }

    /// The loop calls this before the facilities gather.
    pub fn hold_those_who_are_near(&mut self) {
        let World { layout, network, .. } = self.world;
        let targets = (0..).zip(&network.is_guarded).filter(|(_, is_guarded)| **is_guarded);
        let entrances = (0..layout.facilities.entrances.len())
            .filter(|&own| network.connections.at(own).access() != Access::WalkIn);
        for place in targets.map(|(index, _)| Place::Target(index)).chain(entrances.map(place)) {
            for slot in self.with_task(Task::Nearing(place)) {
                let ((person, point, _), way) = (self.whereabouts(slot), self.way_left(slot));
                let waits_ahead = |other: u32| {
                    self.occupant(other).task() == Task::Waiting(place) && way < self.way_left(other) + 2.0
                };
                if way <= f64::from(WAITING[1]) - 1.0
                    || self.floors.touching(person.floor, point, person.radius, JOINING).any(waits_ahead)
                {
                    self.switch(slot, Task::Waiting(place));
                }
            }
        }
    }

    /// The loop calls this before the facilities advance. Each is called as early as lets them be there when a
    /// place comes free, the nearest first.
    pub fn call_to_targets(&mut self) {
        for target in (0..self.world.layout.targets.len()).filter(|&target| self.world.network.is_guarded[target]) {
            let place = Place::Target(target as u32);
            let mut held: Vec<_> =
                self.with_task(Task::Waiting(place)).into_iter().map(|slot| (self.way_left(slot), slot)).collect();
            held.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut is_calling = self.crowd.state.conditions.is_open(Stop::Target(target));
            for (way, slot) in held {
                let queue = self.queue_at(target);
                is_calling = is_calling && queue.has_room_at(self.until + way / self.occupant(slot).person().speed);
                if is_calling {
                    self.reserve(target);
                    self.switch(slot, Task::Called(place));
                } else if queue.is_in_use(self.now) {
                    self.credit(slot, self.now);
                }
            }
        }
    }
}
