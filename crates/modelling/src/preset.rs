//! Named sets of parameters, each with the people that it is meant for.

use passus_scenario::{Population, Quantity};
use serde::Serialize;
use serde_json::Value;

pub struct Preset {
    pub name: String,
    pub parameters: Value,
    pub population: Population,
}

impl Preset {
    pub fn new(name: &str, parameters: impl Serialize, population: &Population) -> Self {
        Self {
            name: name.into(),
            parameters: serde_json::to_value(parameters).expect("parameters are plain data"),
            population: population.clone(),
        }
    }

    /// The rows of one of Seer's tables 6.2 to 6.6: the defaults, then the fits to the fundamental diagram, the walking
    /// times and the trajectories of his first experiment, and of his second.
    pub fn of_seer(name: &str, rows: [impl Serialize; 7]) -> [Self; 7] {
        let mut fits = ["", "-fd-1", "-wt-1", "-ts-1", "-fd-2", "-wt-2", "-ts-2"].into_iter();
        rows.map(|row| Self::new(&format!("{name}{}", fits.next().unwrap_or_default()), row, &Self::walking_at(1.34)))
    }

    /// The papers' people, with this mean free speed.
    pub fn walking_at(mean: f64) -> Population {
        let speed = Quantity::Normal { mean, sd: 0.26, min: Some(0.5), max: Some(2.2) };
        Population { speed: Some(speed), radius: Some(Quantity::Fixed(0.2)), ..Population::default() }
    }
}
