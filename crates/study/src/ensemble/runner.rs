//! Making the runs that the journal lacks, one on each thread or worker.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use passus_files::Error;
use passus_run::Pool;
use rayon::ThreadPool;

use super::cases::{Case, Job};
use super::journal::{Journal, Record};
use super::remote;
use super::single_run::SingleRun;
use crate::progress::StudyProgress;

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
    // Two parts of a draw can be the same run. It is made once, and with a map if either needs one.
    let (mapped, mut seen): (HashSet<_>, _) =
        (jobs.iter().filter(|job| job.is_mapped).map(|job| &job.key).collect(), HashSet::new());
    let is_lacking = |job: &&Job| !journal.has(job) && job.is_mapped == mapped.contains(&job.key);
    let lacking: Vec<_> = jobs.iter().filter(is_lacking).filter(|job| seen.insert(&job.key)).collect();
    let (next, back, is_stopped) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let take = || lacking.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !is_stopped.load(Ordering::Relaxed));
    let work = |sender: Sender<Result<Record, Error>>| {
        while let Some(job) = take() {
            let case = &cases[job.case];
            let Some(workers) = workers else {
                let (scenario, known_warnings) = (case.scenario_of(job), &case.warnings);
                let single = SingleRun {
                    scenario,
                    key: &job.key,
                    is_mapped: job.is_mapped,
                    case: Some(&case.scene),
                    known_warnings,
                };
                single.attempt(pool, &is_stopped).transpose().into_iter().for_each(|record| _ = sender.send(record));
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
                journal.add(record?)?;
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
    workers.inspect(|workers| workers.cancel());
    flow
}
