//! A run's progress on standard error, and stopping it with Ctrl-C.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use passus_run::Progress;
use passus_study::{AssignProgress, StudyProgress};
use passus_trajectory::{Gauge, Stage};

use super::reply::{Exit, tell};

const BAR_INTERVAL: Duration = Duration::from_millis(80);
/// A log file gets a line this often.
const LINE_INTERVAL: Duration = Duration::from_secs(10);
/// How long Ctrl-C waits for the set-up to end.
const SET_UP_GRACE: Duration = Duration::from_secs(3);
const BAR_LENGTH: f64 = 1000.0;

static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Only on a terminal.
fn bar() -> Option<ProgressBar> {
    let bar = std::io::stderr().is_terminal().then(|| {
        let style = ProgressStyle::with_template("{bar:28} {percent:>3}%  {wide_msg}").expect("a valid template");
        ProgressBar::new(BAR_LENGTH as u64)
            .with_style(style)
            .with_message("setting up")
            .with_finish(ProgressFinish::AndClear)
    });
    bar.inspect(ProgressBar::tick)
}

/// Shows the stages of a job that has nothing to save when it is stopped, so Ctrl-C simply ends it.
pub fn with_gauge<T>(gauge: Gauge, job: impl FnOnce() -> T) -> T {
    let (working, ended) = mpsc::channel::<()>();
    let show = move || {
        let bar = bar();
        let interval = if bar.is_some() { BAR_INTERVAL } else { LINE_INTERVAL };
        while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            let Stage { task, share } = gauge.stage();
            match &bar {
                Some(bar) => {
                    bar.set_position((share * BAR_LENGTH) as u64);
                    bar.set_message(task);
                }
                None => tell(format!("{task}: {:.0}%", 100.0 * share)),
            }
        }
    };
    std::thread::scope(|scope| {
        // The job is worth doing even if there is no thread to show it.
        let _ = std::thread::Builder::new().spawn_scoped(scope, show);
        let _working = working;
        job()
    })
}

pub struct Watcher {
    /// Only on a terminal.
    bar: Option<ProgressBar>,
    shown: Instant,
}

impl Watcher {
    pub fn start() -> Self {
        Self::with_notice("Stopping, and saving the run so far. Press Ctrl-C again to drop it.")
    }

    /// Without a bar, for a command that has more to tell.
    pub fn in_lines() -> Self {
        Self { bar: None, ..Self::start() }
    }

    fn with_notice(notice: &'static str) -> Self {
        super::signals::on_interruption(move || {
            INTERRUPTED.store(true, Ordering::Relaxed);
            tell(format!("\n{notice}"));
            std::thread::spawn(|| {
                std::thread::sleep(SET_UP_GRACE);
                if !HAS_BEGUN.load(Ordering::Relaxed) {
                    tell("The run had not begun, so there is nothing to save.");
                    std::process::exit(Exit::Interrupted as i32);
                }
            });
        });
        Self { bar: bar(), shown: Instant::now() }
    }

    pub fn watch(&mut self, progress @ Progress { time, arrived, people, .. }: Progress) -> ControlFlow<()> {
        self.show(progress.share(), || format!("{time:.0} s simulated, {arrived} of {people} arrived"))
    }

    fn show(&mut self, share: f64, message: impl FnOnce() -> String) -> ControlFlow<()> {
        HAS_BEGUN.store(true, Ordering::Relaxed);
        if self.shown.elapsed() >= if self.bar.is_some() { BAR_INTERVAL } else { LINE_INTERVAL } {
            self.shown = Instant::now();
            match &self.bar {
                Some(bar) => {
                    bar.set_position((share * BAR_LENGTH) as u64);
                    bar.set_message(message());
                }
                None => tell(message()),
            }
        }
        if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The same for a study of many runs.
pub struct StudyWatcher(Watcher);

impl StudyWatcher {
    pub fn start(notice: &'static str) -> Self {
        Self(Watcher::with_notice(notice))
    }

    pub fn watch(&mut self, StudyProgress { done, total, message, .. }: StudyProgress) -> ControlFlow<()> {
        self.0.show(done as f64 / total as f64, || message.into())
    }
}

/// The same for an assignment, with a line for each round.
pub struct RoundWatcher(Watcher);

impl RoundWatcher {
    pub fn start() -> Self {
        Self(Watcher::with_notice("Stopping, and saving the rounds so far."))
    }

    pub fn watch(&mut self, AssignProgress { task, round, run, result, .. }: AssignProgress) -> ControlFlow<()> {
        if let Some(result) = result {
            let (time, gap) = (result.mean_travel_time, 100.0 * result.gap);
            let line = format!("{task}, round {round}: mean travel time {time:.1} s, gap {gap:.1}%");
            match &self.0.bar {
                Some(bar) => bar.suspend(|| tell(line)),
                None => {
                    tell(line);
                    self.0.shown = Instant::now();
                }
            }
        }
        self.0.watch(run)
    }
}
