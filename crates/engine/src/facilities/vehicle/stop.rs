//! The vehicles of one line at their stop, and whom they bring.

use std::collections::VecDeque;

use passus_geometry::Point;
use passus_scenario::{Entry, Random, VehiclePlan};

use super::cabin::Cabin;
use crate::facilities::handle::Handle;
use crate::facilities::meter::Meter;
use crate::output::Exchange;
use crate::world::World;

/// Somebody whom a vehicle brings.
#[derive(Clone, Copy)]
pub(super) struct Passenger {
    pub due: f64,
    pub source: usize,
    pub number: u32,
    /// The door that a companion has taken.
    pub door: Option<usize>,
}

/// Somebody who is stepping into a vehicle without an interior.
pub(super) struct Boarder {
    pub slot: u32,
    pub from: Point,
    pub to: Point,
    pub lands: f64,
}

pub(super) struct Vehicle {
    pub plan: VehiclePlan,
    pub floor: usize,
    /// The number of the vehicle that is there or comes next, and when it opens its doors.
    pub number: usize,
    pub opens: Option<f64>,
    /// Everybody who is yet to appear.
    pub passengers: VecDeque<Passenger>,
    pub has_stopped: bool,
    /// Whether the waiting crowd has kept people from alighting.
    pub is_blocked: bool,
    pub last_alighting: f64,
    /// Each door has one.
    pub meters: Vec<Meter>,
    pub boarders: Vec<Boarder>,
    pub cabin: Option<Cabin>,
    /// What has happened at this stop, and the places that are taken.
    pub exchange: Exchange,
    pub load: u32,
    pub in_vain: u32,
}

impl Vehicle {
    pub fn new(world: &World, index: usize) -> Self {
        let plan = world.layout.facilities.vehicles[index].clone();
        let sources = world
            .layout
            .sources
            .iter()
            .enumerate()
            .filter(|(_, source)| matches!(source.entry, Entry::Vehicle(own) if own == index));
        let passengers: Vec<_> = sources
            .flat_map(|(source, plan)| {
                (0..plan.count).map(move |number| Passenger {
                    due: plan.schedule.due(number),
                    source,
                    number,
                    door: None,
                })
            })
            .collect();
        let group = |own: &Passenger| (own.source, world.layout.sources[own.source].ties.firsts(own.number)[1]);
        let mut groups: Vec<_> = passengers.chunk_by(|a, b| group(a) == group(b)).collect();
        Random::new(world.layout.seed, index as u32, "alighting").shuffle(&mut groups);
        groups.sort_by(|a, b| a[0].due.total_cmp(&b[0].due));
        Self {
            floor: world.layout.facilities.entrances[plan.entrances[0]].floor,
            number: 0,
            opens: plan.due(0),
            passengers: groups.concat().into(),
            has_stopped: false,
            is_blocked: false,
            last_alighting: 0.0,
            meters: vec![Meter::default(); plan.entrances.len()],
            boarders: Vec::new(),
            cabin: Cabin::new(world, index, &plan),
            exchange: Exchange::default(),
            load: 0,
            in_vain: 0,
            plan,
        }
    }

    pub fn next_passenger(&self) -> Option<f64> {
        self.passengers.front().map(|passenger| passenger.due)
    }

    pub fn next_change(&self) -> f64 {
        self.opens.map_or(f64::INFINITY, |opens| opens + self.plan.dwell)
    }

    pub fn stop_bringing(&mut self, now: f64) {
        let own = self.plan.due(self.number).filter(|_| self.opens.is_some_and(|opens| opens <= now));
        self.passengers.retain(|passenger| own.is_some_and(|own| passenger.due <= own));
    }

    /// Lists those who wait at any of its doors.
    pub fn waiting(&self, handle: &Handle) -> Vec<u32> {
        self.plan.entrances.iter().flat_map(|&entrance| handle.waiting(entrance)).collect()
    }

    pub fn called(&self, handle: &Handle) -> Vec<u32> {
        self.plan.entrances.iter().flat_map(|&entrance| handle.called(entrance)).collect()
    }

    pub fn has_alighters(&self) -> bool {
        self.has_more_to_bring() || self.cabin.as_ref().is_some_and(|cabin| !cabin.alighting.is_empty())
    }

    pub fn has_more_to_bring(&self) -> bool {
        self.next_passenger().zip(self.plan.due(self.number)).is_some_and(|(time, due)| time <= due)
    }
}
