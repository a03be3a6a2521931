//! Random buildings of several storeys: nobody is lost, every run ends, and threads change nothing.

use std::num::NonZero;

use passus::{Run, Status};
use passus_scenario::Random;
use serde_json::{Value, json};

use crate::support::{audited, from_json};

struct Architect {
    random: Random,
    /// The whole building is turned by this, and moved far from the origin.
    turn: passus_geometry::Point,
}

impl Architect {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.uniform()
    }

    fn one_in(&mut self, count: u64) -> bool {
        self.random.bits().is_multiple_of(count)
    }

    fn at(&self, x: f64, y: f64) -> Value {
        json!((self.turn.rotate([x, y].into()) + passus_geometry::Point::new(5000.0, -700.0)).to_array())
    }

    fn rect(&self, x0: f64, y0: f64, x1: f64, y1: f64) -> Value {
        json!({"polygon": [self.at(x0, y0), self.at(x1, y0), self.at(x1, y1), self.at(x0, y1)]})
    }

    /// Floors of 16 m by 12 m, each split by a wall with two gaps. Stairs lie at the ends.
    fn building(&mut self, crowd: f64) -> Value {
        let ids: Vec<_> = (0..self.between(2.0, 5.0) as usize).map(|floor| format!("f{floor}")).collect();
        let (mut floors, mut doors, mut sources, mut targets) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let has_lift = self.one_in(2);
        for (number, id) in ids.iter().enumerate() {
            let (x, gaps) = (
                self.between(6.0, 10.0),
                [(self.between(0.5, 4.0), self.between(0.8, 1.6)), (self.between(7.0, 9.5), self.between(0.6, 2.0))],
            );
            let spans = [(0.0, gaps[0].0), (gaps[0].0 + gaps[0].1, gaps[1].0), (gaps[1].0 + gaps[1].1, 12.0)];
            let mut obstacles = spans.map(|(from, to)| self.rect(x, from, x + 0.2, to)).to_vec();
            let (px, py) = (self.between(2.5, 4.0), self.between(2.0, 9.0));
            obstacles.push(json!({"circle": {"center": self.at(px, py), "radius": self.between(0.1, 0.6)}}));
            floors.push(json!({"id": id, "elevation": 3 * number, "walkable": self.rect(0.0, 0.0, 16.0, 12.0), "obstacles": obstacles}));
            for (index, (y, width)) in gaps.into_iter().enumerate() {
                let toward = (index == 1 && self.one_in(2)).then(|| self.at(0.0, 6.0));
                if self.one_in(2) {
                    doors.push(json!({"floor": id, "from": self.at(x + 0.1, y), "to": self.at(x + 0.1, y + width), "toward": toward}));
                }
            }
            targets.push(json!({"id": format!("desk {id}"), "floor": id, "area": self.rect(12.0, 0.0, 14.0, 1.0), "wait": self.between(0.0, 3.0)}));
            let other = format!("desk {}", ids[self.random.bits() as usize % ids.len()]);
            let routes =
                json!([{"share": 3, "route": ["exit"]}, {"share": self.between(0.0, 2.0), "route": [other, "exit"]}]);
            let population = json!({"default": 20, "mixed": 10, "wheelchair": u8::from(has_lift)});
            let count = (crowd * self.between(5.0, 40.0)) as u32;
            sources.push(json!({"floor": id, "area": self.rect(0.0, 0.0, 16.0, 12.0), "count": count, "population": population, "routes": routes}));
        }
        if !has_lift {
            sources
                .iter_mut()
                .for_each(|source| drop(source["population"].as_object_mut().unwrap().remove("wheelchair")));
        }
        let jamb = self.between(2.9, 4.0);
        doors.push(json!({"id": "exit", "from": self.at(2.0, 12.0), "to": self.at(jamb, 12.0)}));
        let (width, y, run) = (self.between(0.8, 2.0), self.between(1.5, 6.0), self.between(2.0, 3.5));
        let back = y + width + self.between(0.05, 0.5);
        let flights = json!([{"from": self.at(0.0, y), "to": self.at(-run, y)}, {"from": self.at(-run, back), "to": self.at(0.0, back)}]);
        let mut stairs = vec![json!({"id": "west", "floors": ids, "width": width, "flights": flights})];
        let mut events = Vec::new();
        if self.one_in(2) {
            let flights = json!([{"from": self.at(13.0, 3.5), "to": self.at(13.0, 8.5)}]);
            stairs.push(json!({"id": "east", "floors": ids, "width": self.between(0.8, 1.6), "flights": flights, "flow": self.one_in(3).then_some(0.7)}));
            events.extend(self.one_in(2).then(|| json!({"time": self.between(0.0, 40.0), "shut": "east"})));
        }
        let escalators = self
            .one_in(3)
            .then(|| json!([{"id": "up", "floors": ids[..2], "from": self.at(15.2, 8.5), "to": self.at(15.2, 3.3)}]));
        events.extend(
            (escalators.is_some() && self.one_in(2)).then(|| json!({"time": self.between(0.0, 40.0), "stop": "up"})),
        );
        events.extend(self.one_in(4).then(|| json!({"time": self.between(0.0, 60.0), "alarm": {"exits": "exit", "premovement": {"exponential": {"mean": 5}}}})));
        let lifts = has_lift.then(|| json!([{"floors": ids, "from": self.at(16.0, 10.5), "to": self.at(18.0, 10.5), "width": 1.4, "capacity": 10}]));
        json!({
            "route_choice": if self.one_in(2) { "quickest" } else { "shortest" },
            "populations": {"mixed": {"base": "imo-passengers", "radius": {"uniform": {"min": 0.16, "max": 0.24}}}},
            "floors": floors, "stairs": stairs, "escalators": escalators, "lifts": lifts, "doors": doors,
            "sources": sources, "targets": targets, "events": events,
        })
    }
}

impl Architect {
    fn of(seed: u64) -> Self {
        let mut random = Random::new(seed, 0, "building");
        let turn =
            passus_geometry::Point::from_angle(if seed.is_multiple_of(2) { 0.0 } else { 6.0 * random.uniform() });
        Self { random, turn }
    }

    /// Adds what seldom meets: a crowded lift in a lobby, a named stair, people who come late, a diversion and another model.
    fn vary(&mut self, mut scenario: Value) -> Value {
        let floors: Vec<_> = scenario["floors"].as_array().unwrap().iter().map(|floor| floor["id"].clone()).collect();
        let (top, hall) = (floors[floors.len() - 1].clone(), self.rect(0.0, 0.0, 16.0, 12.0));
        let mut sources = Vec::new();
        if !scenario["lifts"].is_null() && self.one_in(3) {
            for floor in scenario["floors"].as_array_mut().unwrap() {
                floor["obstacles"].as_array_mut().unwrap().push(self.rect(12.5, 9.5, 16.0, 9.6));
            }
            scenario["populations"]["rider"] = json!({"avoids": ["stairs", "escalators"]});
            for (floor, route) in
                [(&top, json!(["exit"])), (&floors[0], json!([format!("desk {}", top.as_str().unwrap())]))]
            {
                let (count, population) = (self.between(10.0, 35.0) as u32, json!({"rider": 4, "wheelchair": 1}));
                sources.push(
                    json!({"floor": floor, "area": hall, "count": count, "population": population, "route": route}),
                );
            }
        }
        sources.extend(
            self.one_in(3).then(|| json!({"floor": top, "area": hall, "count": 10, "route": ["west", "exit"]})),
        );
        if self.one_in(3) {
            sources.push(
                json!({"area": hall, "count": 10, "start": self.between(0.0, 40.0), "rate": 0.4, "route": ["exit"]}),
            );
        }
        scenario["sources"].as_array_mut().unwrap().extend(sources);
        if self.one_in(5) {
            let routes = json!([{"share": 1, "route": ["desk f0"]}]);
            scenario["diversions"] = json!([{"area": self.rect(0.0, 0.0, 2.0, 12.0), "chance": 0.3, "routes": routes}]);
        }
        let model = self.random.bits() as usize % (3 * OTHER_MODELS.len());
        scenario["model"] = json!({"type": OTHER_MODELS.get(model).unwrap_or(&"optimal-steps")});
        scenario["duration"] = json!(LONGEST_RUN);
        scenario
    }
}

const OTHER_MODELS: [&str; 8] = [
    "heuristics",
    "social-force",
    "orca",
    "gradient-navigation",
    "collision-free-speed",
    "floor-field-automaton",
    "counterflow-automaton",
    "network",
];
/// In seconds. A run that gets this far would never have ended.
const LONGEST_RUN: f64 = 20_000.0;

fn building(seed: u64, crowd: f64) -> Value {
    Architect::of(seed).building(crowd)
}

pub fn for_each_building(seeds: &str, check: impl Fn(&Value) + std::panic::RefUnwindSafe) {
    for_each(seeds, |seed| building(seed, 1.0), check);
}

/// `PASSUS_BUILDINGS=FROM..TO` tries other seeds.
fn for_each(seeds: &str, build: impl Fn(u64) -> Value, check: impl Fn(&Value) + std::panic::RefUnwindSafe) {
    let seeds = std::env::var("PASSUS_BUILDINGS").unwrap_or(seeds.into());
    let (from, to) = seeds.split_once("..").unwrap();
    let fails = |&seed: &u64| {
        let scenario = build(seed);
        let outcome = std::panic::catch_unwind(|| check(&scenario));
        outcome.inspect_err(|_| println!("Building {seed}: {scenario}")).is_err()
    };
    assert_eq!((from.parse().unwrap()..to.parse().unwrap()).filter(fails).collect::<Vec<_>>(), [0; 0]);
}

fn varied(seed: u64) -> Value {
    let mut architect = Architect::of(seed);
    let scenario = architect.building(1.0);
    architect.vary(scenario)
}

/// In this building the heuristics lock on both floors, and the lift keeps offering a way round either queue.
#[test]
fn people_do_not_ride_between_two_locked_floors_for_ever() {
    let summary = Run::new(&from_json(&varied(456))).execute().unwrap();
    assert!(summary.end_time < LONGEST_RUN / 4.0, "{summary}");
}

/// Only the default model has rules against locks. Under the others a lock must end the run, and name its people.
#[test]
fn everybody_gets_out_of_any_building() {
    for_each("0..24", varied, |scenario| {
        let (summary, model) = (audited(&from_json(scenario)).0, &scenario["model"]["type"]);
        println!("{model}: {:?}", summary.status);
        let is_lock = summary.status == Status::Stuck && !summary.stuck.is_empty() && summary.end_time < LONGEST_RUN;
        assert!(summary.status == Status::Finished || (is_lock && model != "optimal-steps"), "{summary}");
    });
}

#[test]
fn a_crowded_building_gives_the_same_bytes_on_any_number_of_threads() {
    for seed in 0..4 {
        let mut scenario = building(seed, 3.0);
        // A floor is only shared between threads from 400 people on.
        scenario["sources"][1]["count"] = json!(450);
        scenario["duration"] = json!(60);
        let [one, others @ ..] = [1, 2, 5].map(|threads| {
            let folder = tempfile::tempdir().unwrap();
            let scenario = from_json(&scenario);
            Run::new(&scenario)
                .threads(NonZero::new(threads).unwrap())
                .report(false)
                .out(folder.path())
                .execute()
                .unwrap();
            std::fs::read(folder.path().join("trajectories.parquet")).unwrap()
        });
        assert!(others.iter().all(|other| *other == one), "building {seed}");
    }
}
