//! One of many runs: on one thread, and with nothing written.

use std::ops::ControlFlow;

use passus_engine::Tally;
use passus_files::Error;
use passus_trajectory::Row;

use crate::drive::{self, End, Interval, Observer};
use crate::observers::Meter;
use crate::prepared::Prepared;
use crate::scene::Scene;
use crate::summary::{Summary, Timing, summarise};
use crate::threads::one_thread;

/// Passes all rows on, the closing ones too.
struct AllRows<'a>(&'a mut dyn FnMut(&[Row]) -> ControlFlow<()>);

impl Observer for AllRows<'_> {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        Ok((self.0)(interval.rows))
    }

    fn closing(&mut self, interval: Interval) -> Result<(), Error> {
        self.interval(interval).map(drop)
    }
}

/// `watch` gets each interval's rows, and then the closing rows. Breaking ends the run as interrupted.
pub fn run_quietly(
    prepared: &Prepared,
    watch: &mut dyn FnMut(&[Row]) -> ControlFlow<()>,
) -> Result<(Summary, Tally, Scene), Error> {
    let scene = Scene::of(&prepared.complete, &prepared.world.layout, true);
    let (mut meter, mut simulation) = (Meter::new(&scene), prepared.start(&one_thread()));
    let observers: &mut [&mut dyn Observer] = &mut [&mut AllRows(watch), &mut meter];
    if let End::Fault(fault) = drive::run(&mut simulation, observers)? {
        return Err(Error::Module(fault));
    }
    let end_time = simulation.time();
    drive::close(&mut simulation, observers)?;
    let counted = meter.read(&scene, end_time);
    let summary = summarise(prepared, &simulation, &scene, &counted, Timing { setup_s: 0.0, loop_s: 0.0 });
    Ok((summary, simulation.into_tally(), scene))
}
