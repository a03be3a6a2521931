//! Waiting near a lift, a vehicle's door or a full target, and being called.

use passus_scenario::Stop;

use super::Interval;
use crate::crowd::Task;
use crate::goal::{ROOM, WAITING};
use crate::routes::{Owner, Place};

/// Somebody who comes this near to the body of one who waits for the same place waits too.
const JOINING: f64 = 0.5;

impl Interval<'_> {
    pub(super) fn way_left(&self, slot: u32) -> f64 {
        let goal = &self.world.goals[usize::from(self.crowd.journeys[slot as usize].goal)];
        goal.field.at(self.crowd.whereabouts(slot).0.position)
    }

    pub(super) fn with_task(&self, task: Task) -> Vec<u32> {
        let slots = task.place().map_or(&[][..], |place| self.floors.bound_for(place));
        slots.iter().copied().filter(|&slot| self.crowd.journeys[slot as usize].task == task).collect()
    }

    pub(super) fn hold_those_who_are_near(&mut self) {
        let network = &self.world.network;
        let targets = (0..)
            .zip(&network.is_guarded)
            .filter(|(_, is_guarded)| **is_guarded)
            .map(|(index, _)| Place::Target(index));
        let mouths = (0..).zip(&network.owners).filter(|(_, owner)| !matches!(owner, Owner::Passage(..)));
        for place in targets.chain(mouths.map(|(index, _)| Place::Mouth(index))) {
            for slot in self.with_task(Task::Nearing(place)) {
                let (person, point, _) = self.crowd.whereabouts(slot);
                let way = self.way_left(slot);
                let waits_ahead = |other: u32| {
                    self.crowd.journeys[other as usize].task == Task::Held(place) && way < self.way_left(other) + 2.0
                };
                if way <= f64::from(WAITING[1]) - 1.0
                    || self.floors.touching(person.floor, point, person.radius, JOINING).any(waits_ahead)
                {
                    self.crowd.set_task(slot, Task::Held(place));
                }
            }
        }
    }

    /// While a door `is_blocked`, those who wait near it step back, and those behind them stop pressing on.
    pub(super) fn make_room_at(&mut self, mouth: usize, is_blocked: bool) {
        for slot in self.with_task(Task::Held(Place::Mouth(mouth as u32))) {
            // Those with a place of their own on a platform are out of the way already.
            if self.crowd.journeys[slot as usize].is_on_errand {
                continue;
            }
            // Whoever steps back goes a little further than they must, or they would turn at every step.
            let margin = if self.crowd.journeys[slot as usize].makes_room == Some(true) { 0.2 } else { 0.5 };
            let makes_room = is_blocked.then(|| self.way_left(slot) < f64::from(ROOM) - margin);
            self.crowd.make_room(slot, makes_room);
        }
    }

    /// Each is called as early as lets them be there when a place comes free, the nearest first.
    pub(super) fn call_to_targets(&mut self) {
        for target in (0..self.world.layout.targets.len()).filter(|&target| self.world.network.is_guarded[target]) {
            let place = Place::Target(target as u32);
            let mut held: Vec<_> =
                self.with_task(Task::Held(place)).into_iter().map(|slot| (self.way_left(slot), slot)).collect();
            held.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut is_calling = self.crowd.conditions.is_open(Stop::Target(target));
            for (way, slot) in held {
                let desk = &self.crowd.desks[target];
                is_calling = is_calling && desk.has_room_at(self.until + way / self.crowd.whereabouts(slot).0.speed);
                if is_calling {
                    self.crowd.desks[target].called += 1;
                    self.crowd.set_task(slot, Task::Called(place));
                } else if desk.is_in_use(self.now) {
                    self.crowd.credit(slot, self.now);
                }
            }
        }
    }
}
