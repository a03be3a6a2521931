//! The one loop that advances a simulation, and the observers that it reports to.

use std::ops::ControlFlow;

use passus_engine::Simulation;
use passus_files::Error;
use passus_trajectory::{Roles, Row};

/// The rows that a simulation has just given, and its state after them.
#[derive(Clone, Copy)]
pub struct Interval<'a> {
    pub simulation: &'a Simulation,
    /// The rows are in order of time.
    pub rows: &'a [Row],
    /// These are the groups and roles so far, if people have any.
    pub roles: Option<&'a Roles>,
}

impl<'a> Interval<'a> {
    fn latest(simulation: &'a Simulation) -> Self {
        let (rows, roles) = simulation.latest();
        Self { simulation, rows, roles }
    }
}

/// Something that follows a run, and sees each of its rows once. An error ends the run at once.
pub trait Observer {
    /// Is called after each interval. Breaking stops the run, once all observers have seen this interval.
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error>;

    /// Is called by [`close`], with a last row for everybody who is still there.
    fn closing(&mut self, _: Interval) -> Result<(), Error> {
        Ok(())
    }
}

/// A closure observes the intervals, and not the closing rows.
impl<F: FnMut(Interval) -> ControlFlow<()>> Observer for F {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        Ok(self(interval))
    }
}

impl<O: Observer> Observer for Option<O> {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        self.as_mut().map_or(Ok(ControlFlow::Continue(())), |observer| observer.interval(interval))
    }

    fn closing(&mut self, interval: Interval) -> Result<(), Error> {
        self.as_mut().map_or(Ok(()), |observer| observer.closing(interval))
    }
}

/// Why the loop ended.
#[derive(Debug, PartialEq)]
pub enum End {
    /// The simulation has an ending of its own.
    Over,
    /// An observer stopped it. That takes precedence over a fault in the same interval.
    Stopped,
    /// A model or a route rule from outside passus failed with this message.
    Fault(String),
}

/// Simulates one interval, and reports it. While nobody is there, the clock moves on to `limit` at most.
pub fn step(
    simulation: &mut Simulation,
    limit: f64,
    observers: &mut [&mut dyn Observer],
) -> Result<ControlFlow<()>, Error> {
    simulation.advance_towards(limit);
    let mut flow = ControlFlow::Continue(());
    for observer in observers {
        if observer.interval(Interval::latest(simulation))?.is_break() {
            flow = ControlFlow::Break(());
        }
    }
    Ok(flow)
}

/// Steps until the simulation is over, is stopped or has a fault. Only an observer can cause an error.
pub fn run(simulation: &mut Simulation, observers: &mut [&mut dyn Observer]) -> Result<End, Error> {
    while simulation.ending().is_none() {
        if step(simulation, f64::INFINITY, observers)?.is_break() {
            return Ok(End::Stopped);
        } else if let Some(fault) = simulation.fault() {
            return Ok(End::Fault(fault.into()));
        }
    }
    Ok(End::Over)
}

/// Reports the closing rows. No step may follow. Callers who keep no rows need not call it.
pub fn close(simulation: &mut Simulation, observers: &mut [&mut dyn Observer]) -> Result<(), Error> {
    simulation.closing_rows();
    observers.iter_mut().try_for_each(|observer| observer.closing(Interval::latest(simulation)))
}
