//! The people of one floor, and how an interval's work on them is shared between threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;
use std::sync::{Mutex, TryLockError};

use passus_engine::Footfall;
use passus_modelling::Execution;

use super::cuts::Cuts;
use super::decision::DecisionRule;
use super::pass::{Channels, Work};
use super::rules::Rules;
use super::strip::{Pause, Strip};
use super::walker::Walker;

/// With fewer people to a thread, waking it costs more than it saves.
const LEAST_PEOPLE_PER_STRIP: usize = 200;
/// Most waits are shorter than the time it takes to yield the processor.
const SPINS: u32 = 50;
/// Fewer people than twice this stay in the cache in any order.
const PEOPLE_PER_PASS: usize = 12_000;
const MOST_PASSES: usize = 24;
const SAMPLES_PER_PASS: usize = 100;

pub struct FloorWalkers {
    pub walkers: Vec<Walker>,
    /// Bodies that somebody else moves. During an interval they stand at the end of `walkers`.
    pub bystanders: Vec<Walker>,
    /// Whether there are people with different goals, who may have a reason to swap.
    pub has_several_goals: bool,
    /// An interval has a pass for every so many people. The number changes no result.
    pub people_per_pass: usize,
    cuts: Cuts,
    strips: Vec<Mutex<Strip>>,
}

impl FloorWalkers {
    pub fn new(has_several_goals: bool) -> Self {
        let (walkers, bystanders, cuts, strips) = Default::default();
        Self { walkers, bystanders, has_several_goals, people_per_pass: PEOPLE_PER_PASS, cuts, strips }
    }

    pub fn advance(
        &mut self,
        rules: &Rules,
        decision: &dyn DecisionRule,
        period: Option<f64>,
        until: f64,
        execution: &Execution,
        footfalls: &mut Vec<Footfall>,
    ) {
        let count = execution.threads().min(self.walkers.len() / LEAST_PEOPLE_PER_STRIP).max(1);
        let (axis, spans) = self.cuts.spans(&self.walkers, count, period);
        if self.strips.len() < count {
            self.strips.resize_with(count, || Mutex::new(Strip::new(decision.duplicate())));
        }
        let may_swap = rules.has_swapping && self.has_several_goals;
        let strips = &mut self.strips[..count];
        each(strips).zip(connect(count)).for_each(|(strip, channels)| strip.begin(channels));

        // A person's side of the seam is told from where they began the interval.
        let passes =
            if period.is_some() { 1 } else { (self.walkers.len() / self.people_per_pass).clamp(1, MOST_PASSES) };
        for pass_until in ends_of_passes(&self.walkers, passes, until) {
            let (walkers, spans, is_sliced) = (&self.walkers[..], &spans[..], passes > 1);
            let work = Work { rules, walkers, period, until, pass_until, is_sliced, may_swap, axis, spans };
            each(strips).for_each(Strip::begin_pass);
            let unfinished = AtomicUsize::new(count);
            execution.on_threads(count, &|thread| work_on_strips(strips, thread, &work, &unfinished));
            commit(&each(strips).map(|strip| &*strip).collect::<Vec<_>>(), &mut self.walkers, footfalls);
        }
        self.cuts.balance(&each(strips).map(|strip| strip.busy.as_secs_f64()).collect::<Vec<_>>());
        if passes == MOST_PASSES {
            // The engine is about to need as much memory for its rows.
            self.strips.clear();
        }
    }
}

/// Times that share the turns about evenly. A crowd that sets off together takes its first steps almost at once.
fn ends_of_passes(walkers: &[Walker], passes: usize, until: f64) -> impl Iterator<Item = f64> + use<> {
    let sample = walkers.iter().step_by(walkers.len().div_ceil(SAMPLES_PER_PASS * passes)).filter(|_| passes > 1);
    let mut due: Vec<_> = sample.map(|walker| walker.next_step).filter(|&time| time <= until).collect();
    due.sort_by(f64::total_cmp);
    (1..=passes).map(move |pass| due.get(due.len() * pass / passes).copied().unwrap_or(until))
}

fn each(strips: &mut [Mutex<Strip>]) -> impl Iterator<Item = &mut Strip> {
    strips.iter_mut().map(|strip| strip.get_mut().expect("no strip failed"))
}

/// Works on the strip nearest to `home` that can go on, until all are finished. So no thread waits
/// for a slower one, and each mostly keeps to the people in its own cache.
fn work_on_strips(strips: &[Mutex<Strip>], home: usize, work: &Work, unfinished: &AtomicUsize) {
    let mut order: Vec<_> = (0..strips.len()).collect();
    order.sort_by_key(|number| number.abs_diff(home));
    let mut idle_rounds = 0;
    while unfinished.load(Ordering::Relaxed) > 0 {
        let pause = order
            .iter()
            .map(|&number| match strips[number].try_lock() {
                Ok(mut strip) => strip.resume(work, number),
                Err(TryLockError::WouldBlock) => Pause::Idle,
                Err(TryLockError::Poisoned(_)) => panic!("another thread failed"),
            })
            .find(|&pause| pause != Pause::Idle);
        idle_rounds = if pause.is_some() { 0 } else { idle_rounds + 1 };
        if pause == Some(Pause::Finished) {
            unfinished.fetch_sub(1, Ordering::Relaxed);
        } else if idle_rounds > SPINS {
            std::thread::yield_now();
        }
    }
}

/// Carries out all strips' changes in the order of their turns.
fn commit(strips: &[&Strip], walkers: &mut [Walker], footfalls: &mut Vec<Footfall>) {
    let mut logs: Vec<_> = strips.iter().map(|strip| (strip, &strip.log[..])).collect();
    while let Some((strip, log)) = logs.iter_mut().filter(|(_, log)| !log.is_empty()).min_by_key(|(_, log)| log[0].turn)
    {
        strip.commit(log, walkers, footfalls);
    }
}

/// A channel from every strip to every other.
fn connect(count: usize) -> Vec<Channels> {
    let mut all: Vec<Channels> = (0..count).map(|_| Channels::default()).collect();
    for from in 0..count {
        for to in 0..count {
            let (sender, receiver) = (from != to).then(channel).unzip();
            all[from].to.push(sender);
            all[to].from.push(receiver);
        }
    }
    all
}
