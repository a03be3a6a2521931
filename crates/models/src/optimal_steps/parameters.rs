//! The model's parameters and presets. The comments here become the schema's descriptions.

use passus_scenario::{Population, Quantity};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Preset;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// μ, the strength of personal space. More keeps people further apart and slows crowds.
    #[schemars(range(min = 0, max = 10_000))]
    pub personal_strength: f64,
    /// δper, how far personal space reaches beyond the body, in m.
    #[schemars(range(min = 0, max = 2.5))]
    pub personal_distance: f64,
    /// a. Intimate space has the strength μ/a, so more lets dense crowds pack closer.
    #[schemars(range(min = 0.01, max = 1000))]
    pub intimate_moderation: f64,
    /// δint, how far intimate space reaches beyond the body, in m.
    #[schemars(range(min = 0, max = 2.5))]
    pub intimate_distance: f64,
    /// b. More makes the edge of intimate space sharper.
    #[schemars(range(min = 1, max = 8))]
    pub intimate_sharpness: u32,
    /// μo, the strength of wall avoidance. More narrows the used width of doors.
    #[schemars(range(min = 0, max = 1000))]
    pub wall_strength: f64,
    /// δo, the distance from a person's centre within which a wall repels, in m.
    #[schemars(range(min = 0.01, max = 2.5))]
    pub wall_distance: f64,
    /// The longest step at a free speed of zero, in m.
    #[schemars(range(min = 0.2, max = 1))]
    pub stride_base: f64,
    /// How much the longest step grows with the free speed, in m for each m/s.
    #[schemars(range(min = 0, max = 0.4))]
    pub stride_per_speed: f64,
    /// The standard deviation of the longest step between people, in m. It is cut at three deviations.
    #[schemars(range(min = 0, max = 0.05))]
    pub stride_sd: f64,
    /// How much longer a step may be than the headway of the one before, in m. Less slows the start from a queue, and so the flow through thin doors. 10 is no limit.
    #[schemars(range(min = 0.1, max = 10))]
    pub stride_growth: f64,
    /// Whether somebody held up at the head of a queue disregards personal space for a step. Without it, crowds can lock at doors.
    pub right_of_way: bool,
    /// Whether two people who block each other's way may change places. Without it, dense counterflow stops.
    pub swapping: bool,
    /// How the best footfall is found.
    pub search: Search,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Search {
    /// A grid on the disc, refined around its best points, with vector instructions.
    Tuned,
    /// The papers' five-start Nelder–Mead on the exact formulas. It is the reference, and far slower.
    NelderMead,
}

/// Von Sivers and Köster 2015, tables 1 and 2, column 2. The stride is from Seitz and Köster 2012.
pub const SIVERS_WEIDMANN: Parameters = Parameters {
    personal_strength: 50.0,
    personal_distance: 1.2,
    intimate_moderation: 1.2,
    intimate_distance: 0.45,
    intimate_sharpness: 1,
    wall_strength: 6.0,
    wall_distance: 0.8,
    stride_base: 0.4625,
    stride_per_speed: 0.2345,
    stride_sd: 0.036,
    stride_growth: 10.0,
    right_of_way: false,
    swapping: false,
    search: Search::Tuned,
};

/// Fitted to Weidmann's curve, and to stay below the laboratory's door flows (docs/validation.md).
const STANDARD: Parameters = Parameters {
    personal_strength: 26.0,
    personal_distance: 1.38,
    intimate_moderation: 2.2,
    intimate_distance: 0.55,
    intimate_sharpness: 5,
    wall_strength: 7.5,
    wall_distance: 0.5,
    stride_growth: 0.28,
    right_of_way: true,
    swapping: true,
    ..SIVERS_WEIDMANN
};

pub(crate) fn presets() -> Vec<Preset> {
    let population = Population {
        speed: Some(Quantity::Normal { mean: 1.34, sd: 0.26, min: Some(0.5), max: Some(2.2) }),
        radius: Some(Quantity::Fixed(0.2)),
    };
    let preset = |(name, parameters)| Preset {
        name,
        parameters: serde_json::to_value(parameters).expect("parameters are plain data"),
        population: population.clone(),
    };
    [("standard", STANDARD), ("sivers-weidmann", SIVERS_WEIDMANN)].map(preset).into()
}

impl Parameters {
    /// The radius of the step disc, for somebody `deviations` from the mean at their speed.
    pub fn stride(&self, speed: f64, deviations: f64) -> f64 {
        self.stride_base + self.stride_per_speed * speed + self.stride_sd * deviations.clamp(-3.0, 3.0)
    }
}
