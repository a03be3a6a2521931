//! Lifts, which people wait for, and which take a car's load at a time.

mod car;
mod control;
mod exchange;

use passus_scenario::{Layout, LiftPlan};

use super::facility::{Facility, Kind};
use super::handle::Handle;
use crate::world::{Access, Connection, Traveller, UsualFlow};
use car::{LONGEST_WAIT, Lift, State};

pub(super) const KIND: Kind = Kind {
    connections: |layout| layout.facilities.lifts.iter().map(|plan| Box::new(plan.clone()) as _).collect(),
    start: |world| world.layout.facilities.lifts.iter().map(|plan| Box::new(Lift::new(plan.clone())) as _).collect(),
};

/// Gives the seconds that a lift takes from one end to the other and back, with a stop at each.
fn round_trip(lift: &LiftPlan) -> f64 {
    let height = lift.elevations[lift.elevations.len() - 1] - lift.elevations[0];
    2.0 * (height / lift.speed + 2.0 * lift.door_time + lift.dwell)
}

impl Connection for LiftPlan {
    fn entrances(&self) -> &[usize] {
        &self.entrances
    }

    fn access(&self) -> Access {
        Access::Called
    }

    fn seconds(&self, [entry, exit]: [usize; 2], traveller: Traveller) -> f64 {
        let fixed = self.expected_wait() + 2.0 * self.door_time + self.dwell + traveller.seconds_on_and_off();
        fixed + (self.elevations[exit] - self.elevations[entry]).abs() / self.speed
    }

    fn usual_flow(&self, _: &Layout, _: usize, _: Traveller) -> UsualFlow {
        UsualFlow::Fixed(self.places.len() as f64 / round_trip(self))
    }

    fn expected_wait(&self) -> f64 {
        round_trip(self) / 2.0
    }

    fn places(&self) -> Option<u32> {
        Some(self.places.len() as u32)
    }

    fn is_last_resort_in_alarm(&self) -> bool {
        true
    }
}

impl Facility for Lift {
    fn claim(&self, handle: &mut Handle) {
        for passenger in &self.passengers {
            passenger.on_floor.inspect(|&point| handle.show(passenger.slot, self.floor(handle), point, true));
        }
    }

    fn advance(&mut self, handle: &mut Handle) {
        let waiting: Vec<_> = (0..self.plan.entrances.len()).map(|stop| self.waiting_at(handle, stop)).collect();
        loop {
            let before = self.state;
            match self.state {
                State::Idle(ready) if ready <= handle.until => self.set_off(handle, &waiting, ready.max(handle.now)),
                State::Moving(arrives) if arrives <= handle.until => {
                    for passenger in &self.passengers {
                        handle.carry(passenger.slot, self.floor(handle), self.plan.places[passenger.place], arrives);
                    }
                    self.open(arrives);
                }
                State::Open(opened, passed) if opened <= handle.until => {
                    self.exchange(handle, &waiting, opened, passed)
                }
                _ => {}
            }
            if self.state == before || matches!(before, State::Open(..)) {
                break;
            }
        }
        self.walk(handle);
        (self.plan.entrances.iter().zip(&self.is_blocked))
            .for_each(|(&entrance, &is_blocked)| handle.make_room_at(entrance, is_blocked));
        self.excuse_waiting(handle);
    }
}

impl Lift {
    /// However long the queue, nobody is stuck while the lift serves somebody.
    fn excuse_waiting(&mut self, handle: &mut Handle) {
        let held = (0..self.plan.entrances.len()).flat_map(|stop| self.waiting_at(handle, stop));
        let slots: Vec<_> = held.map(|(slot, ..)| slot).chain(self.passengers.iter().map(|own| own.slot)).collect();
        if slots.is_empty() && self.called(handle).is_empty() {
            (self.last_service, self.was_in_vain) = (None, false);
            return;
        }
        let gives_up = *self.last_service.get_or_insert(handle.now) + 2.0 * (round_trip(&self.plan) + LONGEST_WAIT);
        let tries_again = self.was_in_vain && self.passengers.is_empty() && !matches!(self.state, State::Moving(_));
        if handle.now < gives_up && !tries_again {
            slots.into_iter().for_each(|slot| handle.credit(slot, handle.now));
        }
    }
}
