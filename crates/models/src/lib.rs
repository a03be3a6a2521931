//! Internal to passus: the pedestrian models, one folder each, and the table that lists them.

mod execution;
mod optimal_steps;

use std::sync::Arc;

use passus_engine::{Model, World};
use passus_scenario::{Population, Problems, Scenario, conform, nearest_name};
use serde_json::{Map, Value, json};

pub use execution::{Execution, Vectors};

/// The first is the default.
const MODELS: &[Kind] = &[optimal_steps::KIND];

/// One type of model.
struct Kind {
    name: &'static str,
    /// The first is the default.
    presets: fn() -> Vec<Preset>,
    /// The JSON Schema of the parameters, with no references.
    schema: fn() -> Value,
    /// Takes parameters that are complete and fit the schema.
    build: fn(Value, Arc<World>, &Execution) -> Box<dyn Model>,
}

struct Preset {
    name: &'static str,
    parameters: Value,
    population: Population,
}

impl Kind {
    /// The schema of a scenario's `model` for this type.
    fn section_schema(&self) -> Value {
        let presets: Vec<_> = (self.presets)().iter().map(|preset| preset.name).collect();
        let mut properties = json!({
            "type": {"description": "The model.", "type": "string", "enum": [self.name]},
            "preset": {"description": "The set of values for all that is left out.", "type": "string", "enum": presets, "default": presets[0]},
        });
        for (key, parameter) in (self.schema)()["properties"].as_object().into_iter().flatten() {
            properties[key] = parameter.clone();
        }
        json!({"type": "object", "properties": properties, "additionalProperties": false})
    }
}

/// The JSON Schema of a scenario, with every model's parameters.
pub fn scenario_schema() -> Value {
    let mut schema = Scenario::schema();
    schema["properties"]["model"]["anyOf"] = MODELS.iter().map(Kind::section_schema).collect();
    schema
}

/// A model with all its parameters.
pub struct Choice {
    kind: &'static Kind,
    parameters: Value,
    /// The speed and radius of people whose population does not give them.
    pub population: Population,
}

impl Choice {
    /// Checks a scenario's `model`, and writes the preset's values into it for all that it leaves out.
    pub fn read(section: &mut Map<String, Value>, problems: &mut Problems) -> Self {
        let name = section.get("type").and_then(Value::as_str).unwrap_or(MODELS[0].name);
        let kind = MODELS.iter().find(|kind| kind.name.eq_ignore_ascii_case(name.trim())).unwrap_or_else(|| {
            let names: Vec<_> = MODELS.iter().map(|kind| kind.name).collect();
            problems.error("model.type", format!("this passus has no model {name:?}"), nearest_name(name, &names));
            &MODELS[0]
        });
        let mut given = Value::Object(if problems.spoil("model.type") { Map::new() } else { std::mem::take(section) });
        conform(&mut given, &kind.section_schema(), "model", problems);

        let mut presets = (kind.presets)();
        let chosen = presets.iter().position(|preset| given["preset"] == preset.name).unwrap_or(0);
        let Preset { name, mut parameters, population } = presets.swap_remove(chosen);
        *section = Map::from_iter([("type".into(), kind.name.into()), ("preset".into(), name.into())]);
        for (key, value) in parameters.as_object_mut().into_iter().flatten() {
            if let Some(own) = given.get(key) {
                *value = own.clone();
            }
            section.insert(key.clone(), value.clone());
        }
        Self { kind, parameters, population }
    }

    pub fn build(&self, world: Arc<World>, execution: &Execution) -> Box<dyn Model> {
        (self.kind.build)(self.parameters.clone(), world, execution)
    }
}
