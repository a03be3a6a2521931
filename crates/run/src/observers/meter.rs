//! The observer that measures a run at its scenario's lines and areas.

use std::ops::ControlFlow;

use passus_files::Error;
use passus_measure::Instruments;

use crate::drive::{Interval, Observer};
use crate::scene::Scene;
use crate::summary::Counted;

pub struct Meter {
    pub instruments: Instruments,
}

impl Meter {
    pub fn new(scene: &Scene) -> Self {
        let mut instruments = Instruments::default();
        (instruments.lines, instruments.areas) = (scene.line_counters(false), scene.area_meters(|area| area.during));
        Self { instruments }
    }

    /// Reads the instruments, after the closing rows.
    pub fn read(self, scene: &Scene, end_time: f64) -> Counted {
        let areas = self.instruments.areas.iter().map(|area| area.figures(end_time)).collect();
        Counted { lines: scene.counts(&self.instruments), areas }
    }
}

impl Observer for Meter {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        self.instruments.record(interval.rows);
        Ok(ControlFlow::Continue(()))
    }

    fn closing(&mut self, interval: Interval) -> Result<(), Error> {
        self.instruments.record_closing(interval.rows);
        Ok(())
    }
}
