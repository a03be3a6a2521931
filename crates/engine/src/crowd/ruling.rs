//! A rule from outside that picks among the places that a leg leaves open.

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_scenario::{Layout, Stop, Storeys};

use super::{Crowd, Task};
use crate::routes::{PlanKey, SHUT_FOR_NOW};

/// Everybody who may go to any one of the same places.
pub struct Fork {
    pub time: f64,
    pub options: Vec<Stop>,
    pub people: Vec<Chooser>,
    /// For each person and option, the seconds that they would take alone. Infinite where it is shut or has no way.
    pub seconds: Vec<f64>,
}

pub struct Chooser {
    pub id: u32,
    pub floor: usize,
    /// In the plan's coordinates.
    pub position: Point,
    pub speed: f64,
    /// The option that they head for.
    pub current: usize,
}

/// Chooses in place of the shortest way.
pub trait RouteRule: Send {
    /// The seconds between two calls.
    fn interval(&self) -> f64;

    /// An option for each person, or why the run cannot go on.
    fn choose(&self, fork: &Fork, layout: &Layout) -> Result<Vec<usize>, String>;
}

impl Crowd {
    /// The destination that a rule has picked for somebody's present leg.
    pub(super) fn pick_of(&self, slot: u32) -> Option<usize> {
        let journey = &self.journeys[slot as usize];
        let &(stage, destination) = self.steering.picks.get(&self.at(slot).person().id)?;
        (stage == [journey.route, journey.leg]).then_some(destination)
    }

    pub fn consult(&mut self, rule: &dyn RouteRule) -> Result<(), String> {
        let mut forks = BTreeMap::<(Vec<Stop>, Storeys), Vec<u32>>::new();
        for (slot, _, journey) in self.people() {
            let is_under_way = matches!(journey.task, Task::Walking(_) | Task::Nearing(_) | Task::Held(_));
            let decides = !self.follows_plans(slot) && self.fellow_travellers(slot).all(|other| other > slot);
            let leg = self.leg_of(slot).filter(|leg| leg.search.is_none() && leg.stops().nth(1).is_some());
            if let Some(leg) = leg.filter(|_| is_under_way && decides && !journey.is_on_errand) {
                forks.entry((leg.stops().collect(), leg.storeys.clone())).or_default().push(slot);
            }
        }
        for ((options, _), slots) in forks {
            let leg = self.leg_of(slots[0]).expect("they are under way").clone();
            let destinations: Vec<_> = options.iter().map(|&stop| self.number_of(leg.way_to([stop]))).collect();
            let mut fork = Fork { time: self.now, options, people: Vec::new(), seconds: Vec::new() };
            for &slot in &slots {
                let seconds: Vec<_> = destinations.iter().map(|&to| self.seconds_to(slot, to)).collect();
                let picked = destinations.iter().position(|&to| self.pick_of(slot) == Some(to));
                let nearest = || (0..seconds.len()).min_by(|&a, &b| seconds[a].total_cmp(&seconds[b])).unwrap_or(0);
                let (person, position, _) = self.whereabouts(slot);
                let current = picked.unwrap_or_else(nearest);
                fork.people.push(Chooser {
                    id: person.id,
                    floor: person.floor,
                    position,
                    speed: person.speed,
                    current,
                });
                fork.seconds.extend(seconds);
            }
            let chosen = rule.choose(&fork, &self.world.layout)?;
            for ((&slot, option), seconds) in slots.iter().zip(chosen).zip(fork.seconds.chunks(destinations.len())) {
                if seconds[option].is_finite() && self.pick_of(slot) != Some(destinations[option]) {
                    self.pick(slot, destinations[option]);
                }
            }
        }
        Ok(())
    }

    fn seconds_to(&mut self, slot: u32, destination: usize) -> f64 {
        let plan = self.plan_for(PlanKey {
            class: self.class_of(slot),
            destination,
            next: None,
            is_alarmed: self.has_heeded_alarm(slot),
        });
        let (person, epoch) = (self.at(slot).person(), self.journeys[slot as usize].epoch.into());
        let ways = plan.from(&self.world, person.floor, epoch, self.place_of(slot));
        let open = ways.filter(|(choice, _)| choice.rest < SHUT_FOR_NOW);
        open.map(|(choice, way)| way / person.speed + choice.rest).fold(f64::INFINITY, f64::min)
    }

    fn pick(&mut self, slot: u32, destination: usize) {
        let all: Vec<_> = [slot].into_iter().chain(self.fellow_travellers(slot)).collect();
        self.forget_choices(slot);
        for slot in all {
            let (id, journey) = (self.at(slot).person().id, self.journeys[slot as usize]);
            self.steering.picks.insert(id, ([journey.route, journey.leg], destination));
            self.think_again(slot);
        }
    }
}
