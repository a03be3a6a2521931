//! Counts who heads for which gate, and who has passed one.

use rustc_hash::FxHashMap;

use super::gates::{Gate, Ways};
use super::queue::Queue;
use crate::routes::Conditions;
use crate::state::{State, Task};
use crate::world::{Place, World};

/// A gate with this many people within this many metres is busy, so its flow is what it can pass.
const BUSY: (usize, f32) = (3, 2.0);
/// Somebody who is this many seconds behind their own time is held up.
const HELD_UP: f64 = 3.0;
/// Somebody who was within this many metres of a gate, and no longer heads for it, has passed it.
const PASSING: f64 = 3.0;

/// What is kept about one person.
#[derive(Clone, Default)]
pub(super) struct Memory {
    pub id: u32,
    /// The gate that they headed for at the latest count, and the metres to it.
    pub gate: Option<(Gate, f64)>,
    /// The place that they were bound for then, and the metres to it.
    pub end: Option<(Place, f64)>,
    /// The gates that they have seen, each with when they would have been through.
    pub seen: Vec<(Gate, f64)>,
    /// They do not think again before this time.
    pub rests_until: f64,
    /// A leg, and how often they have turned from a queue on it.
    pub turns: (u32, u32),
}

#[derive(Default)]
pub(super) struct Count {
    pub ways: Ways,
    pub queues: FxHashMap<Gate, Queue>,
    /// Each target and facility has all who are bound for it, through whichever gates.
    pub loads: FxHashMap<Place, Queue>,
    /// Each slot has one.
    pub people: Vec<Memory>,
}

impl Count {
    pub fn queue_at(&mut self, gate: Gate, world: &World, conditions: &Conditions) -> &mut Queue {
        self.queues.entry(gate).or_insert_with(|| Queue::new(gate, world, conditions))
    }

    pub fn load_at(&mut self, place: Place, world: &World, conditions: &Conditions) -> &mut Queue {
        self.loads.entry(place).or_insert_with(|| Queue::new(Gate::At(place), world, conditions))
    }

    /// Counts anew after some `seconds`. `inside` gives how many people queue within the facility behind an entrance.
    pub fn renew(&mut self, world: &World, state: &State, inside: impl Fn(usize) -> usize, seconds: f64) {
        self.queues.values_mut().chain(self.loads.values_mut()).for_each(Queue::clear);
        self.people.resize(state.people.slots(), Memory::default());
        (0..state.people.slots()).for_each(|slot| self.add(world, state, slot));
        for (gate, queue) in &mut self.queues {
            if let Gate::At(Place::Entrance(entrance)) = gate {
                queue.ways.extend(std::iter::repeat_n(0.0, inside(*entrance as usize)));
            }
            let near = queue.ways.iter().filter(|&&way| way < BUSY.1).count();
            queue.watch(near >= BUSY.0, seconds);
        }
        self.loads.values_mut().for_each(|load| load.watch(load.held_up >= BUSY.0, seconds));
    }

    fn add(&mut self, world: &World, state: &State, slot: usize) {
        let (journey, person) = (state.people.journey(slot as u32), state.people.person(slot as u32));
        let (conditions, id) = (&state.conditions, person.map_or(0, |person| person.id));
        let heading =
            person.zip(journey.task.place()).filter(|(person, _)| world.layout.floors[person.floor].period.is_none());
        let (earlier, is_new) = (self.people[slot].gate.take(), id != self.people[slot].id);
        let gate = heading.map(|(person, end)| match (journey.detour, earlier) {
            (Some(goal), Some((gate, _))) => {
                (gate, (world.goals[goal as usize].field.at(person.position) - 1.0).max(0.0))
            }
            _ => self.ways.first_gate(world, conditions, journey.goal as usize, end, person.position),
        });
        if let Some((earlier, way)) = earlier
            && way < PASSING
            && (is_new || gate.is_none_or(|(gate, _)| gate != earlier))
        {
            self.queue_at(earlier, world, conditions).passed += 1;
        }
        let end = heading.map(|(person, end)| (end, world.goals[journey.goal as usize].field.at(person.position)));
        if let Some((earlier, way)) = self.people[slot].end
            && way < PASSING
            && (is_new || end.is_none_or(|(end, _)| end != earlier))
        {
            self.load_at(earlier, world, conditions).passed += 1;
        }
        if let Some((end, way)) = end {
            let load = self.load_at(end, world, conditions);
            load.ways.push(way as f32);
            load.held_up += usize::from(state.now > journey.due + HELD_UP);
        }
        if is_new {
            self.people[slot] = Memory { id, ..Memory::default() };
        }
        (self.people[slot].gate, self.people[slot].end) = (gate, end);
        if let Some((gate, way)) = gate {
            // Those who wait for their turn are ahead of all who have yet to come.
            let way = if matches!(journey.task, Task::Waiting(_)) { way.min(1.0) } else { way };
            self.queue_at(gate, world, conditions).ways.push(way as f32);
        }
    }
}
