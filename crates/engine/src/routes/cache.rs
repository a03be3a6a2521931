//! Everybody with the same population, destination and knowledge shares one plan.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::book::{Knowledge, RouteBook};
use super::conditions::Conditions;
use super::plan::Plan;
use crate::world::World;

/// All that a plan depends on, apart from the conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PlanKey {
    pub class: usize,
    pub destination: usize,
    /// The destination after it, if that tells which way round to pass a facility.
    pub next: Option<usize>,
    pub is_alarmed: bool,
    pub knowledge: Knowledge,
}

impl PlanKey {
    /// What somebody does not know of is shut for them.
    pub fn plan(self, world: &World, conditions: &Conditions, book: &RouteBook) -> Plan {
        let mut known = Cow::Borrowed(conditions);
        book.unknown_stops(self.knowledge).iter().for_each(|&stop| known.to_mut().set_penalty(stop, f64::INFINITY));
        let plan =
            |number, next| Plan::new(world, self.class, book.destination(world, number), &known, self.is_alarmed, next);
        let next = self.next.map(|next| plan(next, None));
        plan(self.destination, next.as_ref())
    }
}

#[derive(Default)]
pub(crate) struct PlanCache(BTreeMap<PlanKey, Arc<Plan>>);

impl PlanCache {
    pub fn get(&mut self, key: PlanKey, world: &World, conditions: &Conditions, book: &RouteBook) -> Arc<Plan> {
        self.0.entry(key).or_insert_with(|| Arc::new(key.plan(world, conditions, book))).clone()
    }

    /// It must be called when the conditions or the world have changed.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}
