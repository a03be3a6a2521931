//! The Optimal Steps Model on the disc, with personal space (von Sivers and Köster 2013, 2015) and
//! the event-driven update (Seitz 2016, chapter 4).

mod crowd;
mod cuts;
mod exact_cost;
mod field_window;
mod lanes;
mod neighbourhood;
mod nelder_mead;
mod parameters;
mod people;
mod right_of_way;
mod situation;
mod step;
mod strip;
mod swapping;
#[cfg(test)]
mod tests;
mod tuned_search;
mod vector_cost;
mod walker;
mod walls;

use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, World};
use passus_scenario::Limits;

use crate::{Execution, Kind};
use crowd::Crowd;
use parameters::Parameters;
use situation::Rules;
use walker::Walker;

pub(crate) const KIND: Kind = Kind {
    name: "optimal-steps",
    presets: parameters::presets,
    schema: || schemars::schema_for!(Parameters).to_value(),
    build: |parameters, world, execution| {
        let parameters = serde_json::from_value(parameters).expect("the parameters fit the schema");
        Box::new(OptimalSteps::new(parameters, world, execution.clone()))
    },
};

/// Sources look for room once an interval, which should not be much longer than a step.
const LONGEST_INTERVAL: f64 = 0.4;

struct OptimalSteps {
    rules: Rules,
    execution: Execution,
    /// By floor.
    crowds: Vec<Crowd>,
    /// By slot, the floor and the place among its people.
    whereabouts: Vec<(u32, u32)>,
    interval: f64,
}

impl OptimalSteps {
    fn new(parameters: Parameters, world: Arc<World>, execution: Execution) -> Self {
        let crowd = |floor| {
            let mut crowd = Crowd::default();
            crowd.has_several_goals = world.goals.iter().filter(|goal| goal.floor == floor).count() > 1;
            crowd
        };
        let crowds = (0..world.layout.floors.len()).map(crowd).collect();
        // Nobody may have two turns in one interval. The fastest take the quickest steps.
        let fastest = world.layout.sources.iter().map(|source| source.speed.range(Limits::SPEED).1).fold(0.0, f64::max);
        let interval = LONGEST_INTERVAL.min(0.999 * parameters.stride(fastest, f64::NEG_INFINITY) / fastest);
        Self {
            rules: Rules::new(world, parameters, execution.vectors),
            execution,
            crowds,
            whereabouts: Vec::new(),
            interval,
        }
    }
}

impl Model for OptimalSteps {
    fn interval(&self) -> f64 {
        self.interval
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        let walker = Walker::new(slot, person, order, &self.rules.parameters, self.rules.world.layout.seed);
        self.rules.longest_move = self.rules.longest_move.max(f64::from(walker.stride) + 0.001);
        let walkers = &mut self.crowds[person.floor].walkers;
        self.whereabouts.resize(self.whereabouts.len().max(slot as usize + 1), (0, 0));
        self.whereabouts[slot as usize] = (person.floor as u32, walkers.len() as u32);
        walkers.push(walker);
    }

    fn direct(&mut self, slot: u32, order: Order) {
        let (floor, index) = self.whereabouts[slot as usize];
        self.crowds[floor as usize].walkers[index as usize].follow(order);
    }

    fn remove(&mut self, slot: u32) {
        let (floor, index) = self.whereabouts[slot as usize];
        let walkers = &mut self.crowds[floor as usize].walkers;
        walkers.swap_remove(index as usize);
        if let Some(moved) = walkers.get(index as usize) {
            self.whereabouts[moved.slot as usize].1 = index;
        }
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        for (crowd, floor) in self.crowds.iter_mut().zip(&self.rules.world.layout.floors) {
            if crowd.walkers.iter().any(|walker| walker.next_step <= until) {
                crowd.advance(&self.rules, floor.period, until, &self.execution, footfalls);
            }
        }
        if self.crowds.len() > 1 {
            footfalls.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
    }
}
