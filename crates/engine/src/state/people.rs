//! Everybody who is there. A person is known by a slot, which is used again after they have left.

use prefetch_index::prefetch_index;

use super::body::Body;
use super::journey::{Journey, Transit};
use super::progress::Progress;
use crate::occupancy::{Disc, Occupancy};
use crate::world::World;
use crate::{Person, wrap};

#[derive(Default)]
pub(crate) struct People {
    bodies: Vec<Option<Body>>,
    journeys: Vec<Journey>,
    /// It stays empty until somebody comes to a facility.
    transits: Vec<Transit>,
    free_slots: Vec<u32>,
    /// The slots of those who have left during this interval, and whom the model is yet to forget.
    pub leavers: Vec<u32>,
    /// Those who have left since the latest look for stuck people, which was progress too.
    pub departed: Vec<(Person, Progress)>,
}

impl People {
    /// Counts the slots, whether they are in use or not.
    pub fn slots(&self) -> usize {
        self.bodies.len()
    }

    pub fn count(&self) -> usize {
        self.bodies.len() - self.free_slots.len()
    }

    /// Gives None for a slot that is free.
    pub fn person(&self, slot: u32) -> Option<Person> {
        self.bodies[slot as usize].as_ref().map(Body::person)
    }

    pub fn body(&self, slot: u32) -> &Body {
        self.bodies[slot as usize].as_ref().expect("the slot is in use")
    }

    pub fn body_mut(&mut self, slot: u32) -> &mut Body {
        self.bodies[slot as usize].as_mut().expect("the slot is in use")
    }

    /// Asks for the memory of a body that will soon be needed.
    pub fn prefetch(&self, slot: u32) {
        prefetch_index(&self.bodies, slot as usize);
    }

    /// A free slot still has the journey of its latest person.
    pub fn journey(&self, slot: u32) -> &Journey {
        &self.journeys[slot as usize]
    }

    pub fn journey_mut(&mut self, slot: u32) -> &mut Journey {
        &mut self.journeys[slot as usize]
    }

    pub fn transit(&self, slot: u32) -> Transit {
        self.transits.get(slot as usize).copied().unwrap_or_default()
    }

    /// Keeps a crowd that never meets a facility from paying for them.
    pub fn alter_transit(&mut self, slot: u32, alter: impl FnOnce(&mut Transit)) {
        let mut transit = self.transit(slot);
        alter(&mut transit);
        if transit != self.transit(slot) {
            self.transits.resize(self.bodies.len(), Transit::default());
            self.transits[slot as usize] = transit;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, Person, &Journey)> {
        let slots = (0..).zip(self.bodies.iter().zip(&self.journeys));
        slots.filter_map(|(slot, (body, journey))| Some((slot, body.as_ref()?.person(), journey)))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (u32, Person, &mut Journey)> {
        let slots = (0..).zip(self.bodies.iter().zip(&mut self.journeys));
        slots.filter_map(|(slot, (body, journey))| Some((slot, body.as_ref()?.person(), journey)))
    }

    /// Lists the slots that are in use, for a loop that changes people.
    pub fn used_slots(&self) -> Vec<u32> {
        self.iter().map(|(slot, ..)| slot).collect()
    }

    /// Gives the bodies on each floor, with their slots, for searches of up to `reach` metres.
    pub fn occupancy(&self, world: &World, reach: f64) -> Vec<Occupancy> {
        let plans = &world.layout.floors;
        let mut floors: Vec<_> = plans.iter().map(|floor| Occupancy::new(reach, floor.period)).collect();
        for (slot, Person { floor, position, radius, .. }, _) in self.iter() {
            floors[floor].insert(Disc { index: slot as usize, centre: wrap(position, plans[floor].period), radius });
        }
        floors
    }

    pub fn reserve(&mut self, people: usize) {
        let slots = people.saturating_sub(self.free_slots.len());
        self.bodies.reserve(slots);
        self.journeys.reserve(slots);
    }

    pub fn add(&mut self, person: Person, journey: Journey) -> u32 {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.bodies.push(None);
            self.journeys.push(journey);
            self.bodies.len() as u32 - 1
        });
        (self.bodies[slot as usize], self.journeys[slot as usize]) = (Some(Body::new(person)), journey);
        self.alter_transit(slot, |transit| *transit = Transit::default());
        slot
    }

    pub fn remove(&mut self, slot: u32) {
        let progress = self.journey(slot).progress;
        self.departed.extend(self.bodies[slot as usize].take().map(|body| (body.person(), progress)));
        self.free_slots.push(slot);
    }
}
