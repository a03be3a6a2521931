//! A run that Python steps.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use passus::Error;
use passus::embedding::{Command, Session, close_session};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrays::{floats, integers, vectors};
use crate::calls::{Source, reply};
use crate::errors::{exception, misuse};
use crate::host::Host;
use crate::waiting::{GLANCE, wait_for};

#[pyclass(frozen)]
pub struct Simulation {
    /// None once it is closed.
    session: Mutex<Option<Session>>,
    host: Py<Host>,
}

struct Open<'a>(MutexGuard<'a, Option<Session>>);

impl Open<'_> {
    fn get(&mut self) -> &mut Session {
        self.0.as_mut().expect("it was checked")
    }
}

impl Simulation {
    /// To wait for the lock with the interpreter's in hand would be a deadlock.
    fn open(&self) -> PyResult<Open<'_>> {
        let busy =
            |_| PyRuntimeError::new_err("the simulation is in the middle of a step, in a model or on another thread");
        let session = self.session.try_lock().map_err(busy)?;
        session.is_some().then_some(Open(session)).ok_or_else(|| PyRuntimeError::new_err("the simulation is closed"))
    }

    /// Steps without the interpreter's lock, and takes that now and then to hear Ctrl-C.
    fn step_until(&self, py: Python, limit: f64, mut is_done: impl FnMut(&Session) -> bool + Send) -> PyResult<()> {
        let mut open = self.open()?;
        let session = open.get();
        loop {
            let has_ended = py.detach(|| {
                let began = Instant::now();
                while began.elapsed() < GLANCE {
                    if is_done(session) {
                        return session.fault().map_or(Ok(true), |fault| Err(Error::Module(fault.into())));
                    }
                    session.step_towards(limit)?;
                }
                Ok(false)
            });
            if let Some(interruption) = self.host.get().link.deferred.lock().ok().and_then(|mut own| own.take()) {
                return self.host.get().outcome(has_ended).and(Err(interruption));
            } else if has_ended.as_ref().is_ok_and(|&has_ended| !has_ended) {
                py.check_signals()?;
            } else {
                return self.host.get().outcome(has_ended).map(drop);
            }
        }
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(
        py: Python,
        scenario: &str,
        host: Py<Host>,
        out: Option<PathBuf>,
        threads: Option<NonZero<usize>>,
        trajectories: bool,
    ) -> PyResult<Self> {
        let (source, lent): (Source, _) = (serde_json::from_str(scenario).map_err(misuse)?, host.get().lent.clone());
        let open = move |_: &_| Session::open(&source.scenario(&lent), out.as_deref(), threads, trajectories);
        Ok(Self { session: Mutex::new(Some(wait_for(py, host.get(), None, open)?)), host })
    }

    /// For these seconds, or else one interval. Returns whether the run goes on.
    fn step(&self, py: Python, seconds: Option<f64>) -> PyResult<bool> {
        let (now, interval) = self.open().map(|mut open| (open.get().now(), open.get().interval()))?;
        let (limit, mut is_first) = (now + seconds.unwrap_or(interval), true);
        self.step_until(py, limit, |session| match seconds {
            Some(_) => session.has_reached(limit) || (session.is_over() && session.count() > 0),
            None => !std::mem::take(&mut is_first) || !session.has_time_left(),
        })?;
        Ok(!self.open()?.get().is_over())
    }

    fn run_to_end(&self, py: Python) -> PyResult<()> {
        self.open()?.get().let_go();
        self.step_until(py, f64::INFINITY, Session::is_over)
    }

    fn close(&self, py: Python, report: bool) -> PyResult<String> {
        let session = self.open()?.0.take().expect("it was checked");
        py.detach(|| close_session(session, report)).map(|summary| reply(&summary)).map_err(exception)
    }

    fn command(&self, py: Python, command: &str) -> PyResult<String> {
        let (command, mut open): (Command, _) = (serde_json::from_str(command).map_err(misuse)?, self.open()?);
        let session = open.get();
        py.detach(|| session.command(&command)).map(|answer| answer.to_string()).map_err(exception)
    }

    /// The time, the number of people, and whether the run is over.
    fn state(&self) -> PyResult<(f64, usize, bool)> {
        self.open().map(|mut open| (open.get().now(), open.get().count(), open.get().is_over()))
    }

    fn ended_visits(&self) -> PyResult<Vec<(u32, bool)>> {
        Ok(self.open()?.get().take_ended_visits())
    }

    fn column<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let mut open = self.open()?;
        let people = open.get().people();
        Ok(match name {
            "ids" => integers(py, people.ids().map(i64::from)),
            "positions" => vectors(py, people.positions()),
            "velocities" => vectors(py, people.velocities()),
            "free_speeds" => floats(py, people.free_speeds()),
            "radii" => floats(py, people.radii()),
            "floors" => PyList::new(py, people.floors().collect::<Vec<_>>())?.into_any(),
            "sources" => PyList::new(py, people.sources().collect::<Vec<_>>())?.into_any(),
            "next" => {
                PyList::new(py, people.next_stops().map(Option::unwrap_or_default).collect::<Vec<_>>())?.into_any()
            }
            _ => return Err(PyValueError::new_err(format!("there is no column {name:?}"))),
        })
    }
}
