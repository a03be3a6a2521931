//! The model's parameters. The comments on them become the schema's descriptions.

use passus_modelling::Reviewed;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// kS, the weight of coming one cell nearer to the goal. Less wanders more.
    #[schemars(range(min = 0, max = 10_000))]
    pub static_weight: f64,
    /// kD, the weight of each trace that others have left in a cell. More herds.
    #[schemars(range(min = 0, max = 10_000))]
    pub dynamic_weight: f64,
    /// γ, the chance that a trace moves to a neighbouring cell in one step.
    #[schemars(range(min = 0, max = 1))]
    pub diffusion: f64,
    /// δ, the chance that it vanishes.
    #[schemars(range(min = 0.001, max = 1))]
    pub decay: f64,
    /// μ, the chance that nobody moves when several want one cell. More slows doors.
    #[schemars(range(min = 0, max = 0.99))]
    pub friction: f64,
    /// Whether each person steps as often as their own speed allows. Otherwise all step together, at the mean speed.
    pub individual_speeds: bool,
}

impl Reviewed for Parameters {}
