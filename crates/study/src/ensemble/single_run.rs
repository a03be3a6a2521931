//! One run of an ensemble, from its scenario to its record.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use passus_files::Error;
use passus_run::{Prepared, Scenario, Scene, Status, figures_by_path, run_quietly};
use passus_trajectory::Row;
use rayon::ThreadPool;

use super::jams::Sampler;
use super::journal::{FAILED, Record};
use crate::statistics::sorted;

/// One run, here or on a worker.
pub struct SingleRun<'a> {
    pub scenario: Scenario,
    pub key: &'a str,
    pub is_mapped: bool,
    /// The scene whose cells the map has, unless that is the run's own.
    pub case: Option<&'a Scene>,
    pub known_warnings: &'a [String],
}

impl SingleRun<'_> {
    /// Gives None if it was stopped. A fault in one run must not cost the others, unless it is that of a model from outside.
    pub fn attempt(&self, pool: &ThreadPool, is_stopped: &AtomicBool) -> Result<Option<Record>, Error> {
        match catch_unwind(AssertUnwindSafe(|| run(self, pool, is_stopped))) {
            Ok(outcome @ (Ok(_) | Err(Error::Module(_)))) => outcome,
            other => Ok(Some(failure(self.key, other.ok().and_then(Result::err).as_ref()))),
        }
    }
}

/// Makes the record of a run that failed. Without an error, it was a panic.
pub fn failure(key: &str, error: Option<&Error>) -> Record {
    let error = match error {
        Some(Error::Input(problems)) => {
            problems.iter().find(|own| !own.is_warning).map(passus_files::Problem::in_brief)
        }
        Some(other) => Some(other.to_string()),
        None => Some("passus itself failed; please report it with this scenario and seed".into()),
    };
    Record { key: key.into(), status: FAILED.into(), error, ..Record::default() }
}

fn run(single: &SingleRun, pool: &ThreadPool, is_stopped: &AtomicBool) -> Result<Option<Record>, Error> {
    let prepared = pool.install(|| Prepared::new(&single.scenario))?;
    let mut sampler = single.is_mapped.then(Sampler::default);
    let mut watch = |rows: &[Row]| {
        sampler.iter_mut().for_each(|sampler| sampler.take(rows));
        if is_stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let (summary, tally, scene) = run_quietly(&prepared, &mut watch)?;
    if summary.status == Status::Interrupted {
        return Ok(None);
    }
    let (arrivals, people) = (
        sorted(&tally.arrivals),
        if summary.status == Status::Finished { summary.arrived } else { prepared.world.people() },
    );
    let time_of =
        |step: usize| arrivals.get((people as usize * step).div_ceil(Record::CURVE_STEPS).saturating_sub(1)).copied();
    Ok(Some(Record {
        key: single.key.into(),
        status: serde_json::json!(summary.status).as_str().unwrap_or_default().into(),
        error: None,
        doubts: summary.warnings.iter().filter(|warning| !single.known_warnings.contains(warning)).cloned().collect(),
        figures: figures_by_path(&summary),
        curve: (0..=Record::CURVE_STEPS).map_while(time_of).collect(),
        jams: sampler.map(|sampler| pool.install(|| sampler.jammed(&scene, single.case.unwrap_or(&scene)))),
    }))
}
