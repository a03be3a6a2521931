//! Handing people over between the model and the facilities.

use passus_geometry::Point;
use passus_scenario::{FacilityKind, Stop};

use super::{Crowd, Task, Transit};
use crate::goal::{Aim, THRESHOLD};
use crate::routes::{Owner, Place};
use crate::stuck::Progress;
use crate::{Order, Use};

impl Crowd {
    /// A facility takes somebody over, whose foot comes down in one of its mouths at `lands`.
    pub fn take_over(&mut self, slot: u32, mouth: usize, lands: f64) {
        let (mouths, speed) = (&self.world.layout.facilities.mouths, self.at(slot).person().speed);
        let Transit { got_to, mut latest_use, .. } = self.transit(slot);
        let queue = self.queue_of(slot, Place::Mouth(mouth as u32));
        let (journey, facility) = (&mut self.journeys[slot as usize], mouths[mouth].facility);
        let (uses, waited) = (&mut self.tally.uses[facility], lands - journey.due - 2.0 * THRESHOLD / speed);
        // Flights in a row are one use, and so is turning round on a landing.
        let carries_on = got_to.is_some_and(|earlier| {
            let is_next_flight = matches!([earlier as usize, mouth].map(|own| self.world.network.owners[own]),
                [Owner::Passage(one, _), Owner::Passage(other, _)] if one != other);
            mouths[earlier as usize].facility == facility && (is_next_flight || mouths[mouth].is_on_landing)
        });
        match uses.get_mut(latest_use as usize).filter(|_| carries_on) {
            Some(own) => (own.left, own.waited) = (None, own.waited + waited),
            None => {
                latest_use = uses.len() as u32;
                uses.push(Use { entered: lands, left: None, waited, queue });
            }
        }
        (journey.task, journey.progress) = (Task::Riding, Progress::from(lands));
        self.alter_transit(slot, |transit| transit.latest_use = latest_use);
        self.drop_errand(slot);
        self.model.remove(slot);
    }

    /// A rider's row, with a point in the plan's coordinates.
    pub fn carry(&mut self, slot: u32, floor: usize, point: Point, time: f64) {
        let present = self.present[slot as usize].as_mut().expect("riders are present");
        present.move_to(floor, point - self.world.layout.floors[floor].origin);
        self.stand_until(slot, time);
    }

    /// Somebody is not stuck until at least `time`.
    pub fn credit(&mut self, slot: u32, time: f64) {
        self.journeys[slot as usize].progress.credit(time);
    }

    pub fn is_bound_for(&self, slot: u32, facility: usize) -> bool {
        self.leg_of(slot).is_some_and(|leg| leg.facilities.contains(&facility))
    }

    /// A rider is through a facility, and took `waited` seconds longer in it than alone.
    fn come_out(&mut self, slot: u32, facility: usize, is_on_landing: bool, time: f64, waited: f64) {
        let latest_use = self.transit(slot).latest_use;
        let own = &mut self.tally.uses[facility][latest_use as usize];
        // Somebody is through a service point when they have been served.
        let is_through =
            self.world.layout.facilities.all[facility].kind != FacilityKind::ServicePoint && !is_on_landing;
        (own.left, own.waited) = (is_through.then_some(time), own.waited + waited);
    }

    /// A rider leaves the run, in a vehicle or through an outer door.
    pub fn carry_off(&mut self, slot: u32, facility: usize, time: f64) {
        self.note_pass(slot, time, self.is_bound_for(slot, facility));
        self.come_out(slot, facility, false, time, 0.0);
        self.arrive(slot, Stop::Facility(facility), time);
    }

    /// Somebody leaves the run inside a vehicle, which they may have `boarded` here.
    pub fn ride_off(&mut self, slot: u32, facility: usize, boarded: Option<f64>, time: f64) {
        let due = self.journeys[slot as usize].due;
        self.tally.uses[facility].extend(boarded.map(|entered| Use {
            entered,
            left: boarded,
            waited: entered - due,
            queue: None,
        }));
        self.stand_until(slot, time);
        self.note_pass(slot, time, true);
        self.arrive(slot, Stop::Facility(facility), time);
    }

    /// A rider who has been carried onto the floor in front of `mouth` goes back to the model.
    pub fn put_down(&mut self, slot: u32, mouth: usize, velocity: Point, waited: f64, counter: Option<usize>) {
        let (time, own) = (self.at(slot).latest_row, self.world.layout.facilities.mouths[mouth]);
        let has_passed = self.leg_of(slot).is_some_and(|leg| leg.ends_at(mouth, &own));
        self.note_pass(slot, time, has_passed);
        self.come_out(slot, own.facility, own.is_on_landing, time, waited);
        self.alter_transit(slot, |transit| {
            (transit.came_from, transit.got_to) = (Some(mouth as u32), Some(mouth as u32))
        });
        self.note_passing(slot);
        let order = match counter.filter(|_| has_passed) {
            Some(target) => {
                self.update_epoch(slot);
                let goal = self.goal_for(slot, &Aim::Targets(vec![target]));
                let order = self.assign(slot, Task::Called(Place::Target(target as u32)), goal, time);
                let walk = self.walk_left(slot);
                let journey = &mut self.journeys[slot as usize];
                (journey.due, journey.progress) = (time + walk, Progress::from(time));
                order
            }
            None if has_passed && self.is_on_last_leg(slot) => {
                return self.arrive(slot, Stop::Facility(own.facility), time);
            }
            None => {
                if has_passed {
                    self.end_leg(slot);
                }
                self.set_out(slot, time)
            }
        };
        self.admit(slot, Order { velocity: Some(velocity), ..order });
    }
}
