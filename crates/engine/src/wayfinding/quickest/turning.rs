//! Whether somebody turns from their queue to another way.

use passus_scenario::RouteChoice;

use super::count::{Count, Memory};
use super::estimate::{Change, Estimator};
use super::gates::Gate;
use super::oncoming::Oncoming;
use crate::crowd::Crowd;
use crate::routes::{Choice, Plan};
use crate::state::{Occupant, Task};
use crate::wayfinding::choosing::change_way;
use crate::wayfinding::plans::plan_of;
use crate::wayfinding::sharing::is_following;
use crate::world::{Access, Place};

/// In a long queue people think again after this share of their wait, but at least after these seconds.
const RESTING: (f64, f64) = (0.05, 10.0);
/// Another way must save these seconds and this share of the time in the queue, and as much again for each earlier change.
const LEAST_SAVING: f64 = 2.0;
const LEAST_SHARE: f64 = 0.1;
/// Each person who comes the other way where there is no room to pass counts for this many seconds.
const ONCOMING: f64 = 10.0;
/// Nobody turns more often than this on one leg, or people would ride to and fro between two locked floors for ever.
const MOST_TURNS: u32 = 20;

/// Somebody's present way.
#[derive(Clone, Copy)]
struct Situation {
    /// The first gate on it, and the metres to that.
    gate: (Gate, f64),
    end: Place,
    /// The seconds until they would be through the gate.
    queued: f64,
    /// Whether their wait is long enough for them to look at all other ways, and not only at nearer ones.
    is_impatient: bool,
    /// The seconds that another way must save.
    margin: f64,
}

/// A way that would be quicker than the present one.
struct Turn<'a> {
    change: Change<'a>,
    /// The seconds that it has to beat, and the metres that are left of the present way.
    to_beat: f64,
    whole: f64,
}

pub(super) fn reconsider(count: &mut Count, crowd: &mut Crowd, oncoming: &mut Option<Oncoming>, slot: u32) {
    let Some(situation) = situation(count, crowd.occupant(slot)) else { return };
    let plan = plan_of(crowd, slot);
    let (world, occupant) = (crowd.world, crowd.occupant(slot));
    let Some(Turn { change, to_beat, whole }) = best_turn(count, occupant, &plan, situation) else { return };
    let (journey, conditions) = (occupant.journey(), &occupant.state.conditions);
    let oncoming = oncoming.get_or_insert_with(|| Oncoming::new(world, occupant.state));
    let met = |detour: Option<usize>, goal: usize| oncoming.count(occupant, detour.into_iter().chain([goal])) as f64;
    let goal = change.choice.goals[usize::from(journey.epoch)];
    let more = met(change.detour, goal) - met(journey.detour.map(usize::from), journey.goal.into());
    if change.seconds + ONCOMING * more >= to_beat {
        return;
    }
    let turns = &mut count.people[slot as usize].turns;
    *turns = (journey.leg, if turns.0 == journey.leg { turns.1 + 1 } else { 1 });
    // Others see at once that this person has turned, or all would change together.
    count.queue_at(situation.gate.0, world, conditions).leave(situation.gate.1);
    count.queue_at(change.gate.0, world, conditions).join(change.gate.1);
    count.load_at(situation.end, world, conditions).leave(whole);
    count.load_at(change.choice.place, world, conditions).join(world.goals[goal].field.at(occupant.person().position));
    for slot in occupant.fellow_travellers().chain([slot]).collect::<Vec<_>>() {
        (count.people[slot as usize].gate, count.people[slot as usize].end) = (Some(change.gate), None);
        change_way(crowd, slot, change.choice, change.detour);
    }
}

/// Gives None for somebody who may not turn, or has no reason to.
fn situation(count: &Count, occupant: Occupant) -> Option<Situation> {
    let (Occupant { world, state, slot }, journey) = (occupant, occupant.journey());
    let &Memory { gate, rests_until, turns, .. } = &count.people[slot as usize];
    let ((gate, way), person, end) = (gate?, state.people.person(slot)?, journey.task.place()?);
    let is_called = journey.task == Task::Called(end);
    let is_settled = match end {
        Place::Target(target) => is_called || world.layout.targets[target as usize].counter_of.is_some(),
        Place::Entrance(entrance) => match world.network.connections.at(entrance as usize).access() {
            Access::WalkIn => false,
            Access::Called => is_called,
            Access::Boarding => gate == Gate::At(end),
        },
    };
    let class = &world.network.classes[occupant.class()];
    if is_settled
        || class.people.route_choice != RouteChoice::Quickest
        || usize::from(journey.epoch) != state.conditions.epochs[person.floor]
        || turns == (journey.leg, MOST_TURNS)
        || is_following(occupant)
    {
        return None;
    }
    let queued = count.queues[&gate].seconds_from(way);
    let margin = (LEAST_SAVING + LEAST_SHARE * queued) * (1.0 + f64::from(journey.changes));
    let is_impatient = state.now >= rests_until && queued - way / class.usual.level >= margin;
    let margin = if is_impatient { margin } else { LEAST_SAVING };
    (is_impatient || journey.changes > 0).then_some(Situation { gate: (gate, way), end, queued, is_impatient, margin })
}

fn best_turn<'a>(count: &mut Count, occupant: Occupant, plan: &'a Plan, situation: Situation) -> Option<Turn<'a>> {
    let (Occupant { world, state, slot }, journey, person) = (occupant, occupant.journey(), occupant.person());
    let Situation { gate: (gate, way), end, queued, is_impatient, margin } = situation;
    let (epoch, place) = (usize::from(journey.epoch), person.position);
    let speed = world.network.classes[occupant.class()].usual.level;
    let is_other_door =
        |other: Place| other != end && [other, end].iter().all(|&own| world.network.vehicle_door(own).is_some());
    let mut options: Vec<_> =
        plan.from(world, person.floor, epoch, place).filter(|(choice, _)| !is_other_door(choice.place)).collect();
    let (current, whole) = *options.iter().find(|(choice, _)| choice.place == end)?;
    // Somebody who has turned from a queue, and now comes past a nearer way out, takes that if it is no slower.
    let alone = |(choice, way): (&Choice, f64)| way / speed + choice.rest;
    options.retain(|&option| is_impatient || alone(option) < alone((current, whole)) - LEAST_SAVING);
    options.first()?;
    let Count { ways, queues, loads, people } = count;
    let Memory { seen, rests_until, .. } = &mut people[slot as usize];
    if is_impatient {
        *rests_until = state.now + (RESTING.0 * queued).min(RESTING.1);
    }
    let (conditions, goal) = (&state.conditions, journey.goal.into());
    let mut estimator = Estimator { world, conditions, queues, seen, goal, place, speed, now: state.now };
    estimator.remember(gate, queued);
    let left = if journey.detour.is_some() { whole.max(way) } else { whole };
    let to_beat = estimator.seconds(current, (gate, way), left, f64::INFINITY) - margin;
    let mut change = Change { choice: current, detour: None, gate: (gate, way), seconds: to_beat };
    // All who are bound for a place are ahead of whoever is further from it, even those in queues that they cannot see.
    let cleared =
        |choice: &Choice, way: f64| choice.rest + loads.get(&choice.place).map_or(0.0, |load| load.seconds_from(way));
    let own = to_beat.min(cleared(current, f64::INFINITY) - margin).max(cleared(current, whole) - margin);
    options.retain(|&(choice, way)| choice.place == end || cleared(choice, way) < own.max(alone((choice, way))));
    estimator.weigh_choices(ways, plan, &options, epoch, &mut change);
    if is_impatient && !loads[&end].is_saturated() {
        estimator.weigh_openings(ways, &options, (current, gate), &occupant.map().through, &mut change);
    }
    if change.seconds >= to_beat { None } else { Some(Turn { change, to_beat, whole }) }
}
