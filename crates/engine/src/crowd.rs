//! The five parts of a run that a system needs if it changes where people go.

use std::sync::Arc;

use crate::Model;
use crate::output::Output;
use crate::routes::{Plan, PlanCache, PlanKey};
use crate::state::{Journey, Occupant, State};
use crate::world::World;

/// Owns the parts between two intervals.
pub(crate) struct Parts {
    pub world: Arc<World>,
    pub state: State,
    pub model: Box<dyn Model>,
    pub plans: PlanCache,
    pub output: Output,
}

impl Parts {
    pub fn new(world: Arc<World>, model: Box<dyn Model>) -> Self {
        let (state, output) = (State::new(&world), Output::new(&world.layout));
        Self { world, state, model, plans: PlanCache::default(), output }
    }

    pub fn lend(&mut self) -> Crowd<'_> {
        let Self { world, state, model, plans, output } = self;
        Crowd { world, state, model: &mut **model, plans, output }
    }

    pub fn occupant(&self, slot: u32) -> Occupant<'_> {
        Occupant { world: &self.world, state: &self.state, slot }
    }
}

/// Lends them to a system. It has no rules of its own, and a system that needs less takes only what it needs.
pub(crate) struct Crowd<'a> {
    pub world: &'a World,
    pub state: &'a mut State,
    pub model: &'a mut dyn Model,
    pub plans: &'a mut PlanCache,
    pub output: &'a mut Output,
}

impl Crowd<'_> {
    pub fn occupant(&self, slot: u32) -> Occupant<'_> {
        Occupant { world: self.world, state: self.state, slot }
    }

    pub fn journey_mut(&mut self, slot: u32) -> &mut Journey {
        self.state.people.journey_mut(slot)
    }

    pub fn plan(&mut self, key: PlanKey) -> Arc<Plan> {
        self.plans.get(key, self.world, &self.state.conditions, &self.state.book)
    }

    /// Notes that somebody has not moved from their latest row until `time`.
    pub fn stand_until(&mut self, slot: u32, time: f64) {
        self.output.add_row(self.world, &mut self.state.people, slot, time);
    }
}
