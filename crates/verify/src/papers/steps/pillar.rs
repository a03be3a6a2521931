use passus_geometry::Segment;
use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{exponential, shorter_steps};
use crate::experiment::{Check, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "steps/pillar",
    title: "A pillar in a narrow corridor",
    source: "Von Sivers and Köster 2013, figures 3 to 5",
    method: "Ten people pass a pillar, one after another and all at once, on 20 seeds. They search the circle, or the \
        disc by Nelder–Mead. A halt is a step that is let pass. Steps count if they begin within 1 m of the pillar's \
        middle, along the corridor.",
    assumed: "A corridor of 12 m by 1.7 m, a pillar of 0.8 m, 50 points on the circle, and the utilities of \
        seitz-2012. The gaps are 0.45 m. The paper's are exactly a body's 0.4 m, which rigid discs cannot enter.",
    run,
};

const SEEDS: u64 = 20;
const PEOPLE: u32 = 10;

fn scenario(search: &str, is_crowd: bool) -> Value {
    json!({
        "model": exponential(search),
        "floors": [{"walkable": {"rect": [-7, -0.85, 5, 0.85]}, "obstacles": [{"circle": {"center": [0, 0], "radius": 0.4}}]}],
        "sources": [{"area": {"rect": [-7, -0.85, -4, 0.85]}, "count": PEOPLE, "rate": (!is_crowd).then_some(0.05), "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [4.5, -0.85, 5, 0.85]}}],
    })
}

struct Passage {
    finished: u64,
    /// The mean of the steps that were taken.
    step_length: f64,
    /// For each person.
    halts: f64,
}

fn passage(scenario: &Value) -> Passage {
    let near = |step: Segment| (step.from.x.abs() < 1.0).then(|| step.length());
    let runs =
        Trial::each(scenario, SEEDS, |trial| (trial.egress_time, trial.steps().filter_map(near).collect::<Vec<_>>()));
    let lengths = || runs.iter().flat_map(|(_, lengths)| lengths).copied();
    Passage {
        finished: runs.iter().filter(|(egress, _)| egress.is_some()).count() as u64,
        step_length: mean(lengths().filter(|&length| length > 0.0)),
        halts: lengths().filter(|&length| length == 0.0).count() as f64 / (SEEDS as f64 * f64::from(PEOPLE)),
    }
}

fn run() -> Outcome {
    let scenarios = [("circle", false), ("nelder-mead", false), ("circle", true), ("nelder-mead", true)]
        .map(|(search, is_crowd)| scenario(search, is_crowd));
    let [circle_alone, disc_alone, circle, disc] = scenarios.each_ref().map(passage);
    let finished = disc_alone.finished + disc.finished;
    let checks = vec![
        Check::new(
            "disc-passes",
            Kind::Own("We widened the paper's gaps so that a body can pass"),
            "With the disc, everybody passes",
            format!("In {finished} of {} runs", 2 * SEEDS),
            finished == 2 * SEEDS,
        ),
        shorter_steps(
            "short-steps-in-crowd",
            "In a crowd, people take shorter steps at the pillar with the disc",
            disc.step_length,
            circle.step_length,
        ),
        shorter_steps(
            "short-steps-alone",
            "Alone, people take shorter steps at the pillar with the disc",
            disc_alone.step_length,
            circle_alone.step_length,
        ),
        Check::new(
            "circle-hesitates",
            Kind::Trend,
            "In a crowd, people halt at the pillar with the circle, at least twice as often as with the disc",
            format!("Circle {:.2} halts a person; disc {:.2}", circle.halts, disc.halts),
            circle.halts > 0.0 && circle.halts >= 2.0 * disc.halts,
        ),
    ];
    let titles = [
        "The circle, one after another",
        "The disc, one after another",
        "The circle, all at once",
        "The disc, all at once",
    ];
    let trails = |(title, scenario): (&str, &Value)| Figure::Trails(title.into(), Trial::run(scenario, 1));
    let figures = titles.into_iter().zip(&scenarios).map(trails).collect();
    Outcome { checks, figures, scenario: scenario("nelder-mead", true) }
}
