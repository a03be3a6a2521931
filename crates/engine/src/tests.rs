//! What the systems' tests share: a model whose times can be worked out by hand, and small buildings.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use passus_scenario::{Document, Layout, Population, Problems, Quantity};
use passus_trajectory::Row;
use serde_json::{Value, json};

use crate::{Cell, Footfall, Model, Order, Person, Purpose, Simulation, SocialInfluence, World};

const TICK: f64 = 0.1;

/// Everybody walks straight down their field at their free speed, and through all others.
struct Ghosts {
    world: Arc<World>,
    /// Each has their order, and whether it has yet to report a target.
    people: BTreeMap<u32, (Person, Order, bool)>,
    influences: Vec<SocialInfluence>,
}

impl Model for Ghosts {
    fn interval(&self) -> f64 {
        TICK
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        assert!(self.people.insert(slot, (*person, order, true)).is_none(), "slot {slot} is admitted twice");
    }

    fn direct(&mut self, slot: u32, order: Order) {
        self.people.insert(slot, (self.people[&slot].0, order, true));
    }

    fn remove(&mut self, slot: u32) {
        self.people.remove(&slot).expect("only those are removed whom the model knows");
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.people.get_mut(&slot).expect("the model knows them").0.speed = speed;
    }

    fn set_bystanders(&mut self, _: &[Person]) {}

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        self.influences = influences.to_vec();
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        for (&slot, (person, order, is_seeking)) in self.people.iter_mut().filter(|(_, own)| own.1.from < until) {
            let (goal, errand) = (&self.world.goals[order.goal], self.influences.get(slot as usize));
            let field = errand.and_then(|own| own.way.as_deref()).unwrap_or_else(|| &goal.field);
            let next = person.position + field.downhill(person.position) * person.speed * TICK.min(until - order.from);
            if *is_seeking && field.at(next) < field.at(person.position) {
                person.position = next;
            }
            let reached = goal.reached(person.position, person.radius, field.at(person.position));
            let reached = reached.filter(|_| *is_seeking && order.purpose != Purpose::Wait).map(|target| target as u16);
            *is_seeking &= reached.is_none();
            footfalls.push(Footfall { slot, time: until, position: person.position, reached });
        }
    }
}

/// Gives a corridor of 21 m by 4 m with the target "west" at 1 m and "east" at 20 m, and the keys of `more`.
///
/// One person of radius 0.2 m starts at x = 4.8, and walks east at 1 m/s. That takes 15 s.
pub fn corridor(more: Value) -> Value {
    let mut scenario = json!({
        "floors": [{"id": "ground", "walkable": {"rect": [0, 0, 21, 4]}}],
        "targets": [{"id": "west", "area": {"rect": [0, 0, 1, 4]}}, {"id": "east", "area": {"rect": [20, 0, 21, 4]}}],
        "sources": [{"id": "start", "positions": [[4.8, 2]], "route": ["east"]}],
    });
    more.as_object().into_iter().flatten().for_each(|(key, value)| scenario[key] = value.clone());
    scenario
}

pub fn world(scenario: &Value, is_steered: bool) -> Arc<World> {
    let (speed, radius) = (Some(Quantity::Fixed(1.0)), Some(Quantity::Fixed(0.2)));
    let (people, folder, mut problems) =
        (Population { speed, radius, ..Population::default() }, Path::new(""), Problems::default());
    let world = Document::new(scenario.to_string(), folder).scenario(&mut problems).and_then(|mut scenario| {
        let layout = Layout::new(&mut scenario, &people, folder, &mut problems);
        World::new(Layout { is_steered, ..layout }, &mut problems)
    });
    world.unwrap_or_else(|| panic!("{problems:?}")).into()
}

pub fn model(world: &Arc<World>) -> Box<dyn Model> {
    Box::new(Ghosts { world: world.clone(), people: BTreeMap::new(), influences: Vec::new() })
}

/// A run with all its rows so far.
pub struct Run {
    pub simulation: Simulation,
    pub rows: Vec<Row>,
}

impl Run {
    pub fn start(scenario: &Value, is_steered: bool) -> Self {
        let world = world(scenario, is_steered);
        Self { simulation: Simulation::new(world.clone(), model(&world)).with_person_table(), rows: Vec::new() }
    }

    /// Runs a scenario to its end.
    pub fn of(scenario: &Value) -> Self {
        let mut run = Self::start(scenario, false);
        run.until(1000.0);
        assert!(run.simulation.ending().is_some(), "the run does not end");
        run
    }

    pub fn until(&mut self, time: f64) {
        while self.simulation.ending().is_none() && self.simulation.now() < time - 1e-6 {
            self.rows.extend_from_slice(self.simulation.advance());
        }
    }

    pub fn number(&self, id: u32, column: &str) -> f64 {
        match self.simulation.person_table().get(id, column) {
            Some(Cell::Number(number)) => *number,
            other => panic!("person {id} has {other:?} for {column}"),
        }
    }

    /// Gives None for somebody who has not left.
    pub fn exit(&self, id: u32) -> Option<&str> {
        let Cell::Text(exit) = self.simulation.person_table().get(id, "exit")? else { return None };
        Some(exit)
    }

    /// A person is seen to leave up to a tick late for each stretch of their way.
    #[track_caller]
    pub fn assert_leaves(&self, id: u32, exit: &str, time: f64) {
        assert_eq!(self.exit(id), Some(exit));
        let left = self.number(id, "left_s");
        assert!((left - time).abs() < 3.5 * TICK, "person {id} left at {left} s, and not at {time} s");
    }
}
