//! The model's parameters. The comments on them become the schema's descriptions.

use passus_modelling::Reviewed;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Parameters {
    /// The form of the repulsion.
    pub repulsion: Repulsion,
    /// τ, the time in which people take on the velocity that they want, in s. Less pushes harder.
    #[schemars(range(min = 0.05, max = 5))]
    pub relaxation_time: f64,
    /// The strength of the repulsion from people, in m/s².
    #[schemars(range(min = 0, max = 1000))]
    pub people_strength: f64,
    /// The distance over which it falls to 1/e, in m.
    #[schemars(range(min = 0.01, max = 5))]
    pub people_range: f64,
    /// λ, the share of it that somebody right behind has. 1 is the same all round.
    #[schemars(range(min = 0, max = 1))]
    pub people_anisotropy: f64,
    /// The strength of the repulsion from walls, in m/s².
    #[schemars(range(min = 0, max = 1000))]
    pub obstacle_strength: f64,
    /// The distance over which it falls to 1/e, in m.
    #[schemars(range(min = 0.01, max = 5))]
    pub obstacle_range: f64,
    /// λ for walls.
    #[schemars(range(min = 0, max = 1))]
    pub obstacle_anisotropy: f64,
    /// Δt of the elliptical form: how far ahead relative motion is followed, in s.
    #[schemars(range(min = 0, max = 5))]
    pub look_ahead: f64,
    /// The strength of the split form's braking, in m/s².
    #[schemars(range(min = 0, max = 100))]
    pub braking_strength: f64,
    /// How fast it falls with the angle's square, in m/s.
    #[schemars(range(min = 0, max = 100))]
    pub braking_focus: f64,
    /// How fast it falls with distance, in 1/m.
    #[schemars(range(min = 0, max = 100))]
    pub braking_decay: f64,
    /// The strength of the split form's evading, in m/s².
    #[schemars(range(min = 0, max = 100))]
    pub evading_strength: f64,
    /// How fast it falls with the angle, in m/s.
    #[schemars(range(min = 0, max = 100))]
    pub evading_focus: f64,
    /// How fast it falls with distance, in 1/m.
    #[schemars(range(min = 0, max = 100))]
    pub evading_decay: f64,
    /// Whether bodies that touch push and rub each other. Without it they overlap in a crowd.
    pub contact: bool,
    /// The acceleration for each metre of overlap, in 1/s².
    #[schemars(range(min = 0, max = 100_000))]
    pub contact_stiffness: f64,
    /// The same for each m/s of sliding, in 1/(m s).
    #[schemars(range(min = 0, max = 100_000))]
    pub contact_friction: f64,
    /// People and walls further than this have no effect, in m.
    #[schemars(range(min = 0.5, max = 10))]
    pub reach: f64,
    /// Nobody moves faster than this many times their free speed.
    #[schemars(range(min = 1, max = 3))]
    pub top_speed: f64,
    /// Of the integration, in s.
    #[schemars(range(min = 0.001, max = 1))]
    pub time_step: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Repulsion {
    /// By distance alone: Seer's A.
    Circular,
    /// By distance and relative velocity: Seer's B.
    Elliptical,
    /// Into braking and evading: Seer's C.
    Split,
}

impl Reviewed for Parameters {
    fn why_unused(&self, key: &str) -> Option<&'static str> {
        let is_split = self.repulsion == Repulsion::Split;
        match key.split('_').next()? {
            "people" | "obstacle" if is_split => Some("the repulsion is \"split\""),
            "braking" | "evading" if !is_split => Some("the repulsion is not \"split\""),
            "look" if self.repulsion != Repulsion::Elliptical => Some("the repulsion is not \"elliptical\""),
            "contact" if key != "contact" && !self.contact => Some("\"contact\" is off"),
            _ => None,
        }
    }

    fn doubts(&self) -> Vec<[&'static str; 3]> {
        let is_stiff = self.contact && 2.0 * self.contact_stiffness * self.time_step * self.time_step > 2.0;
        let doubt = [
            "time_step",
            "the time step is too long for these forces, so people will quiver and flows will be wrong",
            "lower it",
        ];
        (is_stiff || self.time_step > self.relaxation_time).then_some(doubt).into_iter().collect()
    }
}
