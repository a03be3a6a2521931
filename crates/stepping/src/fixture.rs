//! From a scenario to a world and a model's parameters, for the tests.

use std::path::Path;

use passus_engine::World;
use passus_modelling::{Kind, Preset};
use passus_scenario::{Document, Layout, Problems};
use serde_json::Value;

/// The parameters are those of the preset that the scenario names, with the scenario's own values in their place.
pub fn prepare(kind: &Kind, document: &Document) -> (World, Value) {
    let mut problems = Problems::default();
    let mut scenario = document.scenario(&mut problems).unwrap();
    let given = Value::Object(scenario.model.clone());
    let name = given["preset"].as_str().unwrap_or("standard");
    let Preset { mut parameters, population, .. } = (kind.presets)().into_iter().find(|own| own.name == name).unwrap();
    for (key, value) in scenario.model.iter().filter(|(key, _)| !["type", "preset"].contains(&key.as_str())) {
        *parameters.get_mut(key).expect("the model has this parameter") = value.clone();
    }
    (kind.review)(&mut parameters, &given, "model", &mut problems);
    let layout = Layout::new(&mut scenario, &population, Path::new(""), &mut problems);
    (World::new(layout, &mut problems).unwrap(), parameters)
}
