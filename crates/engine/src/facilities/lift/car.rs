//! A lift's car, its passengers, and those who wait for it.

use std::collections::VecDeque;

use passus_geometry::Point;
use passus_scenario::LiftPlan;

use crate::facilities::handle::Handle;
use crate::facilities::meter::Meter;
use crate::output::Departure;

/// The door waits this many seconds for somebody who was called and does not come.
pub(super) const LONGEST_WAIT: f64 = 20.0;

/// Somebody's slot, the stop that they want, and the places that they take.
pub(super) type Call = (u32, usize, u32);

pub(super) struct Passenger {
    pub slot: u32,
    /// Indices of their stop and of their place in the car.
    pub stop: usize,
    pub place: usize,
    pub places: u32,
    /// Their footfalls to come, and where on the floor they stand or will.
    pub steps: VecDeque<(f64, Point)>,
    pub on_floor: Option<Point>,
    pub is_alighting: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    /// It stands with its door shut from this time on.
    Idle(f64),
    /// It is between two stops until this time.
    Moving(f64),
    /// Its door is open from this time on. The second is when somebody last passed the door.
    Open(f64, f64),
}

/// How those who are called stood when they were last seen to come nearer.
#[derive(Default)]
pub(super) struct Headway {
    pub people: usize,
    /// The metres that they had left, summed.
    pub way: f64,
    pub time: f64,
}

pub(super) struct Lift {
    pub plan: LiftPlan,
    /// Where it is, or will be next.
    pub stop: usize,
    pub is_rising: bool,
    pub state: State,
    pub passengers: Vec<Passenger>,
    pub meter: Meter,
    /// What has happened at this stop.
    pub departure: Departure,
    /// Whether its door last closed on people of whom none got in.
    pub was_in_vain: bool,
    /// When it last took or set down anybody, or was first called after that.
    pub last_service: Option<f64>,
    pub headway: Headway,
    /// Whether the waiting crowd at each stop has kept people from getting out or in.
    pub is_blocked: Vec<bool>,
}

impl Lift {
    pub fn new(plan: LiftPlan) -> Self {
        let (passengers, meter, departure, was_in_vain, last_service) = Default::default();
        Self {
            stop: plan.home,
            headway: Headway::default(),
            is_blocked: vec![false; plan.entrances.len()],
            plan,
            is_rising: true,
            state: State::Idle(0.0),
            passengers,
            meter,
            departure,
            was_in_vain,
            last_service,
        }
    }

    pub fn floor(&self, handle: &Handle) -> usize {
        handle.world.layout.facilities.entrances[self.plan.entrances[self.stop]].floor
    }

    pub fn room(&self) -> u32 {
        let staying = self.passengers.iter().filter(|passenger| !passenger.is_alighting);
        self.plan.places.len() as u32 - staying.map(|passenger| passenger.places).sum::<u32>()
    }

    /// Lists the calls of those who wait at a stop.
    pub fn waiting_at(&self, handle: &Handle, stop: usize) -> Vec<Call> {
        self.calls(handle, handle.waiting(self.plan.entrances[stop]))
    }

    /// Lists the calls of those who are on their way into the car.
    pub fn called(&self, handle: &Handle) -> Vec<Call> {
        self.calls(handle, handle.called(self.plan.entrances[self.stop]))
    }

    fn calls(&self, handle: &Handle, slots: Vec<u32>) -> Vec<Call> {
        let call = |slot: u32| {
            let exit = handle.exit_of(slot)?;
            Some((slot, self.plan.entrances.iter().position(|&own| own == exit)?, handle.places_for(slot)))
        };
        slots.into_iter().filter(|_| handle.is_open(self.plan.facility)).filter_map(call).collect()
    }

    pub fn open(&mut self, time: f64) {
        self.state = State::Open(time + self.plan.door_time, time + self.plan.door_time);
        self.headway = Headway::default();
    }

    pub fn close(&mut self, handle: &mut Handle, time: f64, left_behind: u32) {
        let load = self.plan.places.len() as u32 - self.room();
        let departure = Departure { time, load, left_behind, ..std::mem::take(&mut self.departure) };
        if departure.boarded + departure.alighted > 0 {
            handle.record_departure(self.plan.facility, departure, None);
        }
        (self.state, self.was_in_vain) = (State::Idle(time), left_behind > 0 && departure.boarded == 0);
        self.is_blocked[self.stop] &= self.was_in_vain && departure.alighted == 0;
    }

    pub fn is_ahead(&self, from: usize, to: usize, is_rising: bool) -> bool {
        to != from && (to > from) == is_rising
    }
}
