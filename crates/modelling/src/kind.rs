//! All that passus knows about a type of model before it builds one.

use std::sync::Arc;

use passus_engine::{Model, World};
use passus_scenario::{Layout, Population, Problems};
use schemars::JsonSchema;
use serde_json::Value;

use crate::domain::ModelDomain;
use crate::execution::Execution;
use crate::parameters::{Reviewed, Unused, review};
use crate::preset::Preset;

/// Builds a model from parameters that are complete and fit the schema.
pub type Build = fn(Value, Arc<World>, &Execution) -> Box<dyn Model>;

/// One type of model, as the table of models lists it.
pub struct Kind {
    /// The `type` by which a scenario asks for it.
    pub name: &'static str,
    /// Lists its presets. The first is the default.
    pub presets: fn() -> Vec<Preset>,
    /// Gives the JSON Schema of the parameters, with no references.
    pub schema: fn() -> Value,
    /// Takes complete parameters, and those of them that the user gave. It adjusts what follows from
    /// those, reports what makes no sense, and gives the keys that have no effect with the reason.
    pub review: fn(&mut Value, &Value, &str, &mut Problems) -> Unused,
    /// The parameters that a calibration fits by default, as far as they have an effect.
    pub fitted: &'static [&'static str],
    /// Models that have the same name here mean the same by the keys that they share,
    /// so a scenario keeps those values when it is switched from one to the other.
    pub shared_keys: Option<&'static str>,
    /// Adjusts the preset's people to the parameters.
    pub adjust_population: fn(&Value, &mut Population),
    /// Warns of problems that show only together with the floor plan and its people.
    pub review_for: fn(&Value, &Layout, &ModelDomain, &mut Problems),
    pub build: Build,
}

impl Kind {
    /// A model with the parameters `P`, which follows only static fields and has nothing to fit by default.
    // If this were inlined, a model's `kind` would be small enough to be inlined into the table's crate,
    // and the whole model would be compiled there instead of beside the other families.
    #[inline(never)]
    pub fn new<P: Reviewed + JsonSchema>(name: &'static str, presets: fn() -> Vec<Preset>, build: Build) -> Self {
        Self {
            name,
            presets,
            schema: || schemars::schema_for!(P).to_value(),
            review: review::<P>,
            fitted: &[],
            shared_keys: None,
            adjust_population: |_, _| {},
            review_for: warn_of_dynamic_fields,
            build,
        }
    }
}

/// Warns that a model which only follows the shortest way ignores a population's dynamic field.
pub fn warn_of_dynamic_fields(_: &Value, layout: &Layout, domain: &ModelDomain, problems: &mut Problems) {
    if let Some(source) = layout.sources.iter().find(|source| source.people.crowding.is_some()) {
        let cause = format!("the \"field\" of population {:?} has no effect under this model", source.people.name);
        problems.warning(&domain.path, cause, "remove it, or use a stepping model");
    }
}
