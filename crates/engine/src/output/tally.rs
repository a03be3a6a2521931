//! What a run counts.

use std::collections::BTreeMap;

use passus_scenario::Layout;

use crate::routes::PlanKey;
use crate::world::Place;

/// Where people waited, and for which destination.
pub(crate) type Queue = (Place, PlanKey);

#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub spawned: u64,
    /// How many of each source's own people have appeared.
    pub spawned_by: Vec<u32>,
    /// Those whom a program has put in, who count as spawned too, and those whom it has taken out.
    pub added: u64,
    pub removed: u64,
    pub(crate) last_removal: f64,
    pub steps: u64,
    /// The time of every arrival.
    pub arrivals: Vec<f64>,
    /// The times of the arrivals at each target, and through each facility.
    pub arrivals_at: Vec<Vec<f64>>,
    pub arrivals_through: Vec<Vec<f64>>,
    /// The waits of all who reached each target.
    pub waits_at: Vec<Waits>,
    /// The waits of those who take the shortest way, apart for each destination.
    pub(crate) queues_at_targets: BTreeMap<Queue, Waits>,
    /// The uses of each facility.
    pub uses: Vec<Vec<Use>>,
    /// Each facility lists its vehicles that have left, or the stops of a lift at which somebody got in or out.
    pub departures: Vec<Vec<Departure>>,
    /// Each facility lists when people passed the doors of its vehicles.
    pub exchanges: Vec<Vec<Exchange>>,
    /// How many injured people somebody has come to.
    pub helped: u64,
    /// How many people were on each floor at regular times. It is empty if there is only one floor.
    pub on_floors: Vec<(f64, Vec<u32>)>,
    /// The time that those who have left spent in the run.
    pub(crate) seconds_of_departed: f64,
}

/// One person's way through a facility, over all its flights in a row.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub entered: f64,
    /// It is None while they are inside.
    pub left: Option<f64>,
    /// How much longer they took than alone, from the previous target or facility to the end of this one.
    pub waited: f64,
    /// Where they waited to get in, if they take the shortest way.
    pub(crate) queue: Option<Queue>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Departure {
    pub time: f64,
    pub alighted: u32,
    pub boarded: u32,
    /// The places that were taken, without those of people who only ride on.
    pub load: u32,
    pub left_behind: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Exchange {
    pub opened: f64,
    /// The times are in no order.
    pub alightings: Vec<f64>,
    pub boardings: Vec<f64>,
}

impl Exchange {
    /// The alightings and the boardings in order, in seconds since the doors opened.
    pub fn times(&self) -> [Vec<f64>; 2] {
        [&self.alightings, &self.boardings].map(|times| {
            let mut times: Vec<_> = times.iter().map(|time| time - self.opened).collect();
            times.sort_by(f64::total_cmp);
            times
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Waits {
    pub people: u64,
    total: f64,
    longest: f64,
}

impl Waits {
    pub fn with(self, seconds: f64) -> Self {
        let seconds = seconds.max(0.0);
        Self { people: self.people + 1, total: self.total + seconds, longest: self.longest.max(seconds) }
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            people: self.people + other.people,
            total: self.total + other.total,
            longest: self.longest.max(other.longest),
        }
    }

    pub(crate) fn total(&self) -> f64 {
        self.total
    }

    pub fn mean(&self) -> Option<f64> {
        (self.people > 0).then(|| self.total / self.people as f64)
    }

    pub fn longest(&self) -> Option<f64> {
        (self.people > 0).then_some(self.longest)
    }
}

impl Tally {
    pub(crate) fn new(layout: &Layout) -> Self {
        let (targets, facilities) = (layout.targets.len(), layout.facilities.all.len());
        Self {
            spawned_by: vec![0; layout.sources.len()],
            arrivals_at: vec![Vec::new(); targets],
            arrivals_through: vec![Vec::new(); facilities],
            waits_at: vec![Waits::default(); targets],
            uses: vec![Vec::new(); facilities],
            departures: vec![Vec::new(); facilities],
            exchanges: vec![Vec::new(); facilities],
            ..Self::default()
        }
    }

    pub(crate) fn add_departure(&mut self, facility: usize, departure: Departure, exchange: Option<Exchange>) {
        self.departures[facility].push(departure);
        self.exchanges[facility].extend(exchange);
    }

    /// Gives the waits of those who have got through a facility.
    pub fn waits_for(&self, facility: usize) -> Waits {
        let through = self.uses[facility].iter().filter(|own| own.left.is_some());
        through.fold(Waits::default(), |waits, own| waits.with(own.waited))
    }
}
