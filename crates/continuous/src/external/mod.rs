//! A model that a user's own program supplies.

mod all_at_once;
mod limits;
mod one_by_one;
mod plugin;
mod scenery;
mod velocity_model;

use std::sync::Arc;

use passus_engine::{Model, World};
use passus_modelling::{Build, Execution, Kind, Preset, Reviewed};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::integrator::Continuous;
use all_at_once::AllAtOnce;
use one_by_one::OneByOne;
pub use plugin::{Parameter, Plugged, Plugin, Plugins, RULE, RULE_PREFIX, Service};
pub use scenery::{Outlook, Scenery};
pub use velocity_model::{Neighbour, Surroundings, VelocityModel};

/// The `type` by which a scenario asks for such a model.
pub const NAME: &str = "external";

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build = |_, _, _| unreachable!("a scenario with an external model is refused unless that is supplied");
    Kind::new::<Parameters>(NAME, presets, build)
}

fn presets() -> Vec<Preset> {
    vec![Preset::new("standard", Parameters { name: String::new() }, &Preset::walking_at(1.34))]
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Parameters {
    /// What the program that supplies the model calls it.
    name: String,
}

impl Reviewed for Parameters {}

/// Builds the model that a plugin supplies.
pub fn build(plugged: &Plugged, world: Arc<World>, execution: &Execution) -> Box<dyn Model> {
    match *plugged.service() {
        Service::MovesEach(ref model) => Continuous::boxed(OneByOne(model.clone()), world, execution),
        Service::MovesAll { time_step, reach, .. } => {
            Continuous::boxed(AllAtOnce::new(plugged.clone(), time_step, reach), world, execution)
        }
        Service::ChoosesRoutes { .. } => unreachable!("it was looked up as a model"),
    }
}
