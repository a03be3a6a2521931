//! Updates on a unit clock (Seitz 2016, sections 4.3.1 and 4.3.3).
//!
//! A step is taken at the first tick after it is due, and the next is due a step's time after this
//! one was. That is the time credit of eqs. 4.9 and 4.10. All steps of a tick have the same time, so somebody
//! who leaves takes up room until it is over.

use std::sync::Mutex;

use passus_engine::{Footfall, wrap};
use passus_modelling::Execution;

use super::collision::body_in_way;
use super::decision::DecisionRule;
use super::forces;
use super::gait::{Locomotion, Update};
use super::neighbourhood::Neighbourhood;
use super::rules::Rules;
use super::situation::Situation;
use super::turn::{Change, take_turn};
use super::walker::{Intent, Walker};

/// With fewer people to a thread, waking it costs more than it saves.
const LEAST_PEOPLE_PER_THREAD: usize = 200;

/// One tick on one floor.
pub struct Tick<'a> {
    pub rules: &'a Rules,
    pub time: f64,
    pub period: Option<f64>,
    pub may_swap: bool,
    /// For each slot, how many people appeared before its person. Only the sequential update keeps this.
    pub entry_order: &'a [u64],
    pub execution: &'a Execution,
}

/// One thread's copy of the decision rule, and the changes that its people wish for.
type Share = (Box<dyn DecisionRule>, Vec<Change>);

/// Memory that is used again for every tick.
#[derive(Default)]
pub struct Clock {
    neighbourhood: Neighbourhood,
    shares: Vec<Mutex<Share>>,
    changes: Vec<Change>,
}

impl Clock {
    pub fn tick(
        &mut self,
        tick: &Tick,
        decision: &dyn DecisionRule,
        walkers: &mut [Walker],
        footfalls: &mut Vec<Footfall>,
    ) {
        let (rules, gait) = (tick.rules, tick.rules.gait);
        let is_due = |walker: &Walker| match (gait.locomotion, walker.intent) {
            (_, Intent::Gone) => false,
            (Locomotion::Steps, _) => walker.next_step <= tick.time + 1e-9,
            (Locomotion::Forces, Intent::Resting { .. }) => {
                walker.sets_off() + gait.force_time_step <= tick.time + 1e-6
            }
            (Locomotion::Forces, _) => true,
        };
        let turn = |(index, walker): (u32, &mut Walker)| match gait.update {
            Update::Sequential => (tick.entry_order[walker.slot as usize], index),
            Update::Shuffle => (walker.random.bits(), index),
            // In a conflict, the one with the most credit wins.
            _ => (walker.next_step.to_bits(), index),
        };
        let mut due: Vec<_> = (0..).zip(walkers.iter_mut()).filter(|(_, walker)| is_due(walker)).map(turn).collect();
        if due.is_empty() {
            return;
        }
        due.sort_unstable();
        self.neighbourhood.begin(tick.period, rules.longest_move);
        for (index, walker) in (0..).zip(walkers.iter()).filter(|(_, walker)| walker.intent != Intent::Gone) {
            self.neighbourhood.grid.add(index, wrap(walker.position, tick.period), walker.radius);
        }
        self.neighbourhood.grid.sort();
        self.shares.resize_with(tick.execution.threads(), || Mutex::new((decision.duplicate(), Vec::new())));
        let due: Vec<_> = due.into_iter().filter_map(|(_, index)| self.neighbourhood.rank(index, walkers)).collect();
        if gait.is_one_by_one() {
            self.one_by_one(tick, &due, walkers)
        } else {
            self.all_at_once(tick, &due, walkers)
        }
        for Change { walker, index, is_footfall, reached } in self.changes.drain(..) {
            walkers[index as usize] = walker;
            footfalls.extend(is_footfall.then_some(Footfall {
                slot: walker.slot,
                time: tick.time,
                position: walker.position,
                reached,
            }));
        }
    }

    fn one_by_one(&mut self, tick: &Tick, due: &[usize], before: &[Walker]) {
        let (decision, _) = self.shares[0].get_mut().expect("no thread failed");
        for &rank in due {
            let situation = Situation::new(tick.rules, &self.neighbourhood, before, rank);
            // Somebody who was swapped has had their step.
            if situation.walker.next_step == before[self.neighbourhood.index(rank) as usize].next_step {
                let (own, partner) = take_turn(situation, &mut **decision, tick.may_swap);
                // One who is only squeezed past may have had a footfall in this tick already.
                let partner = partner
                    .map(|change| (self.neighbourhood.rank(change.index, before).expect("they are near"), change))
                    .filter(|(rank, change)| {
                        change.walker.position != self.neighbourhood.walker(*rank, before).position
                    });
                for (rank, change) in std::iter::once((rank, own)).chain(partner) {
                    self.neighbourhood.update(rank, &change.walker, before, true);
                    self.changes.push(change);
                }
            }
        }
    }

    /// Everybody decides from the same state, and then the collisions are undone.
    fn all_at_once(&mut self, tick: &Tick, due: &[usize], before: &[Walker]) {
        let has_forces = tick.rules.gait.locomotion == Locomotion::Forces;
        let threads = self.shares.len().min(due.len() / LEAST_PEOPLE_PER_THREAD).max(1);
        tick.execution.on_threads(threads, &|thread| {
            let (decision, wishes) = &mut *self.shares[thread].lock().expect("no thread failed");
            for &rank in &due[thread * due.len() / threads..(thread + 1) * due.len() / threads] {
                let situation = Situation::new(tick.rules, &self.neighbourhood, before, rank);
                wishes.push(if has_forces {
                    forces::accelerate(situation, &mut **decision)
                } else {
                    take_turn(situation, &mut **decision, false).0
                });
            }
        });
        let wishes = self.shares.iter_mut().flat_map(|own| own.get_mut().expect("no thread failed").1.drain(..));
        for (wish, &rank) in wishes.zip(due) {
            let situation = Situation::new(tick.rules, &self.neighbourhood, before, rank);
            let change = match has_forces {
                true => forces::glide(&situation, wish, tick.time),
                false if body_in_way(&situation, wish.walker.position - situation.walker.position).is_none() => wish,
                // They keep their credit, and try again at the next tick.
                false => {
                    let mut walker = *situation.walker;
                    walker.random = wish.walker.random;
                    Change { walker, is_footfall: false, reached: None, ..wish }
                }
            };
            self.neighbourhood.update(rank, &change.walker, before, true);
            self.changes.push(change);
        }
    }
}
