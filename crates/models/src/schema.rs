//! The JSON Schema of a scenario's `model`.

use passus_continuous::external::{self, Plugged, Plugins, RULE, RULE_PREFIX};
use passus_modelling::Kind;
use passus_scenario::Scenario;
use serde_json::{Map, Value, json};

use crate::people;
use crate::table::MODELS;

/// The schema of a scenario's `model` for this type.
pub fn section_schema(kind: &Kind) -> Value {
    let presets: Vec<_> = (kind.presets)().into_iter().map(|preset| preset.name).collect();
    let mut properties = json!({
        "type": {"description": "The model.", "type": "string", "enum": [kind.name]},
        "preset": {"description": "The set of values for all that is left out.", "type": "string", "enum": presets, "default": presets[0]},
    });
    for schema in [(kind.schema)(), people::schema()] {
        for (key, parameter) in schema["properties"].as_object().into_iter().flatten() {
            properties[key] = parameter.clone();
        }
    }
    json!({"type": "object", "properties": properties, "additionalProperties": false})
}

/// The schema of one section, with the parameters of the model and the rule from outside that it names, and those two.
pub fn schema_for(kind: &Kind, section: &Map<String, Value>, plugins: &Plugins) -> (Value, [Option<Plugged>; 2]) {
    let (mut schema, text) = (section_schema(kind), |key: &str| section.get(key).and_then(Value::as_str));
    let model = (kind.name == external::NAME).then(|| {
        let name = text("name").unwrap_or_default();
        let is_own = |key: &str| schema["properties"].get(key).is_none() && !key.starts_with(RULE_PREFIX);
        Plugged::new(name, plugins.model(name), section, is_own)
    });
    let rule = text(RULE).map(|name| {
        schema["properties"][RULE] = json!({"type": "string"});
        Plugged::new(name, plugins.rule(name), section, |key| key.starts_with(RULE_PREFIX))
    });
    model.iter().chain(&rule).for_each(|plugged| plugged.add_to(&mut schema));
    (schema, [model, rule])
}

/// The JSON Schema of a scenario, with every model's parameters.
pub fn scenario_schema() -> Value {
    let mut schema = Scenario::schema();
    let with_files = |mut section: Value| {
        let preset = &mut section["properties"]["preset"];
        let names = preset.as_object_mut().and_then(|preset| preset.shift_remove("enum"));
        preset["anyOf"] = json!([{"enum": names}, {"description": "A preset file, relative to the scenario.", "pattern": "\\.[jJ][sS][oO][nN]$"}]);
        section
    };
    schema["properties"]["model"]["anyOf"] = MODELS.iter().map(section_schema).map(with_files).collect();
    for owner in ["Floor", "ModelRegion"] {
        schema["$defs"][owner]["properties"]["model"]["$ref"] = "#/properties/model".into();
    }
    schema
}
