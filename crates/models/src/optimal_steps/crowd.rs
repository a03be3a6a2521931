//! The people of one floor, and how an interval's work on them is shared between threads.

use std::sync::Mutex;
use std::sync::mpsc::channel;

use passus_engine::Footfall;

use super::cuts::Cuts;
use super::situation::Rules;
use super::strip::{Post, Strip, Work};
use super::walker::Walker;
use crate::Execution;

/// With fewer people to a thread, waking it costs more than it saves.
const LEAST_PEOPLE_PER_STRIP: usize = 200;

#[derive(Default)]
pub struct Crowd {
    pub walkers: Vec<Walker>,
    /// Whether there are people with different goals, who may have a reason to swap.
    pub has_several_goals: bool,
    cuts: Cuts,
    strips: Vec<Mutex<Strip>>,
}

impl Crowd {
    pub fn advance(
        &mut self,
        rules: &Rules,
        period: Option<f64>,
        until: f64,
        execution: &Execution,
        footfalls: &mut Vec<Footfall>,
    ) {
        let threads = 1 + execution.helpers.as_ref().map_or(0, |helpers| helpers.current_num_threads());
        let count = threads.min(self.walkers.len() / LEAST_PEOPLE_PER_STRIP).max(1);
        let (axis, spans) = self.cuts.spans(&self.walkers, count, period);
        if self.strips.len() < count {
            self.strips.resize_with(count, Mutex::default);
        }
        let may_swap = rules.parameters.swapping && self.has_several_goals;
        let work = Work { rules, walkers: &self.walkers, period, until, may_swap, axis, spans: &spans };
        let posts: Vec<_> = connect(count).into_iter().map(Mutex::new).collect();
        let run = |number: usize| {
            // Each strip owns its lines, so that they close if it fails and nobody waits for ever.
            let post = std::mem::take(&mut *posts[number].lock().expect("taken once"));
            self.strips[number].lock().expect("used by one thread").run(&work, number, &post);
        };
        match execution.helpers.as_ref().filter(|_| count > 1) {
            None => run(0),
            Some(helpers) => helpers.in_place_scope(|scope| {
                scope.spawn_broadcast(|_, helper| (helper.index() + 1..count).take(1).for_each(run));
                run(0);
            }),
        }
        let strips: Vec<_> =
            self.strips[..count].iter_mut().map(|strip| &*strip.get_mut().expect("no strip failed")).collect();
        self.cuts.balance(&strips.iter().map(|strip| strip.busy.as_secs_f64()).collect::<Vec<_>>());
        commit(&strips, &mut self.walkers, footfalls);
    }
}

/// Carries out all strips' changes in the order of their turns.
fn commit(strips: &[&Strip], walkers: &mut [Walker], footfalls: &mut Vec<Footfall>) {
    let mut logs: Vec<_> = strips.iter().map(|strip| &strip.changes[..]).collect();
    while let Some(log) = logs.iter_mut().filter(|log| !log.is_empty()).min_by_key(|log| log[0].0) {
        let (turn, change) = log.split_off_first().expect("the log is not empty");
        walkers[change.index as usize] = change.walker;
        if change.is_footfall {
            footfalls.push(Footfall {
                slot: change.walker.slot,
                time: turn.time(),
                position: change.walker.position,
                reached: change.reached,
            });
        }
    }
}

/// A line from every strip to every other.
fn connect(count: usize) -> Vec<Post> {
    let mut posts: Vec<Post> = (0..count).map(|_| Post::default()).collect();
    for from in 0..count {
        for to in 0..count {
            let (sender, receiver) = (from != to).then(channel).unzip();
            posts[from].to.push(sender);
            posts[to].from.push(receiver);
        }
    }
    posts
}
