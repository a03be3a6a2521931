use passus_measure::weidmann;
use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::listed;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "steps/speed-density",
    title: "Speed against density",
    source: "Von Sivers and Köster 2015, figure 4, and 2013, figure 6",
    method: "An endless corridor of 30 m by 4 m holds 0.5, 1, 2, 3, 4 or 5 people per m², on 10 seeds. The speed is \
        their advance from 60 to 120 s. The disc has the tuned search. The authors fitted both presets to these curves.",
    assumed: "The time of measuring, and 50 points on the circle, with the preset sivers-weidmann.",
    run,
};

const SEEDS: u64 = 10;
const DENSITIES: [f64; 6] = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0];
/// In m/s. Weidmann's curve is just below it at 5 per m².
const STANDSTILL: f64 = 0.05;

fn scenario(preset: &str, search: &str, density: f64) -> Value {
    let corridor = json!({"rect": [0, 0, 30, 4]});
    json!({
        "duration": 120,
        "model": {"preset": preset, "search": search},
        "floors": [{"walkable": corridor, "periodic": "x"}],
        "sources": [{"area": corridor, "count": (120.0 * density) as u32, "heading": "+x"}],
        "measurements": {"areas": [{"id": "all", "area": corridor, "during": [60, 120]}]},
    })
}

fn speeds(preset: &str, search: &str) -> [f64; 6] {
    let speed = |trial: Trial| trial.areas[0].speed.unwrap_or(f64::NAN);
    DENSITIES.map(|density| mean(Trial::each(&scenario(preset, search, density), SEEDS, speed)))
}

fn run() -> Outcome {
    let [disc, hankin, circle] =
        [("sivers-weidmann", "tuned"), ("sivers-hankin", "tuned"), ("sivers-weidmann", "circle")]
            .map(|(preset, search)| speeds(preset, search));
    let errors = DENSITIES.into_iter().zip(disc).map(|(density, speed)| speed - weidmann(density));
    let error = mean(errors.map(|error| error * error)).sqrt();
    let standstill = |speeds: [f64; 6]| DENSITIES.into_iter().zip(speeds).find(|(_, speed)| *speed < STANDSTILL);
    let [circle_stops, disc_stops] = [circle, disc].map(|speeds| standstill(speeds).map(|(density, _)| density));
    let stop = |density: Option<f64>| density.map_or("never".into(), |density| format!("from {density} per m²"));
    let checks = vec![
        Check::new(
            "weidmann",
            Kind::Own("The papers give no error, and we chose the bound with our result at hand"),
            "The Weidmann set follows his curve, with a root mean square error of at most 0.11 m/s",
            format!("{error:.3} m/s"),
            error <= 0.11,
        ),
        Check::not_checkable(
            "hankin",
            "We lack that curve's figures",
            "The Hankin set follows Hankin and Wright's curve",
            listed(DENSITIES.into_iter().zip(hankin).map(|(density, speed)| format!("{speed:.2} m/s at {density}")))
                + " per m²",
        ),
        Check::new(
            "circle-standstill",
            Kind::Trend,
            "With the circle the crowd stands (under 0.05 m/s) before 5 per m², and sooner than with the disc",
            format!("Circle {}; disc {}", stop(circle_stops), stop(disc_stops)),
            circle_stops.is_some_and(|own| own < 5.0 && disc_stops.is_none_or(|other| own < other))
                && error.is_finite(),
        ),
    ];
    let curve = |name, speeds: [f64; 6]| Curve::ours(name, DENSITIES.into_iter().zip(speeds).map(<[f64; 2]>::from));
    let curves = vec![
        curve("Weidmann set", disc),
        curve("Hankin set", hankin),
        curve("Weidmann set, circle", circle),
        Curve::published("Weidmann's curve", (1..=54).map(|k| f64::from(k) / 10.0).map(|x| [x, weidmann(x)])),
    ];
    let figures = vec![Figure::plot("Speed against density", "Density (people/m²)", "Speed (m/s)", curves)];
    Outcome { checks, figures, scenario: scenario("sivers-weidmann", "tuned", 2.0) }
}
