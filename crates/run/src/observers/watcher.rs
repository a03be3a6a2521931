//! The observer that shows a run to its caller, for a progress bar or a live picture.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use passus_engine::{Simulation, World};
use passus_files::Error;
use passus_measure::Instruments;
use passus_scenario::Layout;

use super::meter::Meter;
use crate::drive::{Interval, Observer};
use crate::scene::Scene;

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The simulated time, in seconds.
    pub time: f64,
    /// When the run will stop at the latest.
    pub duration: Option<f64>,
    /// People who have arrived.
    pub arrived: u64,
    /// People in all.
    pub people: u64,
}

impl Progress {
    /// From 0 to 1, by the arrivals or by the time, whichever is further on.
    pub fn share(&self) -> f64 {
        (self.arrived as f64 / self.people as f64).max(self.duration.map_or(0.0, |duration| self.time / duration))
    }
}

/// The progress of a run of this world before its first step.
pub fn progress_at_start(world: &World) -> Progress {
    Progress { time: 0.0, duration: world.layout.duration, arrived: 0, people: world.people() }
}

pub fn progress_of(world: &World, simulation: &Simulation) -> Progress {
    let tally = simulation.tally();
    Progress {
        time: simulation.time(),
        duration: world.layout.duration,
        arrived: tally.arrivals.len() as u64,
        people: world.people() + tally.added - tally.removed,
    }
}

/// A run between two intervals.
pub struct RunView<'a> {
    pub progress: Progress,
    pub interval: Interval<'a>,
    pub layout: &'a Layout,
    pub scene: &'a Scene,
    pub instruments: &'a Instruments,
}

/// It wraps the meter, so that the caller sees the counts with the latest interval in them.
pub struct Watcher<'a> {
    pub meter: &'a mut Meter,
    pub world: &'a World,
    pub scene: &'a Scene,
    pub watch: &'a mut dyn FnMut(RunView) -> ControlFlow<()>,
    /// The time that the caller has taken, which does not count as the run's.
    pub waited: Duration,
}

impl Observer for Watcher<'_> {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        let _ = self.meter.interval(interval)?;
        let (progress, began) = (progress_of(self.world, interval.simulation), Instant::now());
        let (layout, instruments) = (&self.world.layout, &self.meter.instruments);
        let flow = (self.watch)(RunView { progress, interval, layout, scene: self.scene, instruments });
        self.waited += began.elapsed();
        Ok(flow)
    }

    fn closing(&mut self, interval: Interval) -> Result<(), Error> {
        self.meter.closing(interval)
    }
}
