//! The quickest way under the queues that somebody has seen, after Stubenschrott et al. (2014) as
//! Seer 2015, section 4.2.3, outlines it. The rules for seeing, remembering and changing are ours.

use passus_scenario::RouteChoice;
use rustc_hash::FxHashMap;

use super::gates::{Gate, Ways};
use super::thinking::{Change, Thinker};
use super::{Conditions, Owner, Place};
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
#[derive(Default)]
pub(super) struct Queue {
    /// The metres that each person who heads for the gate has left, in order.
    ways: Vec<f32>,
    passed: u32,
    flow: f64,
    usual_flow: f64,
    is_watched: bool,
}

#[derive(Clone, Default)]
struct Mind {
    id: u32,
    /// At the latest count, the gate that they headed for and the metres to it.
    gate: Option<(Gate, f64)>,
    seen: Vec<(Gate, f64)>,
    /// They do not think again before this time.
    rests_until: f64,
}

pub(crate) struct Congestion {
    surveys: u32,
    latest: f64,
    ways: Ways,
    queues: FxHashMap<Gate, Queue>,
    /// By slot.
    minds: Vec<Mind>,
}

impl Congestion {
    /// None if nobody takes the quickest way.
    pub fn new(world: &World) -> Option<Self> {
        let is_needed = world.network.classes.iter().any(|class| class.people.route_choice == RouteChoice::Quickest);
        let (ways, queues, minds) = Default::default();
        is_needed.then_some(Self { surveys: 0, latest: f64::NEG_INFINITY, ways, queues, minds })
    }

    /// Starts afresh, as an event has changed the ways.
    pub fn forget(&mut self) {
        (self.ways, self.queues, self.minds) = Default::default();
    }

    /// `inside` gives how many people queue within the facility behind a mouth.
    pub fn survey(&mut self, world: &World, crowd: &mut Crowd, inside: impl Fn(usize) -> usize, now: f64) {
        if now < self.latest + SURVEY_INTERVAL {
            return;
        }
        let seconds = (now - std::mem::replace(&mut self.latest, now)).min(WATCHING);
        self.surveys += 1;
        self.count(world, crowd);
        for (gate, queue) in &mut self.queues {
            if let Gate::At(Place::Mouth(mouth)) = gate {
                queue.ways.extend(std::iter::repeat_n(0.0, inside(*mouth as usize)));
            }
            queue.ways.sort_unstable_by(f32::total_cmp);
            let flow = f64::from(std::mem::take(&mut queue.passed)) / seconds;
            if queue.is_watched {
                let is_busy = queue.ways.partition_point(|&way| way < BUSY.1) >= BUSY.0;
                queue.flow += (if is_busy { flow } else { queue.usual_flow } - queue.flow) * seconds / WATCHING;
                queue.flow = queue.flow.max(SLOWEST * queue.usual_flow);
            }
        }
        for slot in 0..self.minds.len() {
            if (self.minds[slot].id + self.surveys).is_multiple_of(2) && now >= self.minds[slot].rests_until {
                self.reconsider(world, crowd, slot as u32, now);
            }
        }
    }

    fn queue_at(&mut self, gate: Gate, world: &World, conditions: &Conditions) -> &mut Queue {
        self.queues.entry(gate).or_insert_with(|| {
            let (flow, is_watched) = gate.usual_flow(world, conditions);
            Queue { flow, usual_flow: flow, is_watched, ..Queue::default() }
        })
    }

    fn count(&mut self, world: &World, crowd: &Crowd) {
        self.queues.values_mut().for_each(|queue| queue.ways.clear());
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
            if id != self.minds[slot].id {
                self.minds[slot] = Mind { id, ..Mind::default() };
            }
            self.minds[slot].gate = gate;
            if let Some((gate, way)) = gate {
                // Those who wait for their turn are ahead of all who have yet to come.
                let way = if matches!(journey.task, Task::Held(_)) { way.min(1.0) } else { way };
                self.queue_at(gate, world, &crowd.conditions).ways.push(way as f32);
            }
        }
    }

    fn reconsider(&mut self, world: &World, crowd: &mut Crowd, slot: u32, now: f64) {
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
            || crowd.is_following(slot)
        {
            return;
        }
        let queued = self.queues[&gate].seconds_from(way);
        let margin = (LEAST_SAVING + LEAST_SHARE * queued) * (1.0 + f64::from(journey.changes));
        if queued - way / class.usual.level < margin {
            return;
        }
        mind.rests_until = now + (RESTING.0 * queued).min(RESTING.1);
        let plan = crowd.plan_of(slot);
        let (conditions, goal, place, speed) =
            (&crowd.conditions, journey.goal as usize, person.position, class.usual.level);
        let is_other_door =
            |other: Place| other != end && [other, end].iter().all(|&own| world.network.vehicle_door(own).is_some());
        let options: Vec<_> =
            plan.from(world, person.floor, epoch, place).filter(|(choice, _)| !is_other_door(choice.place)).collect();
        let Some(&(current, whole)) = options.iter().find(|(choice, _)| choice.place == end) else { return };
        let mut thinker =
            Thinker { world, conditions, queues: &self.queues, seen: &mut mind.seen, goal, place, speed, now };
        thinker.remember(gate, queued);
        let whole = if journey.detour.is_some() { whole.max(way) } else { whole };
        let seconds = thinker.seconds(current, (gate, way), whole, f64::INFINITY) - margin;
        let mut best = Change { choice: current, detour: None, gate: (gate, way), seconds };
        thinker.weigh_choices(&mut self.ways, &plan, &options, epoch, &mut best);
        let through = &class.atlases[person.floor][epoch].through;
        thinker.weigh_openings(&mut self.ways, &options, (current, gate), through, &mut best);
        if best.seconds < seconds {
            // Others see at once that this person has turned, or all would change together.
            let ways = &mut self.queue_at(gate, world, &crowd.conditions).ways;
            if let Some(own) = ways.iter().rposition(|&other| other <= way as f32) {
                ways.remove(own);
            }
            let ways = &mut self.queue_at(best.gate.0, world, &crowd.conditions).ways;
            ways.insert(ways.partition_point(|&other| other < best.gate.1 as f32), best.gate.1 as f32);
            for slot in crowd.fellow_travellers(slot).chain([slot]).collect::<Vec<_>>() {
                self.minds[slot as usize].gate = Some(best.gate);
                crowd.change_way(slot, best.choice, best.detour);
            }
        }
    }
}

impl Queue {
    /// Until everybody who is nearer than `way` has passed.
    pub fn seconds_from(&self, way: f64) -> f64 {
        self.ways.partition_point(|&other| other < way as f32) as f64 / self.flow
    }
}
