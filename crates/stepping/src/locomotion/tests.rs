//! The promises of the `Model` trait, under every update and locomotion.

use std::path::Path;
use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, Purpose, World};
use passus_geometry::{Barriers, Point, Region, Segment, shapes};
use passus_modelling::{Execution, Vectors};
use passus_scenario::Document;

use super::model::Stepping;
use crate::fixture::prepare;
use crate::{heuristics, optimal_steps};

/// Goal 0 is the right end of a hall, and goal 1 its left end.
const HALL: &str = r#"{
    "floors": [{"walkable": {"rect": [0, 0, 40, 40]}}],
    "sources": [{"area": {"rect": [5, 5, 9, 9]}, "count": 1, "route": ["right", "left"]}],
    "targets": [{"id": "right", "area": {"rect": [39, 0, 40, 40]}}, {"id": "left", "area": {"rect": [0, 0, 1, 40]}}],
    "model": {"stride_sd": 0}
}"#;
const START: Point = Point::new(10.0, 20.0);
const GO: Order = Order { goal: 0, from: 0.0, purpose: Purpose::Leave, velocity: None };

type Settings<'a> = &'a [(&'a str, &'a str)];

fn model_in(settings: Settings, vectors: Vectors, alter: impl Fn(&mut World)) -> Stepping {
    let mut document = Document::new(HALL.into(), Path::new(""));
    settings.iter().for_each(|(key, value)| document.set(&format!("model.{key}"), value));
    let is_heuristic = settings.contains(&("type", "heuristics"));
    let kind = if is_heuristic { heuristics::kind() } else { optimal_steps::kind() };
    let (mut world, parameters) = prepare(&kind, &document);
    alter(&mut world);
    let decision =
        if is_heuristic { heuristics::decision_rule(parameters) } else { optimal_steps::decision_rule(parameters) };
    Stepping::new(decision, Arc::new(world), Execution::new(1, vectors).unwrap())
}

fn model(settings: Settings) -> Stepping {
    model_in(settings, Vectors::available()[0], |_| ())
}

fn for_each_scheme(test: impl Fn(Settings)) {
    for kind in ["optimal-steps", "heuristics"] {
        for update in ["event-driven", "sequential", "shuffle", "parallel"] {
            test(&[("type", kind), ("update", update)]);
        }
        test(&[("type", kind), ("locomotion", "forces")]);
    }
}

fn person(position: Point) -> Person {
    Person { id: 1, floor: 0, position, speed: 1.0, radius: 0.2 }
}

fn run(model: &mut Stepping, until: f64) -> Vec<Footfall> {
    let mut footfalls = Vec::new();
    while model.now < until {
        model.advance(until.min(model.now + model.interval()), &mut footfalls);
    }
    footfalls
}

fn end(footfalls: &[Footfall]) -> Point {
    footfalls.last().unwrap().position
}

#[test]
fn bystanders_block_the_way_until_they_are_replaced() {
    for_each_scheme(|settings| {
        let mut model = model(settings);
        let body = |k: u32| person(Point::new(13.0 + 0.4 * f64::from(k % 2), 0.4 * f64::from(k / 2)));
        let rows: Vec<_> = (0..202).map(body).collect();
        model.set_bystanders(&rows);
        model.admit(0, &person(START), GO);
        let footfalls = run(&mut model, 8.0);
        let is_clear = |at: Point| at.x < 13.0 && rows.iter().all(|body| body.position.distance(at) >= 0.4);
        assert!(footfalls.iter().all(|footfall| footfall.slot == 0 && is_clear(footfall.position)), "{settings:?}");
        model.set_bystanders(&[]);
        assert!(end(&run(&mut model, 16.0)).x > 16.0, "{settings:?}");
    });
}

#[test]
fn nobody_crosses_a_entrance_far_from_any_wall() {
    // The field knows nothing of the slit, and so lures people across.
    let slit = |world: &mut World| {
        let [from, to] = [Point::new(20.0, 1.0), Point::new(20.0, 39.0)];
        let slit = Region::from_polygons([shapes::rect(from, to + 0.02 * Point::X)]);
        let entrances = [0.0, 0.02].map(|x| Segment::new(from, to).shifted(x * Point::X));
        let walkable = world.layout.floors[0].walkable.without(&slit);
        world.goals[0].barriers = Arc::new(Barriers::with_entrances(&walkable, 0.2, &entrances));
    };
    for_each_scheme(|settings| {
        let mut model = model_in(settings, Vectors::available()[0], slit);
        model.admit(0, &person(START), GO);
        assert!((19.3..20.0).contains(&end(&run(&mut model, 20.0)).x), "{settings:?}");
    });
}

#[test]
fn those_who_wait_go_down_the_field_and_report_no_target() {
    for_each_scheme(|settings| {
        let mut model = model(settings);
        model.admit(0, &person(START), Order { from: f64::INFINITY, ..GO });
        assert!(run(&mut model, 2.0).is_empty());
        model.direct(0, Order { goal: 1, from: 2.0, purpose: Purpose::Wait, velocity: None });
        let footfalls = run(&mut model, 20.0);
        assert!(end(&footfalls).x < 1.2 && footfalls.iter().all(|footfall| footfall.reached.is_none()), "{settings:?}");
    });
}

#[test]
fn an_order_from_the_past_keeps_the_rhythm_but_puts_no_step_there() {
    let mut model = model(&[("type", "heuristics")]);
    model.admit(0, &person(START), GO);
    // At 1 m/s a step is 0.4625 + 0.2345 = 0.697 m long, and takes as many seconds.
    let latest = run(&mut model, 2.0)[1].time;
    model.direct(0, Order { goal: 1, from: latest, ..GO });
    assert!((run(&mut model, 2.5)[0].time - 3.0 * 0.697).abs() < 1e-6);
    model.direct(0, GO);
    assert_eq!(run(&mut model, 3.0)[0].time, 2.5_f64.next_up());
}

#[test]
fn a_new_speed_sets_the_stride_and_the_time_of_the_next_step() {
    let mut model = model(&[("type", "heuristics")]);
    model.admit(0, &person(START), GO);
    run(&mut model, 1.0);
    model.set_speed(0, 2.0);
    // 0.4625 + 2 · 0.2345 = 0.9315 m.
    let next = run(&mut model, 2.0)[0];
    assert!((next.time - (0.697 + 0.9315 / 2.0)).abs() < 1e-6);
    assert!((next.position.x - (10.697 + 0.9315)).abs() < 1e-3 && model.rules.longest_move > 0.9315);
}

#[test]
fn somebody_under_way_does_not_start_with_a_short_step() {
    let mut model = model(&[("type", "heuristics"), ("stride_growth", "0.1")]);
    for (velocity, length) in [(None, 0.1), (Some(Point::X), 0.697)] {
        let from = model.now;
        model.admit(0, &person(START), Order { from, velocity, ..GO });
        assert!((end(&run(&mut model, from + 1.0)).distance(START) - length).abs() < 1e-3);
        model.remove(0);
    }
}

#[test]
fn a_thinned_field_leads_the_same_way_with_any_vectors() {
    let walk = |vectors: Vectors, thins: bool| {
        let mut model = model_in(&[], vectors, |_| ());
        model.rules.fields = vec![thins.then(|| model.rules.world.goals[0].field.map(|time| time).thinned())];
        model.admit(0, &person(START), GO);
        end(&run(&mut model, 20.0))
    };
    let first = walk(Vectors::available()[0], true);
    assert!((first.x - walk(Vectors::available()[0], false).x).abs() < 0.05);
    assert!(Vectors::available().into_iter().all(|vectors| walk(vectors, true) == first));
}

#[test]
fn passes_and_threads_change_no_footfall_of_opposing_crowds() {
    let walk = |threads: usize, people_per_pass: usize| {
        let mut model = model(&[]);
        model.execution = Execution::new(threads, Vectors::available()[0]).unwrap();
        model.floors[0].people_per_pass = people_per_pass;
        for slot in 0..1500 {
            let position = Point::new(f64::from(slot % 25) * 0.5 + 14.0, f64::from(slot / 25) * 0.5 + 1.0);
            let person = Person { id: slot + 1, speed: 0.8 + f64::from(slot % 11) * 0.1, ..person(position) };
            model.admit(slot, &person, Order { goal: usize::from(slot % 25 > 12), ..GO });
        }
        run(&mut model, 8.0).iter().map(|step| (step.slot, step.time, step.position)).collect::<Vec<_>>()
    };
    let plain = walk(1, usize::MAX);
    assert!(plain.windows(2).any(|pair| pair[0].1 == pair[1].1), "some must swap");
    for (threads, people_per_pass) in [(1, 50), (2, 500), (3, 50)] {
        assert!(walk(threads, people_per_pass) == plain, "{threads} threads, {people_per_pass} to a pass");
    }
}
