//! The model's parameters. The comments on them become the schema's descriptions.

use passus_modelling::Reviewed;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// An area takes nobody more at this many people per m². Less makes queues longer.
    #[schemars(range(min = 2, max = 5.4))]
    pub full_density: f64,
    /// What an opening of the plan passes at most, in people per metre and second.
    #[schemars(range(min = 0.01, max = 5))]
    pub specific_flow: f64,
}

impl Reviewed for Parameters {}
