use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{listed, target};
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "social/crossing",
    title: "Groups at a crossing",
    source: "Seitz 2016, section 7.2.1 and figure 7.4",
    method: "Two streams of 336 people cross: alone, in groups of two to four, and in large groups of 14 and of 24, on 20 \
        seeds each. The jam is measured by how much longer people take on average than when only one stream is there, so \
        that a group's own slowness does not count. A wait for room at the start counts.",
    assumed: "The thesis shows a picture from an automaton, and no figures. Our roads are 5 m wide and 45 m long. Each stream \
        brings 1.4 or 3 people a second, in groups that come at random. Everybody has a free speed of 1.34 m/s.",
    run,
};

const SEEDS: u64 = 20;
/// Each with the mean size.
const CROWDS: [(&str, u32); 4] = [("Alone", 1), ("Two to four", 3), ("Groups of 14", 14), ("Groups of 24", 24)];

fn scenario(model: &str, size: u32, rate: f64, streams: usize) -> Value {
    let groups = (size > 1).then(|| json!({"sizes": {"2": 1, "3": 1, "4": 1}, "large": (size > 4).then_some(size)}));
    let source = |(rect, to): ([f64; 4], &str)| json!({"area": {"rect": rect}, "count": 336, "rate": rate, "arrivals": "poisson", "groups": groups, "route": [to]});
    let sources = [([0.0, 20.0, 6.0, 25.0], "east"), ([20.0, 0.0, 25.0, 6.0], "north")].map(source);
    json!({
        "model": {"type": model},
        "populations": {"default": {"speed": 1.34}},
        "floors": [{"walkable": rects([[0.0, 20.0, 45.0, 25.0], [20.0, 0.0, 25.0, 45.0]])}],
        "sources": sources[..streams],
        "targets": [target("east", [44.2, 20.0, 45.0, 25.0]), target("north", [20.0, 44.2, 25.0, 45.0])],
    })
}

/// Not a number if anybody got stuck.
fn mean_time(scenario: &Value) -> f64 {
    let of_run = |trial: Trial| {
        let sources = trial.world.layout.sources.iter();
        let due = mean(sources.flat_map(|source| (0..source.count).map(|number| source.schedule.due(number))));
        trial.egress_time.map_or(f64::NAN, |_| mean(trial.tally.arrivals.iter().copied()) - due)
    };
    mean(Trial::each(scenario, SEEDS, of_run))
}

fn run() -> Outcome {
    let (mut checks, mut curves) = (Vec::new(), Vec::new());
    for (id, model, name, rate) in [
        ("steps-light", "optimal-steps", "Optimal steps at 1.4", 1.4),
        ("steps-heavy", "optimal-steps", "Optimal steps at 3", 3.0),
        ("automaton-light", "counterflow-automaton", "Counterflow at 1.4", 1.4),
        ("automaton-heavy", "counterflow-automaton", "Counterflow at 3", 3.0),
    ] {
        let time = |size: u32, streams: usize| mean_time(&scenario(model, size, rate, streams));
        let delays = CROWDS.map(|(_, size)| time(size, 2) - time(size, 1));
        let measured = listed(CROWDS.iter().zip(delays).map(|((name, _), delay)| format!("{name} {delay:.2} s")));
        let expected = format!("{name} a second: the larger the groups, the more the crossing holds people up");
        let kind = match model {
            "optimal-steps" => Kind::Own("The thesis ran this with an automaton only"),
            _ => Kind::Trend,
        };
        checks.push(Check::new(id, kind, &expected, measured, delays.is_sorted_by(|a, b| a < b)));
        curves.push(Curve::ours(name, CROWDS.iter().zip(delays).map(|((_, size), delay)| [f64::from(*size), delay])));
    }
    let picture = |(name, size): (&str, u32)| {
        let trial = Trial::run(&scenario("optimal-steps", size, 1.4, 2), 1);
        let tracks = trial.tracks();
        let in_middle = |second: &u32| {
            let places = tracks.values().filter_map(|track| track.at(f64::from(*second)));
            places.filter(|place| (*place - 22.5).abs().max_element() < 2.5).count()
        };
        let fullest = (0..trial.end_time as u32).max_by_key(in_middle).unwrap_or(0);
        Figure::Groups(format!("{name}, at the fullest"), trial, vec![fullest.into()])
    };
    let plot = Figure::plot("Delay at the crossing", "People in a group", "Mean delay (s)", curves);
    let figures = CROWDS.map(picture).into_iter().chain([plot]).collect();
    Outcome { checks, figures, scenario: scenario("optimal-steps", 14, 1.4, 2) }
}
