//! All that a facility may do with the people during one interval. Its points are in the plan's coordinates.
//!
//! `waiting` holds people and calls them, `riding` takes them over and hands them back, `room` finds free places
//! near an entrance, and `walking` sends people on errands inside a vehicle or on a platform.

mod floors;
mod riding;
mod room;
mod waiting;
mod walking;

use passus_geometry::Point;
use passus_scenario::{Speeds, Stop};

use crate::crowd::Crowd;
use crate::output::{Departure, Exchange};
use crate::state::{BoardingDelay, Occupant};
use crate::world::World;
use crate::{Person, speed};
use floors::Floors;

pub(super) struct Handle<'a> {
    pub world: &'a World,
    /// The interval runs from `now` to `until`.
    pub now: f64,
    pub until: f64,
    crowd: Crowd<'a>,
    floors: Floors,
}

impl<'a> Handle<'a> {
    pub fn new(Crowd { world, state, model, plans, output }: &'a mut Crowd, until: f64) -> Self {
        let (now, floors) = (state.now, Floors::new(world, state));
        Self { world, now, until, floors, crowd: Crowd { world, state, model: &mut **model, plans, output } }
    }

    pub fn into_bystanders(self) -> Vec<Person> {
        self.floors.bystanders
    }

    pub fn occupant(&self, slot: u32) -> Occupant<'_> {
        self.crowd.occupant(slot)
    }

    pub fn everybody(&self) -> impl Iterator<Item = (u32, Person)> {
        self.crowd.state.people.iter().map(|(slot, person, _)| (slot, person))
    }

    /// Gives somebody's body, their point, and the time of their latest row.
    pub fn whereabouts(&self, slot: u32) -> (Person, Point, f64) {
        let occupant = self.occupant(slot);
        (occupant.person(), occupant.point(), occupant.latest_row())
    }

    /// Gives the free speeds at which somebody walks inside a facility.
    pub fn speeds_of(&self, slot: u32) -> Speeds {
        speed::in_facilities(self.occupant(slot))
    }

    /// Gives how many places somebody takes in a lift or a vehicle.
    pub fn places_for(&self, slot: u32) -> u32 {
        self.occupant(slot).source().people.places
    }

    pub fn is_open(&self, facility: usize) -> bool {
        self.crowd.state.conditions.is_open(Stop::Facility(facility))
    }

    pub fn is_halted(&self, facility: usize) -> bool {
        self.crowd.state.conditions.is_halted[facility]
    }

    /// Counts the obstacles that have appeared on a floor.
    pub fn epoch_of(&self, floor: usize) -> usize {
        self.crowd.state.conditions.epochs[floor]
    }

    /// Somebody is not stuck until at least `time`, as they move or wait for a good reason.
    pub fn credit(&mut self, slot: u32, time: f64) {
        self.crowd.journey_mut(slot).progress.credit(time);
    }

    /// Tells those who choose a vehicle's door how long they would wait there.
    pub fn set_boarding_delay(&mut self, entrance: usize, delay: BoardingDelay) {
        self.crowd.state.boarding_delays[entrance] = delay;
    }

    /// The facility's last vehicle has left, so everybody chooses again.
    pub fn end_service(&mut self, facility: usize) {
        self.crowd.state.conditions.has_ended[facility] = true;
        self.crowd.state.events.has_news = true;
    }

    /// Adds to somebody's number in a column of the person table.
    pub fn add_to_column(&mut self, slot: u32, column: &'static str, amount: f64) {
        let id = self.occupant(slot).id();
        self.crowd.output.people.add(id, column, amount);
    }

    pub fn record_departure(&mut self, facility: usize, departure: Departure, exchange: Option<Exchange>) {
        self.crowd.output.tally.add_departure(facility, departure, exchange);
    }
}
