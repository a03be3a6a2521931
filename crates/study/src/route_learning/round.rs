//! One run of everybody's plans, and how far it is from the goal.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use passus_engine::{Costs, Ending, Hop, Link, Simulation, Trip, Way, World};
use passus_models::Execution;
use passus_run::Prepared;
use passus_run::drive::{self, End, Interval};
use passus_scenario::Plans;
use serde::{Deserialize, Serialize};

use crate::statistics::mean;

/// The mean travel time has settled if it is the same, within this share, in two such spans of rounds in a row.
pub const WINDOW: usize = 10;

/// A round's gap is estimated from at most this many trips.
pub const SAMPLE: usize = 300;
/// Seconds that a way must save to count as better.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Round {
    pub mean_travel_time: f64,
    /// The share of all costs that people would save if each took their best way, and nothing else changed.
    pub gap: f64,
    /// People who were under way when the run stopped, and whether that was because they were stuck.
    pub unfinished: u64,
    pub is_stuck: bool,
    pub egress_time: Option<f64>,
}

/// Why a round was given up.
pub enum Halt {
    Interrupted,
    /// A model from outside failed, so the round means nothing.
    Fault(String),
}

pub struct RoundRun {
    /// The trips are sorted by person, and then by time.
    pub trips: Vec<Trip>,
    unfinished: u64,
    is_stuck: bool,
    egress_time: Option<f64>,
}

/// One link is shut.
struct Without(Link);

impl Costs for Without {
    fn of(&self, link: Link, _: f64) -> [f64; 2] {
        [0.0, if link == self.0 { f64::INFINITY } else { 0.0 }]
    }
}

impl RoundRun {
    pub fn new(
        prepared: &Prepared,
        execution: &Execution,
        plans: Arc<Plans>,
        watch: &mut dyn FnMut(&Simulation) -> ControlFlow<()>,
    ) -> ControlFlow<Halt, Self> {
        let mut simulation = prepared.start(execution).following(plans);
        // The watcher is not shown an interval that has a fault.
        let mut show = |Interval { simulation, .. }: Interval| match simulation.fault() {
            None => watch(simulation),
            Some(_) => ControlFlow::Continue(()),
        };
        match drive::run(&mut simulation, &mut [&mut show]).expect("a closure has no errors") {
            End::Over => {}
            End::Stopped => return ControlFlow::Break(Halt::Interrupted),
            End::Fault(fault) => return ControlFlow::Break(Halt::Fault(fault)),
        }
        let last_arrival = simulation.tally().arrivals.iter().copied().reduce(f64::max);
        let egress_time = last_arrival.filter(|_| simulation.ending() == Some(Ending::AllArrived));
        let is_stuck = simulation.ending() == Some(Ending::Stuck) || !simulation.stuck().is_empty();
        let (unfinished, mut trips) = (simulation.present(), simulation.into_trips());
        trips.sort_by_key(|trip| trip.person);
        ControlFlow::Continue(Self { trips, unfinished, is_stuck, egress_time })
    }

    pub fn by_person(&self) -> impl Iterator<Item = &[Trip]> {
        self.trips.chunk_by(|a, b| a.person == b.person)
    }

    /// Somebody's travel time is that of their trips, and their wait for room at their source.
    pub fn figures(&self, world: &World, gap: f64) -> Round {
        let travel_time = |trips: &[Trip]| {
            let source = &world.layout.sources[trips[0].source];
            let held = (trips[0].entered - source.schedule.due(trips[0].person - source.first_id)).max(0.0);
            held + trips.iter().map(|trip| trip.ended - trip.began).sum::<f64>()
        };
        let mean_travel_time = if self.trips.is_empty() { 0.0 } else { mean(self.by_person().map(travel_time)) };
        Round {
            mean_travel_time,
            gap,
            unfinished: self.unfinished,
            is_stuck: self.is_stuck,
            egress_time: self.egress_time,
        }
    }

    /// Estimates the gap from at most `most` evenly spread trips. Both ways are costed from the links, so that luck does not count.
    pub fn gap(&self, world: &World, costs: &impl Costs, most: usize) -> f64 {
        let sample = self.trips.iter().step_by(self.trips.len().div_ceil(most).max(1));
        let pairs = sample.filter_map(|trip| {
            let (own, best) = (trip.taken(world, costs)?, trip.best(world, costs)?);
            Some([own.cost - own.penalty, (own.cost - best.cost - ROUNDING).max(0.0)])
        });
        let [all, saved] = pairs.fold([0.0; 2], |[all, saved], [own, saving]| [all + own, saved + saving.min(own)]);
        if saved > 0.0 { saved / all } else { 0.0 }
    }

    /// Whether anybody has a second way, other than one that goes into a dead end and back.
    pub fn offers_a_choice(&self, world: &World) -> bool {
        let mut seen = BTreeSet::new();
        self.trips.iter().filter(|trip| seen.insert((trip.source, trip.stage, &trip.via))).any(|trip| {
            let hops = trip.taken(world, &()).map_or(Vec::new(), |way| way.hops);
            let mut others = trip.links(world, &hops).into_iter().filter_map(|link| trip.best(world, &Without(link)));
            others.any(|Way { hops: other, .. }| {
                let both_ways = |hop: &Hop| [hop.via(), hop.reversed().via()].into_iter().min();
                other.iter().map(both_ways).collect::<BTreeSet<_>>().len() == other.len()
            })
        })
    }
}
