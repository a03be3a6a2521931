//! The model's parameters. The comments on them become the schema's descriptions.

use passus_modelling::Reviewed;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::cells::SIDE;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// τm, the time of one move of 0.4 m, in s.
    #[schemars(range(min = 0.1, max = 1))]
    pub time_step: f64,
    /// κF, the weight of coming one cell nearer to the goal. Less wanders more.
    #[schemars(range(min = 0, max = 40))]
    pub static_weight: f64,
    /// β of the conflict delay, in s. More slows crowds.
    #[schemars(range(min = 0, max = 10))]
    pub delay_coefficient: f64,
    /// γ, the power of the density in it.
    #[schemars(range(min = 0, max = 3))]
    pub delay_exponent: f64,
    /// d, how far around somebody people count for their density, in cells.
    #[schemars(range(min = 1, max = 5))]
    pub density_radius: u32,
    /// Which way τj/τm is rounded to the steps that a trace stays at least. Down lets more people through.
    pub trace_rounding: Rounding,
    /// Whether each person moves as often as their own speed allows. Otherwise all move once in a time step.
    pub individual_speeds: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub enum Rounding {
    Down,
    Up,
}

impl Reviewed for Parameters {}

impl Parameters {
    pub fn common_speed(&self) -> Option<f64> {
        (!self.individual_speeds).then_some(SIDE / self.time_step)
    }
}
