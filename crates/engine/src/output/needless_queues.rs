//! Long queues of people who take the shortest way, beside another way that would have served them sooner.

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_scenario::{Action, Stop};

use super::tally::{Tally, Waits};
use crate::routes::{Choice, Conditions, Plan, PlanKey, RouteBook, standing_places};
use crate::world::{Place, World};

/// A queue is long from this mean wait in seconds, and another way must save this many of them.
const LONG_WAIT: f64 = 30.0;
const LEAST_SAVING: f64 = 20.0;
/// It is worth a word if that many seconds could be saved in all.
const LEAST_LOSS: f64 = 400.0;
/// Each takes a search of the whole building, so only the longest queues are looked at.
const MOST_QUEUES: usize = 24;

#[derive(Clone, Copy, Debug)]
pub struct NeedlessQueue {
    pub busy: Stop,
    /// The waits of those who had the other way.
    pub waits: Waits,
    pub alternative: Stop,
    /// The seconds that they would have saved, summed over all of them.
    loss: f64,
}

struct Survey<'a> {
    world: &'a World,
    /// What was shut at any time is no alternative.
    conditions: Conditions,
    mean_waits: BTreeMap<Stop, f64>,
}

/// Lists the worst first.
pub(crate) fn needless_queues(
    world: &World,
    tally: &Tally,
    at_the_end: &Conditions,
    book: &RouteBook,
) -> Vec<NeedlessQueue> {
    let mut queues = tally.queues_at_targets.clone();
    for own in tally.uses.iter().flatten().filter(|own| own.left.is_some()) {
        if let Some(waits) = own.queue.map(|queue| queues.entry(queue).or_default()) {
            *waits = waits.with(own.waited);
        }
    }
    let mut queues: Vec<_> = queues.into_iter().filter(|(_, waits)| waits.mean() > Some(LONG_WAIT)).collect();
    if queues.is_empty() {
        return Vec::new();
    }
    queues.sort_by(|a, b| b.1.total().total_cmp(&a.1.total()));
    let (survey, mut found) = (Survey::new(world, tally, at_the_end), Vec::<NeedlessQueue>::new());
    for &((place, key), waits) in queues.iter().take(MOST_QUEUES) {
        let Some(queue) = survey.weigh(place, key, waits, book) else { continue };
        match found.iter_mut().find(|known| known.busy == queue.busy) {
            Some(known) => (known.waits, known.loss) = (known.waits.joined(waits), known.loss + queue.loss),
            None => found.push(queue),
        }
    }
    found.retain(|queue| queue.loss >= LEAST_LOSS);
    found.sort_by(|a, b| b.loss.total_cmp(&a.loss));
    found
}

impl<'w> Survey<'w> {
    fn new(world: &'w World, tally: &Tally, at_the_end: &Conditions) -> Self {
        let mut conditions = at_the_end.clone();
        conditions.has_ended.fill(false);
        for event in &world.layout.events {
            if let Action::Shut(stop) = event.action {
                conditions.set_penalty(stop, f64::INFINITY);
            }
        }
        let of_targets = tally.waits_at.iter().enumerate().map(|(index, waits)| (Stop::Target(index), *waits));
        let of_facilities = (0..tally.uses.len()).map(|index| (Stop::Facility(index), tally.waits_for(index)));
        let mean_waits = of_targets.chain(of_facilities).map(|(stop, waits)| (stop, waits.mean().unwrap_or(0.0)));
        Self { world, conditions, mean_waits: mean_waits.collect() }
    }

    fn stop_at(&self, place: Place) -> Stop {
        match place {
            Place::Target(target) => Stop::Target(target as usize),
            Place::Entrance(entrance) => {
                Stop::Facility(self.world.layout.facilities.entrances[entrance as usize].facility)
            }
        }
    }

    /// The targets and facilities along a choice, each once.
    fn stops_along(&self, plan: &Plan, first: &Choice) -> Vec<Stop> {
        let mut stops: Vec<_> = plan.chain(first).map(|choice| self.stop_at(choice.place)).collect();
        stops.dedup();
        stops
    }

    fn weigh(&self, place: Place, key: PlanKey, waits: Waits, book: &RouteBook) -> Option<NeedlessQueue> {
        let (busy, wait) = (self.stop_at(place), waits.mean()?);
        let plan = |penalty: f64| {
            let mut conditions = self.conditions.clone();
            conditions.set_penalty(busy, penalty);
            key.plan(self.world, &conditions, book)
        };
        let others = match place {
            Place::Entrance(entrance) => {
                self.ways_round_facility(entrance as usize, key, [plan(0.0), plan(f64::INFINITY)])?
            }
            Place::Target(target) => self.ways_to_other_targets(target as usize, key, &plan(0.0), wait)?,
        };
        let savings = others.into_iter().filter_map(|(detour, stops)| {
            let other_wait: f64 = stops.iter().map(|stop| self.mean_waits[stop]).sum();
            let saving = wait - detour - other_wait;
            (saving >= LEAST_SAVING && other_wait < wait / 2.0).then_some((saving, stops))
        });
        let (saving, stops) = savings.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let alternative = self.counterpart(busy, &stops)?;
        Some(NeedlessQueue { busy, waits, alternative, loss: saving * waits.people as f64 })
    }

    /// Finds the place on another way that does what `busy` does.
    fn counterpart(&self, busy: Stop, stops: &[Stop]) -> Option<Stop> {
        let facilities = &self.world.layout.facilities;
        let kind = |stop: Stop| if let Stop::Facility(index) = stop { Some(facilities.all[index].kind) } else { None };
        let is_alike = |stop: &&Stop| kind(**stop) == kind(busy);
        let climbs = |stop: Stop| kind(stop).is_some_and(|kind| kind.can_join_floors());
        let both_climb = |stop: &&Stop| climbs(**stop) && climbs(busy);
        stops.iter().find(is_alike).or_else(|| stops.iter().find(both_climb)).or(stops.first()).copied()
    }

    /// The choices from a place, each with the seconds that it counts for.
    fn options<'p>(&'p self, plan: &'p Plan, key: PlanKey, (floor, place): (usize, Point)) -> Vec<(&'p Choice, f64)> {
        let speed = self.world.network.classes[key.class].usual.level;
        let options = plan.from(self.world, floor, self.conditions.epochs[floor], place);
        options.map(|(choice, way)| (choice, way / speed + choice.rest)).collect()
    }

    /// Lists other ways, each with the seconds that it adds and with its places that the way through the entrance does not have.
    fn ways_round_facility(
        &self,
        entrance: usize,
        key: PlanKey,
        [open, shut]: [Plan; 2],
    ) -> Option<Vec<(f64, Vec<Stop>)>> {
        let World { layout, network, .. } = self.world;
        let floor = layout.facilities.entrances[entrance].floor;
        let start =
            *network.classes[key.class].maps[floor].get(self.conditions.epochs[floor])?.doorsteps.get(&entrance)?;
        let own = open.choices.iter().find(|choice| choice.place == Place::Entrance(entrance as u32))?;
        // The wait that was measured takes the place of the one that the plan expects.
        let expected = (!network.connections.is_vehicle_door(entrance))
            .then(|| network.connections.at(entrance).expected_wait())?;
        let shared = self.stops_along(&open, own);
        let other = |(choice, seconds): (&Choice, f64)| {
            let stops = self.stops_along(&shut, choice).into_iter().filter(|stop| !shared.contains(stop));
            (seconds - (own.rest - expected), stops.collect())
        };
        own.rest.is_finite().then(|| self.options(&shut, key, (floor, start)).into_iter().map(other).collect())
    }

    /// Lists other ways than to a target. Others that share its field are only looked for if their queues are shorter than `wait`.
    fn ways_to_other_targets(
        &self,
        target: usize,
        key: PlanKey,
        plan: &Plan,
        wait: f64,
    ) -> Option<Vec<(f64, Vec<Stop>)>> {
        let (world, floor) = (self.world, self.world.layout.targets[target].floor);
        let (class, epoch) = (&world.network.classes[key.class], self.conditions.epochs[floor]);
        let ground = &class.maps[floor].get(epoch)?.ground;
        let place_in = |target: usize| standing_places(&world.layout.targets[target].area, &ground.barriers).next();
        let targets_of = |choice: &Choice| world.goals[choice.goals[0]].targets.iter().map(|(index, _)| *index);
        let ends_here = |first: &Choice| plan.chain(first).any(|choice| targets_of(choice).any(|own| own == target));
        let options = self.options(plan, key, (floor, place_in(target)?));
        let apart = options.iter().filter(|(choice, _)| !ends_here(choice));
        let mut ways: Vec<_> = apart.map(|&(choice, seconds)| (seconds, self.stops_along(plan, choice))).collect();
        let alike = options.iter().filter(|(choice, _)| ends_here(choice)).flat_map(|(choice, _)| targets_of(choice));
        let idle: Vec<_> =
            alike.filter(|&other| other != target && self.mean_waits[&Stop::Target(other)] < wait / 2.0).collect();
        if !idle.is_empty() {
            let field = ground.field_to(&world.layout.targets[target].area);
            let way = |other: usize| Some((field.at(place_in(other)?) / class.usual.level, vec![Stop::Target(other)]));
            ways.extend(idle.into_iter().filter_map(way));
        }
        Some(ways)
    }
}
