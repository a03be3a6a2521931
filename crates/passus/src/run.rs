//! One run of a scenario, from the checks to the finished folder.

use std::borrow::Cow;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use passus_engine::Simulation;
use passus_models::{Execution, Plugin, Plugins, Service, Vectors, VelocityModel};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::scene::Scene;
use crate::session::Session;
use crate::{Error, Scenario, Summary};

const MOST_THREADS: usize = 256;
/// Names the vector instructions to use, for comparing them.
const VECTORS_VARIABLE: &str = "PASSUS_VECTORS";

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

/// A run between two intervals.
pub(crate) struct Sight<'a> {
    pub progress: Progress,
    pub simulation: &'a Simulation,
    pub layout: &'a passus_scenario::Layout,
    pub scene: &'a Scene,
    pub instruments: &'a passus_measure::Instruments,
}

/// A run and its options. Only [`Self::model`] changes the result.
#[derive(Clone, Debug)]
#[must_use]
pub struct Run<'a> {
    scenario: &'a Scenario,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
    trajectories: bool,
    report: bool,
    model: Plugins,
}

impl<'a> Run<'a> {
    /// A run on all cores that writes nothing.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, out: None, threads: None, trajectories: true, report: true, model: Plugins::default() }
    }

    /// Writes a run folder. It replaces an earlier run there, but nothing else.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Uses at most this many threads.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Whether the folder gets `trajectories.parquet`, and the report maps and a replay.
    pub fn trajectories(self, trajectories: bool) -> Self {
        Self { trajectories, ..self }
    }

    /// Whether the folder gets `report.html`.
    pub fn report(self, report: bool) -> Self {
        Self { report, ..self }
    }

    /// Moves people by a model of your own, in place of the scenario's `model` and wherever it names the type `external`.
    pub fn model(self, model: impl VelocityModel) -> Self {
        let (name, service) = (model.name().into(), Service::MovesEach(Arc::new(model)));
        Self { model: Plugins(vec![Arc::new(Plugin { name, parameters: Vec::new(), service })]), ..self }
    }

    /// Runs to the end. People getting stuck is a result and not an error: see [`Summary::status`].
    pub fn execute(self) -> Result<Summary, Error> {
        self.execute_with(|_| ControlFlow::Continue(()))
    }

    /// Runs, and calls `watch` about twice a simulated second. Breaking ends the run as interrupted.
    pub fn execute_with(self, mut watch: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Summary, Error> {
        self.execute_in_sight(|sight| watch(sight.progress))
    }

    pub(crate) fn execute_in_sight(self, mut watch: impl FnMut(Sight) -> ControlFlow<()>) -> Result<Summary, Error> {
        let mut scenario = Cow::Borrowed(self.scenario);
        if let Some(Plugin { name, .. }) = self.model.0.first().map(Arc::as_ref) {
            scenario.to_mut().set("model", &serde_json::json!({"type": "external", "name": name}).to_string());
            scenario.to_mut().host.plugins = self.model.clone();
        }
        let mut session = Session::open(&scenario, self.out.as_deref(), self.threads, self.trajectories)?;
        while !session.is_over() {
            session.advance(f64::INFINITY)?;
            if watch(session.sight()).is_break() {
                break;
            }
        }
        let fault = session.fault().map(|fault| Error::Module(fault.into()));
        session.close(self.report).and_then(|summary| fault.map_or(Ok(summary), Err))
    }
}

/// The threads for a model, and those for the set-up.
pub(crate) fn machine(threads: Option<NonZero<usize>>) -> Result<(Execution, ThreadPool), Error> {
    let pool = pool_of(threads)?;
    Ok((Execution::new(pool.current_num_threads(), vectors()?).map_err(no_threads)?, pool))
}

/// The threads of a study. With workers they mostly wait, so that many tasks are under way at once.
pub(crate) fn study_threads(scenario: &Scenario, threads: Option<NonZero<usize>>) -> Result<ThreadPool, Error> {
    vectors()?;
    pool_of(threads.or(scenario.host.workers.as_ref().and(NonZero::new(MOST_THREADS))))
}

fn pool_of(threads: Option<NonZero<usize>>) -> Result<ThreadPool, Error> {
    let threads = threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS)).build().map_err(no_threads)
}

fn no_threads(error: ThreadPoolBuildError) -> Error {
    Error::Threads(error.to_string())
}

fn vectors() -> Result<Vectors, Error> {
    let available = Vectors::available();
    let wanted = std::env::var(VECTORS_VARIABLE).unwrap_or_default();
    available
        .iter()
        .copied()
        .find(|vectors| wanted.is_empty() || vectors.name.eq_ignore_ascii_case(&wanted))
        .ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|vectors| vectors.name).collect();
            Error::input(
                format!("{VECTORS_VARIABLE} is {wanted:?}, which this processor does not have"),
                format!("unset it, or use {}", names.join(", ")),
            )
        })
}
