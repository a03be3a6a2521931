//! What all stepping models share: the stride, when steps are taken, and how they are carried out.
//! The comments here become the schema's descriptions.

use passus_modelling::ModelDomain;
use passus_scenario::{Layout, Problems};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Gait {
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
    /// Whether the stride follows the speed of the latest step instead of the free speed. It shortens steps in a crowd.
    pub stride_from_current_speed: bool,
    /// Whether people are slowed to Weidmann's speed for the density around them. This imposes his curve from outside.
    pub slowdown: bool,
    /// How a decision is carried out.
    pub locomotion: Locomotion,
    /// The order in which steps are taken.
    pub update: Update,
    /// The tick of the sequential, shuffle and parallel updates, in s. More slows crowds, and nobody takes two steps in one tick.
    #[schemars(range(min = 0.005, max = 1))]
    pub time_step: f64,
    /// The time step of the forces, in s. Each gives a decision and a row.
    #[schemars(range(min = 0.005, max = 0.1))]
    pub force_time_step: f64,
    /// τ, the time in which the forces bring somebody to the velocity that they want, in s. More gives wider turns.
    #[schemars(range(min = 0.005, max = 2))]
    pub force_relaxation_time: f64,
    /// Whether forces slide a body along what it meets. Otherwise it stops, as published, and crowds soon lock.
    pub force_sliding: bool,
    /// The time between two solutions of a dynamic field, in s. Less reacts sooner, and costs more.
    #[schemars(range(min = 0.1, max = 60))]
    pub field_interval: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Locomotion {
    /// From footfall to footfall.
    Steps,
    /// Continuously, by a force towards the footfall that would be chosen.
    Forces,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Update {
    /// Each step when it is due.
    EventDriven,
    /// At each tick, in the order in which people appeared.
    Sequential,
    /// At each tick, in a new random order.
    Shuffle,
    /// At each tick all at once. Of two who collide, one steps back.
    Parallel,
}

impl Gait {
    /// The stride is that of Seitz and Köster (2012). The sources leave the times open.
    pub const PUBLISHED: Self = Self {
        stride_base: 0.4625,
        stride_per_speed: 0.2345,
        stride_sd: 0.036,
        stride_growth: 10.0,
        stride_from_current_speed: false,
        slowdown: false,
        locomotion: Locomotion::Steps,
        update: Update::EventDriven,
        time_step: 0.2,
        force_time_step: 0.05,
        force_relaxation_time: 0.2,
        force_sliding: true,
        field_interval: 0.4,
    };

    /// The radius of the step disc, for somebody `deviations` from the mean at their speed.
    pub fn stride(&self, speed: f64, deviations: f64) -> f64 {
        self.stride_base + self.stride_per_speed * speed + self.stride_sd * deviations.clamp(-3.0, 3.0)
    }

    /// The time between two ticks, if there is a clock.
    pub fn tick(&self) -> Option<f64> {
        match (self.locomotion, self.update) {
            (Locomotion::Forces, _) => Some(self.force_time_step),
            (_, Update::EventDriven) => None,
            _ => Some(self.time_step),
        }
    }

    /// Whether each decision sees the outcome of all earlier ones.
    pub fn is_one_by_one(&self) -> bool {
        self.locomotion == Locomotion::Steps && self.update != Update::Parallel
    }

    /// Why a parameter has no effect, if it has none.
    pub fn why_unused(&self, key: &str) -> Option<&'static str> {
        let has_forces = self.locomotion == Locomotion::Forces;
        match key {
            "time_step" if has_forces || self.update == Update::EventDriven => {
                Some("only the sequential, shuffle and parallel updates tick")
            }
            _ if key.starts_with("force_") && !has_forces => Some("the locomotion is not \"forces\""),
            _ => None,
        }
    }

    /// What makes no sense, as a key, the reason and the remedy.
    pub fn refusals(&self) -> Vec<[&'static str; 3]> {
        let has_forces = self.locomotion == Locomotion::Forces;
        let refusals = [
            (
                has_forces && self.update != Update::EventDriven,
                [
                    "update",
                    "forces move everybody at once and continuously, so there are no steps to put in order",
                    "set \"update\" to \"event-driven\", or \"locomotion\" to \"steps\"",
                ],
            ),
            (
                has_forces && self.force_time_step > self.force_relaxation_time,
                [
                    "force_time_step",
                    "with a time step above the relaxation time, velocities overshoot",
                    "lower it, or raise \"force_relaxation_time\"",
                ],
            ),
        ];
        refusals.into_iter().filter_map(|(applies, refusal)| applies.then_some(refusal)).collect()
    }
}

/// Warns of what the gait among a model's parameters does, or fails to do, for the people of a layout.
pub fn review_for(parameters: &Value, layout: &Layout, domain: &ModelDomain, problems: &mut Problems) {
    let gait = Gait::deserialize(parameters).expect("the parameters fit the schema");
    let fastest = layout.fastest_speed();
    let quickest_step = gait.stride(fastest, 0.0) / fastest;
    if gait.locomotion == Locomotion::Steps && gait.tick().is_some_and(|tick| tick > quickest_step) {
        problems.warning(
            format!("{}.time_step", domain.path),
            format!("nobody takes two steps in one tick, so people who walk at {fastest} m/s cannot keep that speed"),
            format!("set it to {:.2} or less", (100.0 * quickest_step).floor() / 100.0),
        );
    }
    let is_static = layout.sources.iter().all(|source| source.people.crowding.is_none());
    if is_static && gait.field_interval != Gait::PUBLISHED.field_interval {
        problems.warning(
            format!("{}.field_interval", domain.path),
            "\"field_interval\" has no effect, as all fields are static",
            "remove it",
        );
    }
}
