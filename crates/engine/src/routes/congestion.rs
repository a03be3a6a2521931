//! The quickest way under the queues that somebody has seen, after Stubenschrott et al. (2014) as
//! Seer 2015, section 4.2.3, outlines it. The rules for seeing, remembering and changing are ours.

use passus_scenario::RouteChoice;
use rustc_hash::FxHashMap;

use super::gates::{Gate, Ways};
use super::streams::Streams;
use super::thinking::{Change, Thinker};
use super::{Choice, Conditions, Owner, Place};
use crate::World;
use crate::crowd::{Crowd, Task};

/// Seconds between two counts of the queues. Everybody reconsiders at every second count,
/// and in a long queue after this share of their wait, but at least this often.
const SURVEY_INTERVAL: f64 = 1.0;
const RESTING: (f64, f64) = (0.05, 10.0);
/// Another way must save these seconds and this share of the time in the queue, and as much again for each earlier change.
const LEAST_SAVING: f64 = 2.0;
const LEAST_SHARE: f64 = 0.1;
/// A gate with this many people within this many metres is busy, so its flow is what it can pass.
const BUSY: (usize, f32) = (3, 2.0);
/// Seconds over which the flow of a busy gate is judged, and the least share of its usual flow.
const WATCHING: f64 = 20.0;
const SLOWEST: f64 = 0.05;
/// Somebody who is this many seconds behind their own time is held up.
const HELD_UP: f64 = 3.0;
/// Each person who comes the other way where there is no room to pass counts for this many seconds.
const ONCOMING: f64 = 10.0;
/// A place that passes this share of its usual flow is what holds its people up, so no other way to it is quicker.
const SATURATED: f64 = 0.8;
/// Nobody turns more often than this on one leg, or people would ride to and fro between two locked floors for ever.
const MOST_TURNS: u32 = 20;

#[derive(Default)]
pub(super) struct Queue {
    /// The metres that each person who heads for the gate has left, in order.
    ways: Vec<f32>,
    passed: u32,
    flow: f64,
    usual_flow: f64,
    is_watched: bool,
    /// How many of those who are bound for a place are held up on their way.
    held_up: usize,
}

#[derive(Clone, Default)]
struct Mind {
    id: u32,
    /// At the latest count, the gate that they headed for and the metres to it.
    gate: Option<(Gate, f64)>,
    /// The same for the place that they are bound for.
    end: Option<(Place, f64)>,
    seen: Vec<(Gate, f64)>,
    /// They do not think again before this time.
    rests_until: f64,
    /// A leg, and how often they have turned from a queue on it.
    turns: (u32, u32),
}

pub(crate) struct Congestion {
    surveys: u32,
    latest: f64,
    ways: Ways,
    queues: FxHashMap<Gate, Queue>,
    /// For each target and facility, all who are bound for it, through whichever gates.
    loads: FxHashMap<Place, Queue>,
    /// By slot.
    minds: Vec<Mind>,
}

impl Congestion {
    /// None if nobody takes the quickest way.
    pub fn new(world: &World) -> Option<Self> {
        let is_needed = world.network.classes.iter().any(|class| class.people.route_choice == RouteChoice::Quickest);
        let (ways, queues, loads, minds) = Default::default();
        is_needed.then_some(Self { surveys: 0, latest: f64::NEG_INFINITY, ways, queues, loads, minds })
    }

    /// Starts afresh, as an event has changed the ways.
    pub fn forget(&mut self) {
        (self.ways, self.queues, self.loads, self.minds) = Default::default();
    }

    /// `inside` gives how many people queue within the facility behind a mouth.
    pub fn survey(&mut self, world: &World, crowd: &mut Crowd, inside: impl Fn(usize) -> usize, now: f64) {
        if now < self.latest + SURVEY_INTERVAL {
            return;
        }
        let seconds = (now - std::mem::replace(&mut self.latest, now)).min(WATCHING);
        self.surveys += 1;
        self.count(world, crowd, now);
        for (gate, queue) in &mut self.queues {
            if let Gate::At(Place::Mouth(mouth)) = gate {
                queue.ways.extend(std::iter::repeat_n(0.0, inside(*mouth as usize)));
            }
            let near = queue.ways.iter().filter(|&&way| way < BUSY.1).count();
            queue.watch(near >= BUSY.0, seconds);
        }
        self.loads.values_mut().for_each(|load| load.watch(load.held_up >= BUSY.0, seconds));
        let mut streams = None;
        for slot in 0..self.minds.len() {
            if (self.minds[slot].id + self.surveys).is_multiple_of(2) {
                self.reconsider(world, crowd, &mut streams, slot as u32, now);
            }
        }
    }

    fn queue_at(&mut self, gate: Gate, world: &World, conditions: &Conditions) -> &mut Queue {
        self.queues.entry(gate).or_insert_with(|| Queue::new(gate, world, conditions))
    }

    fn load_at(&mut self, place: Place, world: &World, conditions: &Conditions) -> &mut Queue {
        self.loads.entry(place).or_insert_with(|| Queue::new(Gate::At(place), world, conditions))
    }

    fn count(&mut self, world: &World, crowd: &Crowd, now: f64) {
        self.queues.values_mut().chain(self.loads.values_mut()).for_each(Queue::clear);
        self.minds.resize(crowd.slots(), Mind::default());
        for slot in 0..crowd.slots() {
            let (journey, person) = (&crowd.journeys[slot], crowd.person(slot as u32));
            let heading = person
                .zip(journey.task.place())
                .filter(|(person, _)| world.layout.floors[person.floor].period.is_none());
            let earlier = self.minds[slot].gate.take();
            let gate = heading.map(|(person, end)| match (journey.detour, earlier) {
                (Some(goal), Some((gate, _))) => {
                    (gate, (world.goals[goal as usize].field.at(person.position) - 1.0).max(0.0))
                }
                _ => self.ways.first_gate(world, &crowd.conditions, journey.goal as usize, end, person.position),
            });
            let id = person.map_or(0, |person| person.id);
            if let Some((earlier, way)) = earlier
                && way < 3.0
                && (id != self.minds[slot].id || gate.is_none_or(|(gate, _)| gate != earlier))
            {
                self.queue_at(earlier, world, &crowd.conditions).passed += 1;
            }
            let end = heading.map(|(person, end)| (end, world.goals[journey.goal as usize].field.at(person.position)));
            if let Some((earlier, way)) = self.minds[slot].end
                && way < 3.0
                && (id != self.minds[slot].id || end.is_none_or(|(end, _)| end != earlier))
            {
                self.load_at(earlier, world, &crowd.conditions).passed += 1;
            }
            if let Some((end, way)) = end {
                let load = self.load_at(end, world, &crowd.conditions);
                load.ways.push(way as f32);
                load.held_up += usize::from(now > journey.due + HELD_UP);
            }
            if id != self.minds[slot].id {
                self.minds[slot] = Mind { id, ..Mind::default() };
            }
            (self.minds[slot].gate, self.minds[slot].end) = (gate, end);
            if let Some((gate, way)) = gate {
                // Those who wait for their turn are ahead of all who have yet to come.
                let way = if matches!(journey.task, Task::Held(_)) { way.min(1.0) } else { way };
                self.queue_at(gate, world, &crowd.conditions).ways.push(way as f32);
            }
        }
    }

    fn reconsider(&mut self, world: &World, crowd: &mut Crowd, streams: &mut Option<Streams>, slot: u32, now: f64) {
        let (journey, mind) = (crowd.journeys[slot as usize], &mut self.minds[slot as usize]);
        let (Some((gate, way)), Some(person), Some(end)) = (mind.gate, crowd.person(slot), journey.task.place()) else {
            return;
        };
        let is_settled = match end {
            Place::Target(target) => {
                journey.task == Task::Called(end) || world.layout.targets[target as usize].counter_of.is_some()
            }
            Place::Mouth(mouth) => match world.network.owners[mouth as usize] {
                Owner::Passage(..) => false,
                Owner::Lift(..) => journey.task == Task::Called(end),
                Owner::Vehicle => gate == Gate::At(end),
            },
        };
        let class = &world.network.classes[world.network.class_of[journey.source as usize]];
        let epoch = crowd.conditions.epochs[person.floor];
        if is_settled
            || class.people.route_choice != RouteChoice::Quickest
            || usize::from(journey.epoch) != epoch
            || mind.turns == (journey.leg, MOST_TURNS)
            || crowd.is_following(slot)
        {
            return;
        }
        let queued = self.queues[&gate].seconds_from(way);
        let margin = (LEAST_SAVING + LEAST_SHARE * queued) * (1.0 + f64::from(journey.changes));
        let is_impatient = now >= mind.rests_until && queued - way / class.usual.level >= margin;
        if !is_impatient && journey.changes == 0 {
            return;
        }
        let plan = crowd.plan_of(slot);
        let (conditions, goal, place, speed) =
            (&crowd.conditions, journey.goal as usize, person.position, class.usual.level);
        let is_other_door =
            |other: Place| other != end && [other, end].iter().all(|&own| world.network.vehicle_door(own).is_some());
        let options: Vec<_> =
            plan.from(world, person.floor, epoch, place).filter(|(choice, _)| !is_other_door(choice.place)).collect();
        let Some(&(current, whole)) = options.iter().find(|(choice, _)| choice.place == end) else { return };
        // Somebody who has turned from a queue, and now comes past a nearer way out, takes that if it is no slower.
        let alone = |(choice, way): (&Choice, f64)| way / speed + choice.rest;
        let is_nearer = |option: &(&Choice, f64)| alone(*option) < alone((current, whole)) - LEAST_SAVING;
        let options = if is_impatient { options } else { options.into_iter().filter(is_nearer).collect() };
        if options.is_empty() {
            return;
        }
        let margin = if is_impatient { margin } else { LEAST_SAVING };
        if is_impatient {
            mind.rests_until = now + (RESTING.0 * queued).min(RESTING.1);
        }
        let mut thinker =
            Thinker { world, conditions, queues: &self.queues, seen: &mut mind.seen, goal, place, speed, now };
        thinker.remember(gate, queued);
        let seconds = thinker.seconds(
            current,
            (gate, way),
            if journey.detour.is_some() { whole.max(way) } else { whole },
            f64::INFINITY,
        ) - margin;
        let mut best = Change { choice: current, detour: None, gate: (gate, way), seconds };
        // All who are bound for a place are ahead of whoever is further from it, even those in queues that they cannot see.
        let cleared = |choice: &Choice, way: f64| {
            choice.rest + self.loads.get(&choice.place).map_or(0.0, |load| load.seconds_from(way))
        };
        let own = seconds.min(cleared(current, f64::INFINITY) - margin).max(cleared(current, whole) - margin);
        let is_promising = |&(choice, way): &(&Choice, f64)| {
            choice.place == end || cleared(choice, way) < own.max(alone((choice, way)))
        };
        let options: Vec<_> = options.into_iter().filter(is_promising).collect();
        thinker.weigh_choices(&mut self.ways, &plan, &options, epoch, &mut best);
        if is_impatient && !self.loads[&end].is_saturated() {
            let through = &class.atlases[person.floor][epoch].through;
            thinker.weigh_openings(&mut self.ways, &options, (current, gate), through, &mut best);
        }
        if best.seconds >= seconds {
            return;
        }
        let streams = streams.get_or_insert_with(|| Streams::new(crowd));
        let oncoming = |detour: Option<usize>, goal: usize| {
            streams.oncoming(world, crowd, slot, detour.into_iter().chain([goal])) as f64
        };
        let more = oncoming(best.detour, best.choice.goals[epoch]) - oncoming(journey.detour.map(usize::from), goal);
        if best.seconds + ONCOMING * more >= seconds {
            return;
        }
        let (leg, turns) = self.minds[slot as usize].turns;
        self.minds[slot as usize].turns = (journey.leg, if leg == journey.leg { turns + 1 } else { 1 });
        // Others see at once that this person has turned, or all would change together.
        let further = world.goals[best.choice.goals[epoch]].field.at(place);
        self.queue_at(gate, world, &crowd.conditions).leave(way);
        self.queue_at(best.gate.0, world, &crowd.conditions).join(best.gate.1);
        self.load_at(end, world, &crowd.conditions).leave(whole);
        self.load_at(best.choice.place, world, &crowd.conditions).join(further);
        for slot in crowd.fellow_travellers(slot).chain([slot]).collect::<Vec<_>>() {
            (self.minds[slot as usize].gate, self.minds[slot as usize].end) = (Some(best.gate), None);
            crowd.change_way(slot, best.choice, best.detour);
        }
    }
}

impl Queue {
    fn new(gate: Gate, world: &World, conditions: &Conditions) -> Self {
        let (flow, is_watched) = gate.usual_flow(world, conditions);
        Self { flow, usual_flow: flow, is_watched, ..Self::default() }
    }

    fn clear(&mut self) {
        self.ways.clear();
        self.held_up = 0;
    }

    /// Puts a new count in order, and learns the flow from those who have passed in the `seconds` since the last.
    fn watch(&mut self, is_busy: bool, seconds: f64) {
        self.ways.sort_unstable_by(f32::total_cmp);
        let flow = f64::from(std::mem::take(&mut self.passed)) / seconds;
        if self.is_watched {
            self.flow += (if is_busy { flow } else { self.usual_flow } - self.flow) * seconds / WATCHING;
            self.flow = self.flow.max(SLOWEST * self.usual_flow);
        }
    }

    fn is_saturated(&self) -> bool {
        self.is_watched && self.flow >= SATURATED * self.usual_flow
    }

    fn leave(&mut self, way: f64) {
        if let Some(own) = self.ways.iter().rposition(|&other| other <= way as f32) {
            self.ways.remove(own);
        }
    }

    fn join(&mut self, way: f64) {
        self.ways.insert(self.ways.partition_point(|&other| other < way as f32), way as f32);
    }

    /// Until everybody who is nearer than `way` has passed.
    pub fn seconds_from(&self, way: f64) -> f64 {
        self.ways.partition_point(|&other| other < way as f32) as f64 / self.flow
    }
}
