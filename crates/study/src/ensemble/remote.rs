//! Making an ensemble's runs on somebody else's workers.

use std::sync::atomic::AtomicBool;
use std::sync::mpsc::Sender;

use passus_files::{Error, Problem};
use passus_run::{Host, Pool, Scenario, Scene, Task, input_of};
use rayon::ThreadPool;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::cases::{Case, Job};
use super::journal::Record;
use super::single_run::{SingleRun, failure};

#[derive(Serialize, Deserialize)]
pub struct RunTask {
    key: String,
    /// The scenario has every default and file written out.
    scenario: Value,
    is_mapped: bool,
    /// The case's own scenario, for the cells of its map, if the run's differs by more than the seed.
    case: Option<Value>,
    known_warnings: Vec<String>,
}

impl Task for RunTask {
    const KIND: &str = "Run";
}

impl RunTask {
    pub fn work(self, host: &Host, pool: &ThreadPool) -> Result<Option<Record>, Error> {
        let open = |scenario: &Value| host.for_scenario(&Scenario::parse(&scenario.to_string()));
        let case = self.case.as_ref().map(|case| input_of(&open(case)).layout()).transpose()?;
        let scene = case.map(|(complete, layout)| Scene::of(&complete, &layout, true));
        let (scenario, key, known_warnings) = (open(&self.scenario), &self.key, &self.known_warnings);
        SingleRun { scenario, key, is_mapped: self.is_mapped, case: scene.as_ref(), known_warnings }
            .attempt(pool, &AtomicBool::new(false))
    }
}

pub fn submit(workers: &Pool, case: &Case, job: &Job, sender: Sender<Result<Record, Error>>) {
    let written = match job.drawn.is_empty() {
        true => Ok((passus_scenario::Scenario { seed: job.seed, ..case.complete.clone() }, Vec::new())),
        false => input_of(&case.scenario_of(job)).written_out(),
    };
    let (scenario, warnings) = match written {
        Ok(written) => written,
        Err(error) => return drop(sender.send(Ok(failure(&job.key, Some(&error))))),
    };
    let task = RunTask {
        key: job.key.clone(),
        scenario: json!(scenario),
        is_mapped: job.is_mapped,
        case: (job.is_mapped && !job.drawn.is_empty()).then(|| json!(case.complete)),
        known_warnings: case.warnings.clone(),
    };
    // What is doubtful about a drawn value may no longer show once the scenario is written out.
    let mut doubts: Vec<_> =
        warnings.iter().map(Problem::in_brief).filter(|own| !case.warnings.contains(own)).collect();
    workers.submit(&task, move |answer: Result<Record, _>| {
        _ = sender.send(answer.map(|record| {
            doubts.retain(|doubt| !record.doubts.contains(doubt));
            Record { doubts: [doubts, record.doubts].concat(), ..record }
        }));
    });
}
