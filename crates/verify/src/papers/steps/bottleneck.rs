use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{Room, shorter_steps};
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "steps/bottleneck",
    title: "Steps and density before a bottleneck",
    source: "Von Sivers and Köster 2015, section 4.2 and figures 5 and 6",
    method: "180 people leave by a corridor 1.4 m wide and 4 m long, on 10 seeds: under sivers-bottleneck with the \
        circle and with the disc (tuned search), and under sivers-queue. Steps count if they are taken within 3 m \
        before the entrance. Density is averaged over the seeds and over 10 s, in five squares of 1 m on the \
        corridor's axis. The densest square and time count.",
    assumed: "People start in a room of 10 m by 10 m right before the corridor. The circle has 50 points. The \
        comparison of circle and disc uses the corridor that the paper gives for the queueing set.",
    run,
};

const SEEDS: u64 = 10;
/// How far the squares' middles are before the entrance.
const DISTANCES: [f64; 5] = [0.5, 1.0, 1.5, 2.0, 2.5];
/// The middles of the times of measuring.
const TIMES: [f64; 8] = [5.0, 15.0, 25.0, 35.0, 45.0, 55.0, 65.0, 75.0];

fn scenario(preset: &str, search: &str) -> Value {
    let mut scenario =
        Room { width: 1.4, length: 4.0, ..Room::USUAL }.under(json!({"preset": preset, "search": search}));
    let square = |distance: f64, time: f64| {
        let area = json!({"rect": [-distance - 0.5, -0.5, 0.5 - distance, 0.5]});
        json!({"id": format!("{distance} m, {time} s"), "area": area, "during": [time - 5.0, time + 5.0]})
    };
    scenario["measurements"]["areas"] =
        TIMES.map(|time| DISTANCES.map(|distance| square(distance, time))).concat().into();
    scenario
}

struct Front {
    step_length: f64,
    /// At each time, in the densest square.
    densities: [f64; TIMES.len()],
}

impl Front {
    fn of(scenario: &Value) -> Self {
        let runs = Trial::each(scenario, SEEDS, |trial| {
            let before = trial.steps().filter(|step| step.from.x < 0.0 && step.from.length() < 3.0);
            (mean(before.map(|step| step.length()).filter(|&length| length > 0.0)), trial.areas)
        });
        let density = |area: usize| mean(runs.iter().map(|(_, areas)| areas[area].density.unwrap_or(0.0)));
        let densest =
            |time: usize| (0..DISTANCES.len()).map(|k| density(time * DISTANCES.len() + k)).fold(0.0, f64::max);
        Self { step_length: mean(runs.iter().map(|(length, _)| *length)), densities: std::array::from_fn(densest) }
    }

    fn highest_density(&self) -> f64 {
        self.densities.into_iter().fold(0.0, f64::max)
    }
}

fn run() -> Outcome {
    let names = ["Circle", "Disc", "Queueing set"];
    let scenarios = [("sivers-bottleneck", "circle"), ("sivers-bottleneck", "tuned"), ("sivers-queue", "tuned")]
        .map(|(preset, search)| scenario(preset, search));
    let fronts = scenarios.each_ref().map(Front::of);
    let [circle, disc, queue] = &fronts;
    let checks = vec![
        shorter_steps(
            "shorter-steps",
            "Steps before the entrance are shorter with the disc",
            disc.step_length,
            circle.step_length,
        ),
        Check::new(
            "higher-density",
            Kind::Trend,
            "The density there is higher with the disc, by at least 10%",
            format!("Disc {:.2} per m²; circle {:.2}", disc.highest_density(), circle.highest_density()),
            disc.highest_density() > 1.1 * circle.highest_density(),
        ),
        Check::about("queue-density", 5.0, "per m²", "with the queueing set", queue.highest_density()),
    ];
    let profile =
        |(name, front): (&str, &Front)| Curve::ours(name, TIMES.into_iter().zip(front.densities).map(<[f64; 2]>::from));
    let mut curves: Vec<_> = names.into_iter().zip(&fronts).map(profile).collect();
    curves.push(Curve::published("Paper's highest", [[0.0, 5.0], [80.0, 5.0]]));
    let snapshot = |(name, scenario): (&str, &Value)| Figure::Snapshot(name.into(), Trial::run(scenario, 1), 30.0);
    let mut figures: Vec<_> = names.into_iter().zip(&scenarios).map(snapshot).collect();
    figures.push(Figure::plot("Density before the entrance", "Time (s)", "Density (people/m²)", curves));
    Outcome { checks, figures, scenario: scenario("sivers-queue", "tuned") }
}
