//! The published sets of parameters, which stay as they are, and our own.

use passus_modelling::Preset;
use passus_scenario::{FieldKind, Population, Quantity};

use super::parameters::{Parameters, Search, Utility};
use crate::locomotion::gait::{Gait, Update};

/// Von Sivers and Köster 2015, tables 1 and 2, column 2. The other utilities' values are those of
/// Seer 2015, section 3.1.4, and Seitz 2016, section 4.1.1.
pub const SIVERS_WEIDMANN: Parameters = Parameters {
    utility: Utility::PersonalSpace,
    personal_strength: 50.0,
    personal_distance: 1.2,
    intimate_moderation: 1.2,
    intimate_distance: 0.45,
    intimate_sharpness: 1,
    wall_strength: 6.0,
    wall_distance: 0.8,
    compact_strength: 1.05,
    compact_reach: 0.33,
    compact_wall_strength: 2.0,
    compact_wall_reach: 0.65,
    compact_wall_spread: 0.2,
    compact_from_centres: false,
    exponential_strength: 0.4,
    exponential_reach: 1.0,
    exponential_decay: 1.0,
    exponential_power: 0.2,
    exponential_wall_strength: 0.2,
    exponential_wall_reach: 6.0,
    exponential_wall_decay: 3.0,
    exponential_wall_power: 2.0,
    search: Search::Tuned,
    grid_points: 50,
    grid_rings: 0,
    grid_turning: true,
    shortest_step: 0.0,
    turning_limit: false,
    right_of_way: false,
    swapping: false,
    stride_recovery: 1.0,
    single_file_gap: 0.0,
    time_gap: 0.0,
    time_gap_focus: 2.0,
    anticipation: 0.0,
    keep_right: 0.0,
    gait: Gait::PUBLISHED,
};

const fn sivers(personal_strength: f64, intimate_moderation: f64, intimate_sharpness: u32) -> Parameters {
    Parameters { personal_strength, intimate_moderation, intimate_sharpness, ..SIVERS_WEIDMANN }
}

/// The values of Seitz and Köster 2012.
pub const SEITZ_2012: Parameters = Parameters {
    utility: Utility::Exponential,
    search: Search::Circle,
    gait: Gait { update: Update::Sequential, slowdown: true, ..Gait::PUBLISHED },
    ..SIVERS_WEIDMANN
};

/// Seitz, Dietrich and Köster 2015, which is Seer's OSM B.
pub const SEITZ_2015: Parameters =
    Parameters { utility: Utility::Compact, search: Search::Rings, turning_limit: true, ..SIVERS_WEIDMANN };

/// Fitted to Weidmann's curve, and to stay below the laboratory's door flows (docs/validation.md).
const STANDARD: Parameters = Parameters {
    personal_distance: 1.38,
    intimate_distance: 0.55,
    wall_strength: 7.5,
    wall_distance: 0.5,
    single_file_gap: 0.8,
    right_of_way: true,
    swapping: true,
    gait: Gait { stride_growth: 0.28, ..Gait::PUBLISHED },
    ..sivers(26.0, 2.2, 5)
};

/// Fitted to Jülich's laboratory runs by examples/laboratory/study.json (docs/validation.md).
const LABORATORY: Parameters = Parameters {
    personal_distance: 1.665,
    intimate_distance: 0.555,
    wall_strength: 15.8,
    wall_distance: 0.333,
    right_of_way: true,
    swapping: true,
    stride_recovery: 0.6021,
    single_file_gap: 1.0,
    time_gap: 0.62,
    anticipation: 1.08,
    keep_right: 0.8,
    ..sivers(13.48, 0.717, 2)
};

pub(crate) fn all() -> Vec<Preset> {
    let (usual, fast) = (Preset::walking_at(1.34), Preset::walking_at(1.62));
    let soldiers =
        Population { radius: Some(Quantity::Fixed(0.22)), field: Some(FieldKind::Queueing), ..Preset::walking_at(1.2) };
    let speed = Quantity::Normal { mean: 1.398, sd: 0.15, min: Some(0.5), max: Some(2.2) };
    let students = Population { speed: Some(speed), radius: Some(Quantity::Fixed(0.185)), ..Population::default() };
    vec![
        Preset::new("standard", STANDARD, &usual),
        Preset::new("laboratory", LABORATORY, &students),
        Preset::new("sivers-weidmann", SIVERS_WEIDMANN, &usual),
        Preset::new("sivers-hankin", sivers(30.0, 2.0, 4), &fast),
        Preset::new("sivers-bottleneck", sivers(30.0, 6.0, 4), &fast),
        Preset::new("sivers-queue", sivers(5.0, 1.0, 1), &soldiers),
        Preset::new("seitz-2012", SEITZ_2012, &usual),
        Preset::new("seitz-2015", SEITZ_2015, &usual),
    ]
}
