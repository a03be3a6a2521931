//! The model's parameters. The comments on them become the schema's descriptions.

use passus_modelling::Reviewed;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::locomotion::gait::Gait;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// What people do when their way is blocked. Each rule falls back on the one before it.
    pub heuristic: Heuristic,
    /// What the step ahead aims at.
    pub steering: Steering,
    /// The gap that a step keeps from other bodies, in m. More loosens and slows a crowd.
    #[schemars(range(min = 0.001, max = 0.25))]
    pub clearance: f64,
    /// How far ahead a follower looks for oncoming people and for a leader, in m.
    #[schemars(range(min = 1, max = 10))]
    pub follower_sight: f64,
    #[serde(flatten)]
    pub gait: Gait,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Heuristic {
    /// Wait until it is free.
    StepOrWait,
    /// Step past the body in the way, along a tangent.
    TangentialEvasion,
    /// Step to the side.
    SidewaysEvasion,
    /// If somebody is coming the other way, follow the nearest who goes one's own.
    Follower,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Steering {
    /// Down the travel-time field.
    Field,
    /// At the next corner of the shortest way, which takes no account of crowds.
    Waypoints,
}

impl Parameters {
    /// How far from a body's edge, or from a footfall's, other centres matter, beyond their radius.
    pub fn reach(&self) -> f64 {
        if self.heuristic == Heuristic::Follower { self.follower_sight } else { self.clearance }
    }
}

impl Reviewed for Parameters {
    fn why_unused(&self, key: &str) -> Option<&'static str> {
        let is_unused = key == "follower_sight" && self.heuristic != Heuristic::Follower;
        is_unused.then_some("the heuristic is not \"follower\"").or(self.gait.why_unused(key))
    }

    fn refusals(&self) -> Vec<[&'static str; 3]> {
        self.gait.refusals()
    }
}
