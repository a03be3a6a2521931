//! The people of one floor, and how an interval's work on them is shared between threads.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::mpsc::channel;

use fearless_simd::dispatch;
use passus_engine::{Footfall, wrap};
use passus_geometry::Bounds;

use super::situation::Rules;
use super::strip::{Post, Strip, Work};
use super::walker::Walker;
use crate::Execution;

/// With fewer people to a thread, waking it costs more than it saves.
const LEAST_PEOPLE_PER_STRIP: usize = 200;
/// How many people the cuts between strips are judged from.
const SAMPLE: usize = 256;

#[derive(Default)]
pub struct Crowd {
    pub walkers: Vec<Walker>,
    /// Whether there are people with different goals, who may have a reason to swap.
    pub has_several_goals: bool,
    strips: Vec<Mutex<Strip>>,
}

impl Crowd {
    pub fn advance(&mut self, rules: &Rules, period: Option<f64>, until: f64, execution: &Execution, footfalls: &mut Vec<Footfall>) {
        let threads = 1 + execution.helpers.as_ref().map_or(0, |helpers| helpers.current_num_threads());
        let count = threads.min(self.walkers.len() / LEAST_PEOPLE_PER_STRIP).max(1);
        let (axis, spans) = self.cut(count, period);
        if self.strips.len() < count {
            self.strips.resize_with(count, Mutex::default);
        }
        let may_swap = rules.parameters.swapping && self.has_several_goals;
        let work = Work { rules, walkers: &self.walkers, period, until, may_swap, axis, spans: &spans };
        let posts: Vec<_> = connect(count).into_iter().map(Mutex::new).collect();
        let run = |number: usize| {
            // Each strip owns its lines, so that they close if it fails and nobody waits for ever.
            let post = std::mem::take(&mut *posts[number].lock().expect("taken once"));
            let mut strip = self.strips[number].lock().expect("used by one thread");
            dispatch!(execution.vectors.level, simd => strip.run(simd, &work, number, &post));
        };
        match execution.helpers.as_ref().filter(|_| count > 1) {
            None => run(0),
            Some(helpers) => helpers.in_place_scope(|scope| {
                scope.spawn_broadcast(|_, helper| (helper.index() + 1..count).take(1).for_each(run));
                run(0);
            }),
        }
        self.commit(count, footfalls);
    }

    /// Cuts the crowd's longer axis into spans with about equal numbers of people.
    fn cut(&self, count: usize, period: Option<f64>) -> (usize, Vec<Range<f64>>) {
        let everywhere = f64::NEG_INFINITY..f64::INFINITY;
        if count == 1 {
            return (0, vec![everywhere]);
        }
        let sample = self.walkers.iter().step_by(self.walkers.len().div_ceil(SAMPLE * count));
        let mut places: Vec<_> = sample.map(|walker| wrap(walker.position, period)).collect();
        let size = Bounds::of(places.iter().copied()).expect("there are people").size();
        let axis = usize::from(size.y > size.x);
        places.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        let whole = period.filter(|_| axis == 0).map_or(everywhere, |period| 0.0..period);
        let cut = |number: usize| match number {
            0 => whole.start,
            last if last == count => whole.end,
            _ => places[number * places.len() / count][axis],
        };
        (axis, (0..count).map(|number| cut(number)..cut(number + 1)).collect())
    }

    /// Carries out all strips' changes in the order of their turns.
    fn commit(&mut self, count: usize, footfalls: &mut Vec<Footfall>) {
        let mut logs: Vec<_> = self.strips[..count].iter_mut().map(|strip| &strip.get_mut().expect("no strip failed").changes[..]).collect();
        while let Some(log) = logs.iter_mut().filter(|log| !log.is_empty()).min_by_key(|log| log[0].0) {
            let (turn, change) = log.split_off_first().expect("the log is not empty");
            self.walkers[change.index as usize] = change.walker;
            if change.is_footfall {
                footfalls.push(Footfall { slot: change.walker.slot, time: turn.time(), position: change.walker.position, reached: change.reached });
            }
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
