//! Hands people over between the model and a facility.

use passus_geometry::Point;
use passus_scenario::{FacilityKind, Stop};

use super::Handle;
use crate::output::Use;
use crate::state::{Progress, Task, Transit};
use crate::systems::{entering, leaving};
use crate::wayfinding::heading::{update_epoch, walk_left};
use crate::wayfinding::planned::note_pass;
use crate::wayfinding::plans::queue_of;
use crate::wayfinding::{choosing, legs};
use crate::world::{Aim, Place, THRESHOLD};
use crate::{Order, Person, errands, orders, tasks};

impl Handle<'_> {
    /// Gives the entrance by which somebody means to leave the facility ahead, or the one that they are in.
    pub fn exit_of(&self, slot: u32) -> Option<usize> {
        self.occupant(slot).transit().exit.map(|entrance| entrance as usize)
    }

    /// Takes somebody from the model, whose foot comes down in an entrance at `lands`. They are then a rider.
    ///
    /// It gives no row. If they have waited, [`Self::stand_until`] says when their step begins.
    pub fn take_over(&mut self, slot: u32, entrance: usize, lands: f64) {
        let (entrances, occupant) = (&self.world.layout.facilities.entrances, self.occupant(slot));
        let Transit { got_to, mut latest_use, .. } = occupant.transit();
        let (queue, facility) = (queue_of(occupant, Place::Entrance(entrance as u32)), entrances[entrance].facility);
        let waited = lands - occupant.journey().due - 2.0 * THRESHOLD / occupant.person().speed;
        // Flights in a row are one use, and so is turning round on a landing.
        let carries_on = got_to.is_some_and(|earlier| {
            let is_next_flight = !self.world.network.connections.are_joined(earlier as usize, entrance);
            entrances[earlier as usize].facility == facility && (is_next_flight || entrances[entrance].is_on_landing)
        });
        let uses = &mut self.crowd.output.tally.uses[facility];
        match uses.get_mut(latest_use as usize).filter(|_| carries_on) {
            Some(own) => (own.left, own.waited) = (None, own.waited + waited),
            None => {
                latest_use = uses.len() as u32;
                uses.push(Use { entered: lands, left: None, waited, queue });
            }
        }
        let journey = self.crowd.journey_mut(slot);
        (journey.task, journey.progress) = (Task::Riding, Progress::from(lands));
        self.crowd.state.people.alter_transit(slot, |transit| transit.latest_use = latest_use);
        errands::abandon(&mut self.crowd, slot);
        self.crowd.model.remove(slot);
    }

    /// Notes that somebody has not moved from their latest row until `time`.
    pub fn stand_until(&mut self, slot: u32, time: f64) {
        self.crowd.stand_until(slot, time);
    }

    /// Gives a rider a row. It must be later than their latest, and not later than `until`.
    pub fn carry(&mut self, slot: u32, floor: usize, point: Point, time: f64) {
        assert!(time <= self.until, "rows must stay in order of time");
        self.crowd.state.people.body_mut(slot).move_to(floor, point - self.world.layout.floors[floor].origin);
        self.crowd.stand_until(slot, time);
    }

    /// Does the same for a step that the rider takes themselves.
    pub fn step(&mut self, slot: u32, floor: usize, point: Point, time: f64) {
        self.carry(slot, floor, point, time);
        self.crowd.output.tally.steps += 1;
    }

    /// Notes whether an obstacle has shut a rider in, who is then reported as trapped.
    pub fn set_shut_in(&mut self, slot: u32, is_shut_in: bool) {
        self.crowd.journey_mut(slot).is_shut_in = is_shut_in;
    }

    /// Hands a rider who has been carried onto the floor in front of an entrance back to the model.
    ///
    /// They head in `direction`, or else straight out. They took `waited` seconds longer inside than they would alone,
    /// and go on to a `counter` if one has called them.
    pub fn put_down(
        &mut self,
        slot: u32,
        entrance: usize,
        direction: Option<Point>,
        waited: f64,
        counter: Option<usize>,
    ) {
        let ((person, _, time), own) = (self.whereabouts(slot), self.world.layout.facilities.entrances[entrance]);
        // The model must not take their own body for somebody else's.
        self.floors.bystanders.retain(|body| body.id != person.id || body.position != person.position);
        let has_passed = self.occupant(slot).leg().is_some_and(|leg| leg.ends_at(entrance, &own));
        note_pass(self.crowd.state, slot, time, has_passed);
        self.come_out(slot, own.facility, own.is_on_landing, time, waited);
        let (crowd, entrance) = (&mut self.crowd, Some(entrance as u32));
        crowd.state.people.alter_transit(slot, |transit| (transit.came_from, transit.got_to) = (entrance, entrance));
        crowd.state.social.note_passing(slot);
        let order = match counter.filter(|_| has_passed) {
            Some(target) => self.send_to_counter(slot, target, time),
            None if has_passed && crowd.occupant(slot).is_on_last_leg() => {
                return leaving::arrive(crowd, slot, Stop::Facility(own.facility), time);
            }
            None => {
                if has_passed {
                    legs::end_leg(crowd.world, crowd.state, slot);
                }
                choosing::set_out(crowd, slot, time)
            }
        };
        let velocity = Some(direction.unwrap_or(-own.inward) * person.speed);
        orders::admit(&mut self.crowd, slot, Order { velocity, ..order });
    }

    fn send_to_counter(&mut self, slot: u32, target: usize, time: f64) -> Order {
        let crowd = &mut self.crowd;
        update_epoch(crowd.world, crowd.state, slot);
        let goal = crowd.occupant(slot).goal_for(&Aim::Targets(vec![target]));
        let order = tasks::assign(crowd, slot, Task::Called(Place::Target(target as u32)), goal, time);
        let walk = walk_left(crowd.occupant(slot), crowd.model);
        let journey = crowd.journey_mut(slot);
        (journey.due, journey.progress) = (time + walk, Progress::from(time));
        order
    }

    /// A rider is through a facility, and took `waited` seconds longer in it than alone.
    fn come_out(&mut self, slot: u32, facility: usize, is_on_landing: bool, time: f64, waited: f64) {
        let latest_use = self.occupant(slot).transit().latest_use;
        let own = &mut self.crowd.output.tally.uses[facility][latest_use as usize];
        // Somebody is through a service point when they have been served.
        let is_through =
            self.world.layout.facilities.all[facility].kind != FacilityKind::ServicePoint && !is_on_landing;
        (own.left, own.waited) = (is_through.then_some(time), own.waited + waited);
    }

    /// A rider leaves the run, in a vehicle or through an outer door.
    pub fn carry_off(&mut self, slot: u32, facility: usize, time: f64) {
        let ends_leg = self.occupant(slot).is_bound_for(facility);
        note_pass(self.crowd.state, slot, time, ends_leg);
        self.come_out(slot, facility, false, time, 0.0);
        leaving::arrive(&mut self.crowd, slot, Stop::Facility(facility), time);
    }

    /// Somebody whom the model moves leaves the run inside a vehicle, which they may have `boarded` here.
    pub fn ride_off(&mut self, slot: u32, facility: usize, boarded: Option<f64>, time: f64) {
        let due = self.occupant(slot).journey().due;
        let own = boarded.map(|entered| Use { entered, left: boarded, waited: entered - due, queue: None });
        self.crowd.output.tally.uses[facility].extend(own);
        self.crowd.stand_until(slot, time);
        note_pass(self.crowd.state, slot, time, true);
        leaving::arrive(&mut self.crowd, slot, Stop::Facility(facility), time);
    }

    /// Somebody whom the facility brings appears on a floor. Their position is from its origin. Returns their slot.
    pub fn bring(&mut self, person: Person, source: usize, time: f64, velocity: Option<Point>) -> u32 {
        entering::enter(&mut self.crowd, person, source, time, velocity)
    }
}
