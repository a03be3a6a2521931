//! Making the runs that the journal lacks, one on each thread or worker.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use passus_study::statistics::sorted;
use passus_trajectory::Row;
use rayon::ThreadPool;

use super::cases::{Case, Job};
use super::jams::Sampler;
use super::journal::{FAILED, Journal, Record};
use super::remote;
use crate::scene::Scene;
use crate::workers::Pool;
use crate::{Error, Scenario, Status, StudyProgress, quiet_run};

const WATCHING_INTERVAL: Duration = Duration::from_millis(200);
/// Workers have no more runs than this at a time, so that a million do not fill the memory.
const MOST_UNDER_WAY: usize = 4096;

pub fn run_all(
    cases: &[Case],
    jobs: &[Job],
    journal: &mut Journal,
    pool: &ThreadPool,
    workers: Option<&Pool>,
    watch: &mut impl FnMut(StudyProgress) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    let mut seen = HashSet::new();
    let lacking: Vec<_> =
        jobs.iter().filter(|job| !journal.has(job) && seen.insert((&job.key, job.is_mapped))).collect();
    let (next, back, is_stopped) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let take = || lacking.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !is_stopped.load(Ordering::Relaxed));
    let work = |sender: Sender<_>| {
        while let Some(job) = take() {
            let case = &cases[job.case];
            let Some(workers) = workers else {
                let (scenario, known_warnings) = (case.scenario_of(job), &case.warnings);
                let errand = Errand {
                    scenario,
                    key: &job.key,
                    is_mapped: job.is_mapped,
                    case: Some(&case.scene),
                    known_warnings,
                };
                errand.attempt(pool, &is_stopped).transpose().into_iter().for_each(|record| _ = sender.send(record));
                continue;
            };
            remote::submit(workers, case, job, sender.clone());
            let under_way = || next.load(Ordering::Relaxed).saturating_sub(back.load(Ordering::Relaxed));
            while under_way() >= MOST_UNDER_WAY && !is_stopped.load(Ordering::Relaxed) {
                std::thread::sleep(WATCHING_INTERVAL);
            }
        }
    };
    let ((sender, receiver), total) = (channel(), jobs.len());
    let done = || total - lacking.len() + back.load(Ordering::Relaxed);
    let mut gather = || loop {
        match receiver.recv_timeout(WATCHING_INTERVAL) {
            Ok(record) => {
                let record: Record = record?;
                // Two parts of a draw can be the same run, and the one with a map must not be lost.
                if record.jams.is_some() || !journal.has_map_for(&record.key) {
                    journal.add(record)?;
                }
                back.fetch_add(1, Ordering::Relaxed);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if done() == total => return Ok(ControlFlow::Continue(())),
            Err(RecvTimeoutError::Disconnected) => return Ok(ControlFlow::Break(())),
        }
        let flow = watch(StudyProgress { done: done(), total, message: &format!("{} of {total} runs", done()) });
        is_stopped.fetch_or(flow.is_break(), Ordering::Relaxed);
        if flow.is_break() && workers.is_some() && done() < total {
            return Ok(flow);
        }
    };
    let flow = std::thread::scope(|scope| {
        for sender in vec![sender; pool.current_num_threads().min(lacking.len())] {
            scope.spawn(|| work(sender));
        }
        let flow = gather();
        is_stopped.store(true, Ordering::Relaxed);
        flow
    });
    workers.inspect(|workers| workers.0.cancel());
    flow
}

/// One run, here or on a worker.
pub struct Errand<'a> {
    pub scenario: Scenario,
    pub key: &'a str,
    pub is_mapped: bool,
    /// The scene whose cells the map has, unless that is the run's own.
    pub case: Option<&'a Scene>,
    pub known_warnings: &'a [String],
}

/// Without an error, it was a panic.
pub fn failure(key: &str, error: Option<&Error>) -> Record {
    let error = match error {
        Some(Error::Input(problems)) => problems.iter().find(|own| !own.is_warning).map(crate::Problem::in_brief),
        Some(other) => Some(other.to_string()),
        None => Some("passus itself failed; please report it with this scenario and seed".into()),
    };
    Record { key: key.into(), status: FAILED.into(), error, ..Record::default() }
}

impl Errand<'_> {
    /// None if it was stopped. A fault in one run must not cost the others, unless it is that of a model from outside.
    pub fn attempt(&self, pool: &ThreadPool, is_stopped: &AtomicBool) -> Result<Option<Record>, Error> {
        match catch_unwind(AssertUnwindSafe(|| run(self, pool, is_stopped))) {
            Ok(outcome @ (Ok(_) | Err(Error::Module(_)))) => outcome,
            other => Ok(Some(failure(self.key, other.ok().and_then(Result::err).as_ref()))),
        }
    }
}

fn run(errand: &Errand, pool: &ThreadPool, is_stopped: &AtomicBool) -> Result<Option<Record>, Error> {
    let prepared = pool.install(|| errand.scenario.prepare())?;
    let mut sampler = errand.is_mapped.then(Sampler::default);
    let watch = |rows: &[Row]| {
        sampler.iter_mut().for_each(|sampler| sampler.take(rows));
        if is_stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let (summary, tally, scene) = quiet_run::run(&prepared, watch)?;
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
        key: errand.key.into(),
        status: serde_json::json!(summary.status).as_str().unwrap_or_default().into(),
        error: None,
        doubts: summary.warnings.iter().filter(|warning| !errand.known_warnings.contains(warning)).cloned().collect(),
        figures: summary.figures(),
        curve: (0..=Record::CURVE_STEPS).map_while(time_of).collect(),
        jams: sampler.map(|sampler| pool.install(|| sampler.jammed(&scene, errand.case.unwrap_or(&scene)))),
    }))
}
