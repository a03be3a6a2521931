use std::path::Path;
use std::sync::{Arc, Mutex};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_engine::{Footfall, Model, Order, Person, Simulation};
use passus_geometry::Point;
use passus_modelling::lanes::Points;
use passus_modelling::{Execution, Kernel, Vectors, random_turn};
use passus_scenario::{Document, Random};

use super::decision::reference_step;
use super::exact_cost::{ExactCost, FORBIDDEN, person_cost, wall_cost};
use super::tuned_search::TunedSearch;
use super::vector_cost::{Gathered, VectorCost};
use super::*;
use crate::fixture::prepare;
use crate::locomotion::neighbourhood::Neighbourhood;
use crate::locomotion::situation::{MARGIN, Situation};

const BOTTLENECK: &str = r#"{
    "floors": [{"walkable": {"rect": [0, 0, 19, 10]}, "obstacles": [{"rect": [10, 0, 15, 4]}, {"rect": [10, 6, 15, 10]}]}],
    "sources": [{"area": {"rect": [0, 0, 10, 10]}, "count": 180, "route": ["exit"]}],
    "targets": [{"id": "exit", "area": {"rect": [18, 0, 19, 10]}}]
}"#;

/// Runs the model, and shows `inspect` the situation of everybody who is about to step.
struct Inspected<F> {
    model: Stepping,
    inspect: F,
}

impl<F: FnMut(&Situation) + Send> Model for Inspected<F> {
    fn interval(&self) -> f64 {
        self.model.interval()
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        self.model.admit(slot, person, order);
    }

    fn direct(&mut self, slot: u32, order: Order) {
        self.model.direct(slot, order);
    }

    fn remove(&mut self, slot: u32) {
        self.model.remove(slot);
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.model.set_speed(slot, speed);
    }

    fn set_influences(&mut self, _: &[passus_engine::SocialInfluence]) {}

    fn set_bystanders(&mut self, bodies: &[Person]) {
        self.model.set_bystanders(bodies);
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        let walkers = &self.model.floors[0].walkers;
        let mut neighbourhood = Neighbourhood::default();
        neighbourhood.begin(None, 0.0);
        walkers
            .iter()
            .zip(0..)
            .for_each(|(walker, index)| neighbourhood.grid.add(index, walker.position, walker.radius));
        neighbourhood.grid.sort();
        for rank in (0..walkers.len()).filter(|&rank| neighbourhood.walker(rank, walkers).next_step <= until) {
            (self.inspect)(&Situation::new(&self.model.rules, &neighbourhood, walkers, rank));
        }
        self.model.advance(until, footfalls);
    }
}

/// One value for each step of a run through the bottleneck.
fn for_each_step<T: Send + 'static>(
    preset: &str,
    mut judge: impl FnMut(&Situation, &Parameters) -> T + Send + 'static,
) -> Vec<T> {
    let mut document = Document::new(BOTTLENECK.into(), Path::new(""));
    document.set("model.preset", preset);
    let (world, parameters) = prepare(&kind(), &document);
    let (world, parameters) = (Arc::new(world), read_parameters(parameters));
    let execution = Execution::new(1, Vectors::available()[0]).unwrap();
    let model = Stepping::new(OptimalSteps::boxed(parameters), world.clone(), execution);
    let values = Arc::new(Mutex::new(Vec::new()));
    let sink = values.clone();
    let inspect = move |situation: &Situation| sink.lock().unwrap().push(judge(situation, &parameters));
    let mut simulation = Simulation::new(world, Box::new(Inspected { model, inspect }));
    while simulation.ending().is_none() {
        simulation.advance();
    }
    std::mem::take(&mut values.lock().unwrap())
}

#[test]
fn the_exact_costs_have_their_hand_worked_values() {
    let papers = presets::SIVERS_WEIDMANN;
    // 50·exp(4 / (0.25 − 1)), and nothing from intimate space.
    assert!((person_cost(&papers, 0.7, 0.2, 0.4) - 0.241_398).abs() < 1e-6);
    // 50·exp(4 / ((0.455/1.4)² − 1)) + (50/1.2)·exp(4 / (0.49 − 1)) = 0.571 + 0.0164.
    assert!((person_cost(&papers, 0.455, 0.2, 0.4) - 0.5873).abs() < 1e-3);
    assert_eq!(person_cost(&papers, 1.4, 0.2, 0.4), 0.0);
    // 6·exp(2 / (0.25 − 1)).
    assert!((wall_cost(&papers, 0.4, 0.2) - 0.416_901).abs() < 1e-6);
}

/// Gives the x, the y and the cost of the footfalls near some wishes.
struct Evaluation<'a>(&'a Situation<'a>, &'a Parameters, [Point; 16]);

impl Kernel for Evaluation<'_> {
    type Output = [[f64; 16]; 3];

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (Self(situation, parameters, wishes), mut gathered) = (self, Gathered::default());
        let cost = VectorCost::<false>::new(simd, situation, parameters, &mut 0.0, &mut gathered);
        let [x, y] = [0, 1].map(|axis| f32x16::from_fn(simd, |lane| wishes[lane][axis] as f32));
        let mut steps = [Points { x, y }];
        let [costs] = cost.evaluate(simd, &mut steps, cost.people);
        [steps[0].x, steps[0].y, costs].map(|lanes| lanes.to_array().map(f64::from))
    }
}

#[test]
fn the_vector_cost_is_the_exact_cost() {
    for preset in ["standard", "sivers-weidmann", "seitz-2012", "seitz-2015"] {
        let mut random = Random::new(1, 0, "test");
        let errors = for_each_step(preset, move |situation, parameters| {
            let (exact, stride) = (ExactCost::new(situation, parameters), f64::from(situation.stride));
            let wishes: [Point; 16] = std::array::from_fn(|_| random_turn(&mut random) * random.uniform() * stride);
            let [xs, ys, costs] = situation.rules.vectors.run(Evaluation(situation, parameters, wishes));
            let error = |lane: usize| {
                let step = Point::new(xs[lane], ys[lane]);
                let is_allowed = |step: Point| exact.at(step) < FORBIDDEN && step.length() <= stride;
                // The two may differ on what is allowed, but only by rounding.
                let nearby =
                    [Point::ZERO, Point::X, Point::Y, -Point::X, -Point::Y].map(|shift| step + shift * MARGIN / 2.0);
                match nearby.into_iter().filter(|&step| is_allowed(step)).count() {
                    0 if costs[lane].is_infinite() => 0.0,
                    1..5 => 0.0,
                    // The exponential cost jumps where it is cut off.
                    _ => nearby
                        .map(|step| (exact.at(step) - costs[lane]).abs())
                        .into_iter()
                        .fold(f64::INFINITY, f64::min),
                }
            };
            (0..16).map(error).fold(0.0, f64::max)
        });
        let worst = errors.iter().copied().fold(0.0, f64::max);
        assert!(errors.len() > 5000 && worst < 0.008, "{preset}: {worst} in {} steps", errors.len());
    }
}

#[test]
fn the_tuned_search_is_as_good_as_the_reference_in_97_percent_of_steps() {
    for preset in ["standard", "sivers-weidmann"] {
        let (mut search, mut random) = (TunedSearch::default(), Random::new(1, 0, "test"));
        let excesses = for_each_step(preset, move |situation, parameters| {
            let turn = random_turn(&mut random);
            let tuned = search.search(situation, parameters, turn, &mut 0.0);
            let cost = ExactCost::new(situation, parameters);
            cost.at(tuned) - cost.at(reference_step(situation, parameters, turn))
        });
        let percent =
            |counts: fn(&&f64) -> bool| 100.0 * excesses.iter().filter(counts).count() as f64 / excesses.len() as f64;
        let (as_good, better) = (percent(|&&excess| excess <= 0.01), percent(|&&excess| excess < -0.01));
        println!("{preset}: as good in {as_good:.1}% of {} steps, and better in {better:.1}%", excesses.len());
        assert!(as_good >= 97.0);
    }
}
