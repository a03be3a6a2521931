//! Cognitive heuristics: the next step follows from a few tests for collision (Seitz 2016, section 6.3.1).

mod parameters;
mod rules;
mod way;

use passus_modelling::{Build, Kind, Preset, read_parameters};
use serde_json::Value;

use crate::locomotion::decision::DecisionRule;
use crate::locomotion::gait::{self, Gait};
use crate::locomotion::model::Stepping;
use parameters::{Heuristic, Parameters, Steering};

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build =
        |parameters, world, execution| Box::new(Stepping::new(decision_rule(parameters), world, execution.clone()));
    Kind {
        fitted: &["clearance", "stride_base"],
        review_for: gait::review_for,
        shared_keys: Some("stepping"),
        ..Kind::new::<Parameters>("heuristics", presets, build)
    }
}

fn presets() -> Vec<Preset> {
    vec![Preset::new("standard", STANDARD, &Preset::walking_at(1.34))]
}

pub(crate) fn decision_rule(parameters: Value) -> Box<dyn DecisionRule> {
    Box::new(read_parameters::<Parameters>(parameters))
}

const STANDARD: Parameters = Parameters {
    heuristic: Heuristic::SidewaysEvasion,
    steering: Steering::Field,
    clearance: 0.01,
    follower_sight: 5.0,
    gait: Gait::PUBLISHED,
};
