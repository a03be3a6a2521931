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

#[cfg(test)]
mod tests {
    use passus_models::{Plugin, Scenery, Service};

    use super::*;
    use crate::host::Host;
    use crate::prepared::Prepared;
    use crate::scenario::Scenario;
    use crate::threads::one_thread;

    const HALL: &str = r#"{
        "duration": 2,
        "floors": [{"walkable": {"rect": [0, 0, 10, 3]}}],
        "sources": [{"positions": [[1, 1], [1, 2]], "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [9, 0, 10, 3]}}]
    }"#;

    #[derive(Default)]
    struct Log {
        intervals: usize,
        rows: Vec<(u32, f64)>,
        closing: Vec<(u32, f64)>,
    }

    impl Observer for Log {
        fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
            self.intervals += 1;
            self.rows.extend(interval.rows.iter().map(|row| (row.id, row.time)));
            Ok(ControlFlow::Continue(()))
        }

        fn closing(&mut self, interval: Interval) -> Result<(), Error> {
            self.closing.extend(interval.rows.iter().map(|row| (row.id, row.time)));
            Ok(())
        }
    }

    fn start(scenario: &Scenario) -> Simulation {
        Prepared::new(scenario).unwrap().start(&one_thread())
    }

    #[test]
    fn each_observer_sees_every_row_once() {
        let (mut plain, mut rows) = (start(&Scenario::parse(HALL)), Vec::new());
        while plain.ending().is_none() {
            rows.extend(plain.advance().iter().map(|row| (row.id, row.time)));
        }
        let closing: Vec<_> = plain.closing_rows().iter().map(|row| (row.id, row.time)).collect();
        assert!(!rows.is_empty() && !closing.is_empty());

        let (mut simulation, mut first, mut second) = (start(&Scenario::parse(HALL)), Log::default(), Log::default());
        assert_eq!(run(&mut simulation, &mut [&mut first, &mut second]).unwrap(), End::Over);
        close(&mut simulation, &mut [&mut first, &mut second]).unwrap();
        for log in [first, second] {
            assert_eq!((&log.rows, &log.closing), (&rows, &closing));
        }
    }

    #[test]
    fn one_observer_stops_the_run_and_the_others_still_see_that_interval() {
        let (mut simulation, mut log) = (start(&Scenario::parse(HALL)), Log::default());
        let end = run(&mut simulation, &mut [&mut |_: Interval| ControlFlow::Break(()), &mut log]).unwrap();
        assert_eq!((end, log.intervals, simulation.ending()), (End::Stopped, 1, None));
    }

    #[test]
    fn a_fault_ends_the_run() {
        let velocities = Box::new(|_: &Scenery, _: &[f64]| Err("it broke".to_owned()));
        let service = Service::MovesAll { time_step: 0.1, reach: 2.0, velocities };
        let host = Host::new([Plugin { name: "broken".into(), parameters: Vec::new(), service }], None);
        let mut scenario = host.for_scenario(&Scenario::parse(HALL));
        scenario.set("model", r#"{"type": "external", "name": "broken"}"#);
        let mut simulation = start(&scenario);
        let end = run(&mut simulation, &mut []).unwrap();
        assert!(matches!(end, End::Fault(fault) if fault.contains("it broke")));
        assert_eq!(simulation.ending(), None);
    }
}
