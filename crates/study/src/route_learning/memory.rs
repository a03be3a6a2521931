//! The plans that people remember, and which they take next (section 3.2).

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_engine::World;
use passus_scenario::{Plans, Random, Stage, Via};
use serde::{Deserialize, Serialize};

use super::links::LinkCosts;
use super::round::RoundRun;

const REPLANNING: f64 = 0.1;
/// κ, and λ for scores in seconds.
const SWITCHING: (f64, f64) = (0.01, 1.0);
/// The paper gives no limit. Beyond it the worst is forgotten.
const MOST_PLANS: usize = 5;

/// One person's ways, in the order of their stages.
type Plan = Vec<(Stage, Vec<Via>)>;

/// People are listed by their ids, from 1.
#[derive(Serialize, Deserialize)]
pub struct Population {
    /// All different plans, which the rest refers to. The first is empty.
    known: Vec<Plan>,
    #[serde(skip)]
    numbers: BTreeMap<Plan, u32>,
    pub current: Vec<u32>,
    /// Each with what it cost when it was last taken.
    memories: Vec<Vec<(u32, f64)>>,
}

fn switching_chance(own_cost: f64, other_cost: f64) -> f64 {
    (SWITCHING.0 * libm::exp(SWITCHING.1 * (own_cost - other_cost) / 2.0)).min(1.0)
}

impl Population {
    /// With the plans that the scenario has already.
    pub fn new(world: &World) -> Self {
        let count = world.people() as usize;
        let mut people = Self {
            known: vec![Vec::new()],
            numbers: BTreeMap::new(),
            current: vec![0; count],
            memories: vec![Vec::new(); count],
        };
        for (&(id, stage), way) in world
            .layout
            .plans
            .range((1, Stage { leg: 0, events: 0 })..)
            .take_while(|((id, _), _)| *id as usize <= count)
        {
            people.change(id, std::iter::once((stage, &way[..])));
        }
        people
    }

    pub fn is_sound<'a>(&'a self, world: &World, mut lists: impl Iterator<Item = &'a [u32]>) -> bool {
        let (layout, count) = (&world.layout, world.people() as usize);
        let exists = |via: &Via| match *via {
            Via::Gateway(index) => (index as usize) < layout.gateways.len(),
            Via::Target(index) => (index as usize) < layout.targets.len(),
            Via::Facility(index) => (index as usize) < layout.facilities.all.len(),
            Via::Through(entry, exit) => (entry.max(exit) as usize) < layout.facilities.entrances.len(),
        };
        let is_known = |plan: &u32| (*plan as usize) < self.known.len();
        let is_whole = |list: &[u32]| list.len() == count && list.iter().all(is_known);
        self.known.iter().flatten().flat_map(|(_, way)| way).all(exists)
            && self.memories.len() == count
            && self.memories.iter().flatten().all(|(plan, _)| is_known(plan))
            && is_whole(&self.current)
            && lists.all(is_whole)
    }

    pub fn plans(&self, chosen: &[u32]) -> Arc<Plans> {
        let shared = |plan: &Plan| plan.iter().map(|(stage, way)| (*stage, Arc::from(&way[..]))).collect::<Vec<_>>();
        let known: Vec<_> = self.known.iter().map(shared).collect();
        let own = |(id, &plan): (u32, &u32)| {
            known[plan as usize].iter().map(move |(stage, way)| ((id, *stage), Arc::clone(way)))
        };
        Arc::new((1..).zip(chosen).flat_map(own).collect())
    }

    /// Puts ways into somebody's current plan.
    fn change<'a>(&mut self, id: u32, ways: impl Iterator<Item = (Stage, &'a [Via])> + Clone) {
        let (current, ways) = (&mut self.current[id as usize - 1], ways.filter(|(_, way)| !way.is_empty()));
        let old = &self.known[*current as usize];
        if ways.clone().all(|(stage, way)| old.iter().any(|(own, known)| *own == stage && known == way)) {
            return;
        }
        let mut plan: BTreeMap<_, _> = old.iter().cloned().collect();
        plan.extend(ways.map(|(stage, way)| (stage, way.to_vec())));
        if self.numbers.is_empty() {
            self.numbers = self.known.iter().cloned().zip(0..).collect();
        }
        *current = *self.numbers.entry(plan.into_iter().collect()).or_insert_with_key(|plan| {
            self.known.push(plan.clone());
            self.known.len() as u32 - 1
        });
    }

    /// Scores what everybody did.
    pub fn remember(&mut self, round_run: &RoundRun, costs: &LinkCosts) {
        let mut caused = costs.caused.iter();
        for trips in round_run.by_person() {
            let id = trips[0].person;
            self.change(id, trips.iter().map(|trip| (trip.stage, &trip.via[..])));
            let cost = trips.iter().zip(&mut caused).map(|(trip, external)| trip.ended - trip.began + external).sum();
            let (plan, memory) = (self.current[id as usize - 1], &mut self.memories[id as usize - 1]);
            memory.retain(|(other, _)| *other != plan);
            if memory.len() == MOST_PLANS {
                memory.sort_by(|a, b| a.1.total_cmp(&b.1));
                memory.pop();
            }
            memory.push((plan, cost));
        }
    }

    /// A tenth look for the best way under `costs`. The others may go back to a plan that they remember.
    pub fn revise(&mut self, world: &World, round_run: &RoundRun, costs: &LinkCosts, round: usize) {
        let purpose = format!("round {round}");
        for trips in round_run.by_person() {
            let id = trips[0].person;
            let mut random = Random::new(world.layout.seed, id, &purpose);
            if random.uniform() < REPLANNING {
                let best = trips.iter().filter_map(|trip| Some((trip.stage, trip.best(world, costs)?.hops)));
                let ways: Vec<(_, Vec<_>)> =
                    best.map(|(stage, hops)| (stage, hops.iter().map(|hop| hop.via()).collect())).collect();
                self.change(id, ways.iter().map(|(stage, way)| (*stage, &way[..])));
            } else if let Some(((_, own_cost), others @ [_, ..])) = self.memories[id as usize - 1].split_last() {
                let (other, other_cost) = others[random.bits() as usize % others.len()];
                if random.uniform() < switching_chance(*own_cost, other_cost) {
                    self.current[id as usize - 1] = other;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn switching_follows_the_papers_rule() {
        assert_eq!(switching_chance(100.0, 100.0), 0.01);
        assert!(
            (switching_chance(104.0, 100.0) - 0.0739).abs() < 1e-4
                && (switching_chance(100.0, 104.0) - 0.00135).abs() < 1e-5
        );
        assert_eq!(switching_chance(5000.0, 100.0), 1.0);
    }
}
