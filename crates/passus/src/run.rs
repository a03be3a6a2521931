//! One run of a scenario, from the checks to the finished folder.

use std::borrow::Cow;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use passus_files::Error;
use passus_models::{Plugin, Plugins, Service, VelocityModel};
use passus_results::run_to_end;
use passus_run::{Host, Progress, Scenario, Session, Summary, input_of};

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
        let mut scenario = Cow::Borrowed(self.scenario);
        if let Some(Plugin { name, .. }) = self.model.0.first().map(Arc::as_ref) {
            scenario.to_mut().set("model", &serde_json::json!({"type": "external", "name": name}).to_string());
            let host = Host { plugins: self.model.clone(), ..input_of(&scenario).host.clone() };
            scenario = Cow::Owned(host.for_scenario(&scenario));
        }
        let session = Session::open(&scenario, self.out.as_deref(), self.threads, self.trajectories)?;
        run_to_end(session, self.report, &mut |view| watch(view.progress))
    }
}
