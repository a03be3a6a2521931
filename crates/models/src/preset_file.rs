//! Presets that users keep in files. One holds a `model` as a scenario does.

use std::path::Path;

use passus_continuous::external::Plugins;
use passus_scenario::{Document, FORMAT, Problems, conform};
use serde_json::{Map, Value};

use crate::schema::schema_for;
use crate::table::{MODELS, kind_called};

/// Whether a `preset` names a file, and not a built-in one.
pub fn is_preset_file(name: &str) -> bool {
    name.trim().to_lowercase().ends_with(".json")
}

/// The `model` of the file that a section names, with its type. A failure is a cause and its remedy.
pub fn read(section: &Map<String, Value>, folder: &Path) -> Option<Result<Map<String, Value>, (String, String)>> {
    let name = section.get("preset")?.as_str().filter(|name| is_preset_file(name))?;
    Some(
        model_in(&passus_text::find(folder, name.trim()))
            .map_err(|(cause, remedy)| (format!("in the preset {name:?}: {cause}"), remedy)),
    )
}

fn model_in(file: &Path) -> Result<Map<String, Value>, (String, String)> {
    let document = Document::open(file).map_err(|error| {
        (format!("cannot read {}: {error}", file.display()), "give its path relative to the scenario".to_owned())
    })?;
    let mut problems = Problems::default();
    let mut whole = document.value(&mut problems).unwrap_or_default();
    if whole["format"].as_u64().is_some_and(|format| format > u64::from(FORMAT)) {
        problems.error(
            "format",
            format!("it has format {}, and this passus reads format {FORMAT}", whole["format"]),
            "install a newer passus",
        );
    }
    let mut model = whole.get_mut("model").map(Value::take).unwrap_or_default();
    match kind_called(model["type"].as_str().unwrap_or(MODELS[0].name)).filter(|_| model.is_object()) {
        Some(kind) => {
            let schema = schema_for(kind, model.as_object().expect("it is one"), &Plugins::default()).0;
            conform(&mut model, &schema, "model", &mut problems);
            model["type"] = kind.name.into();
        }
        None => problems.error(
            "model",
            "there is no \"model\" of a known type",
            "name a preset.json that `passus calibrate` wrote",
        ),
    }
    problems.first_error().map_or(Ok(model.as_object().cloned().unwrap_or_default()), Err)
}

/// Puts the values of a preset file in place of its name, so that the scenario is whole.
pub fn write_out(section: &mut Map<String, Value>, folder: &Path, path: &str, problems: &mut Problems) {
    let Some(found) = read(section, folder) else { return };
    section.shift_remove("preset");
    section.retain(|_, value| !value.is_null());
    let own_type = section.get("type").and_then(Value::as_str).and_then(kind_called);
    match (found, own_type) {
        (Ok(values), Some(own)) if values["type"] != own.name => {
            let cause = format!("the preset file is for {}, and not for {:?}", values["type"], own.name);
            problems.error(format!("{path}.preset"), cause, "remove \"type\", or name another preset");
        }
        (Ok(values), _) => values.into_iter().for_each(|(key, value)| _ = section.entry(key).or_insert(value)),
        (Err((cause, remedy)), _) => problems.error(format!("{path}.preset"), cause, remedy),
    }
}
