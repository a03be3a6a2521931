//! Running a scenario under another type of model than its own.

use std::path::Path;

use passus_continuous::external::{self, RULE, RULE_PREFIX};
use serde_json::Value;

use crate::schema::section_schema;
use crate::table::{MODELS, kind_called};
use crate::{people, preset_file};

/// Gives a scenario's `model` another type, and drops the values that were meant for the old one.
/// Returns those of them that the user had chosen, each as its key and its value.
pub fn switch_type(section: &mut Value, name: &str, folder: &Path) -> Vec<String> {
    let before = section.as_object().cloned().unwrap_or_default();
    let of_file = section.as_object().and_then(|values| preset_file::read(values, folder)?.ok());
    if let Some(values) = of_file.filter(|values| kind_called(name).is_some_and(|new| values["type"] != new.name)) {
        section["type"] = values["type"].clone();
        section["preset"] = Value::Null;
    }
    let old = section["type"].as_str().map_or(Some(&MODELS[0]), kind_called);
    let (Some(values), Some(old), Some(new)) = (section.as_object_mut(), old, kind_called(name)) else {
        return Vec::new();
    };
    let mut presets = (old.presets)();
    let usual = presets[0].name.clone();
    let preset = presets.swap_remove(
        presets.iter().position(|own| before.get("preset").is_some_and(|name| *name == own.name)).unwrap_or(0),
    );
    if old.name != new.name {
        let share_keys = old.shared_keys.is_some() && old.shared_keys == new.shared_keys;
        let was_external = old.name == external::NAME;
        let (old, new) = (section_schema(old), section_schema(new));
        let is_preset = |schema: &Value, value: &Value| {
            schema["properties"]["preset"]["enum"].as_array().is_some_and(|names| names.contains(value))
        };
        values.retain(|key, value| match key.as_str() {
            "preset" => is_preset(&new, value) || !is_preset(&old, value),
            _ if people::KEYS.contains(&key.as_str()) || key == RULE || key.starts_with(RULE_PREFIX) => true,
            _ if was_external && value.is_number() => false,
            _ => old["properties"].get(key).is_none() || (share_keys && new["properties"].get(key).is_some()),
        });
    }
    let is_dropped = |(key, value): &(String, Value)| !value.is_null() && values.get(key).is_none_or(Value::is_null);
    let was_chosen = |(key, value): &(String, Value)| match (key.as_str(), &preset.parameters[key]) {
        ("preset", _) => *value != usual,
        (_, own) => own != value && own.as_f64().is_none_or(|number| Some(number) != value.as_f64()),
    };
    before.into_iter().filter(is_dropped).filter(was_chosen).map(|(key, value)| format!("{key} {value}")).collect()
}
