use passus_scenario::Random;
use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{listed, target};
use crate::experiment::{Check, Experiment, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "social/search",
    title: "Searching a building",
    source: "Seitz 2016, introduction to chapter 7",
    method: "One person searches all twelve rooms of a floor and then leaves, from 50 random places in its corridors. The \
        length is that of their trajectory.",
    assumed: "The thesis names the three strategies and gives neither a plan nor results. Our floor has two corridors that \
        cross, with rooms of 4 m by 4 m along them.",
    run,
};

const SEEDS: u64 = 50;
/// The middle of each room, and the way from it to its corridor.
const ROOMS: [[f64; 4]; 12] = [
    [2.0, 3.2, 0.0, -1.0],
    [7.0, -3.2, 0.0, 1.0],
    [12.0, 3.2, 0.0, -1.0],
    [12.0, -3.2, 0.0, 1.0],
    [28.0, 3.2, 0.0, -1.0],
    [33.0, -3.2, 0.0, 1.0],
    [38.0, 3.2, 0.0, -1.0],
    [43.0, 3.2, 0.0, -1.0],
    [16.8, 8.0, 1.0, 0.0],
    [23.2, 12.0, -1.0, 0.0],
    [23.2, -7.0, -1.0, 0.0],
    [16.8, -10.0, 1.0, 0.0],
];

fn scenario(strategy: &str, seed: u64) -> Value {
    let square = |x: f64, y: f64, half: f64| [x - half, y - half, x + half, y + half];
    let rooms = ROOMS.iter().flat_map(|&[x, y, dx, dy]| [square(x, y, 2.0), square(x + 2.1 * dx, y + 2.1 * dy, 0.5)]);
    let ids: Vec<_> = (1..=ROOMS.len()).map(|number| format!("{number}")).collect();
    let targets = ids.iter().zip(ROOMS).map(|(id, [x, y, ..])| target(id, square(x, y, 0.3)));
    let start = [2.0 + 41.0 * Random::new(seed, 0, "start").uniform(), 0.0];
    json!({
        "floors": [{"walkable": rects(rooms.chain([[0.0, -1.0, 45.0, 1.0], [19.0, -14.0, 21.0, 14.0]]))}],
        "sources": [{"positions": [start], "route": [{"at": ids, "search": strategy}, "exit"]}],
        "targets": targets.chain([target("exit", [19.0, -14.0, 21.0, -13.5])]).collect::<Value>(),
    })
}

fn run() -> Outcome {
    let strategies = [("tour", "The shortest tour"), ("nearest", "The nearest room"), ("random", "A random order")];
    let lengths = strategies.map(|(strategy, _)| {
        let length = |seed: u64| {
            let trial = Trial::run(&scenario(strategy, seed), seed);
            let has_searched_all = trial.tally.waits_at.iter().all(|visits| visits.people == 1);
            if has_searched_all { trial.steps().map(|step| step.length()).sum() } else { f64::NAN }
        };
        mean((1..=SEEDS).map(length))
    });
    let checks = vec![Check::new(
        "order",
        Kind::Own("The thesis names the strategies and gives no results"),
        "Each room is visited once. The tour is shortest, the nearest room comes next, and a random order is longest",
        listed(strategies.iter().zip(lengths).map(|((_, name), length)| format!("{name} {length:.0} m"))),
        lengths.is_sorted_by(|a, b| a < b),
    )];
    let figures = strategies.map(|(strategy, name)| Figure::Trails(name.into(), Trial::run(&scenario(strategy, 1), 1)));
    Outcome { checks, figures: figures.into(), scenario: scenario("nearest", 1) }
}
