//! The Optimal Steps Model: the next footfall is the cheapest point that a search finds
//! (Seitz 2016, chapter 4; von Sivers and Köster 2013, 2015).

mod anticipation;
mod brent;
mod decision;
mod exact_cost;
mod field_window;
mod following;
mod grid_search;
mod nelder_mead;
mod parameters;
mod people;
mod presets;
mod right_of_way;
mod social_costs;
#[cfg(test)]
mod tests;
mod tuned_search;
mod utility;
mod vector_cost;

use passus_modelling::{Build, Kind, read_parameters};
use serde_json::Value;

use crate::locomotion::decision::DecisionRule;
use crate::locomotion::gait;
use crate::locomotion::model::Stepping;
use decision::OptimalSteps;
use parameters::Parameters;

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build =
        |parameters, world, execution| Box::new(Stepping::new(decision_rule(parameters), world, execution.clone()));
    Kind {
        fitted: &[
            "personal_strength",
            "personal_distance",
            "intimate_moderation",
            "intimate_distance",
            "compact_strength",
            "compact_reach",
            "compact_wall_strength",
            "compact_wall_reach",
            "exponential_strength",
            "exponential_decay",
            "exponential_power",
            "exponential_reach",
            "exponential_wall_strength",
            "exponential_wall_decay",
            "exponential_wall_power",
            "exponential_wall_reach",
        ],
        review_for: gait::review_for,
        shared_keys: Some("stepping"),
        ..Kind::new::<Parameters>("optimal-steps", presets::all, build)
    }
}

pub(crate) fn decision_rule(parameters: Value) -> Box<dyn DecisionRule> {
    OptimalSteps::boxed(read_parameters(parameters))
}
