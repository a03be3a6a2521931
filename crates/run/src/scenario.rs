//! A scenario as the user gave it, with the values that override its file.

use std::path::Path;

use passus_files::{Error, folder};
use passus_scenario::Document;
use serde_json::Value;

use crate::host::Host;
use crate::input::ScenarioInput;

/// The JSON Schema of scenario files, as text.
pub fn schema() -> String {
    format!("{:#}", passus_models::scenario_schema())
}

/// A setting's value, with a preset file that lies at hand named by its whole path.
pub fn preset_from_here(path: &str, value: &str) -> String {
    let is_file = path.ends_with(".preset") && passus_models::is_preset_file(value) && Path::new(value).is_file();
    std::path::absolute(value).ok().filter(|_| is_file).map_or(value.into(), |file| file.display().to_string())
}

/// A scenario that has not been checked yet.
#[derive(Clone, Debug)]
pub struct Scenario {
    input: ScenarioInput,
}

impl Scenario {
    /// A scenario from its text. Files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Self {
        ScenarioInput::new(Document::new(text.trim_start_matches('\u{feff}').into(), Path::new("")), None).into()
    }

    /// Overrides a value, such as `sources.0.count` or `sources.hall.count`, or with `sources.*.count` that of every item.
    /// `value` is JSON, or else taken as a string.
    /// A preset file is looked for in the working directory first.
    pub fn set(&mut self, path: &str, value: &str) -> &mut Self {
        self.input.document.set(path, &preset_from_here(path, value));
        self.input.settings.retain(|earlier| earlier.split_once('=').is_none_or(|(own, _)| own != path));
        self.input.settings.push(format!("{path}={value}"));
        self
    }

    /// Uses another type of model, and drops the parameters that were meant for the old one. Floors and regions keep theirs.
    pub fn use_model(&mut self, name: &str) -> &mut Self {
        let folder = self.input.document.folder().to_owned();
        let dropped =
            self.input.document.section("model").map(|section| passus_models::switch_type(section, name, &folder));
        if let Some(dropped) = dropped.filter(|dropped| !dropped.is_empty()) {
            let cause = format!("the model {name:?} runs without the scenario's {}", dropped.join(", "));
            self.input
                .left_out
                .push([cause, "they are meant for another model; set this one's own values instead".into()]);
        }
        let has_own = |floor: &Value| !floor["model"].is_null() || floor["regions"].get(0).is_some();
        if self
            .input
            .document
            .section("floors")
            .and_then(|all| all.as_array())
            .is_some_and(|all| all.iter().any(has_own))
        {
            let cause = format!("the model {name:?} does not apply on floors and in regions that name their own");
            self.input.left_out.push([cause, "remove their \"model\" to use one model everywhere".into()]);
        }
        self.set("model.type", name)
    }
}

/// The same scenario with everybody following plans.
pub fn with_planned_routes(scenario: &Scenario) -> Scenario {
    let mut planned = scenario.clone();
    let populations = planned.input.document.section("populations").and_then(|section| section.as_object_mut());
    for population in populations.into_iter().flat_map(|all| all.values_mut()).filter_map(|own| own.as_object_mut()) {
        population.shift_remove("route_choice");
    }
    planned.set("route_choice", "planned");
    planned
}

impl From<ScenarioInput> for Scenario {
    fn from(input: ScenarioInput) -> Self {
        Self { input }
    }
}

/// What a scenario holds. Users of the library cannot reach it.
pub fn input_of(scenario: &Scenario) -> &ScenarioInput {
    &scenario.input
}

impl Host {
    /// The same scenario, with this host's plugins and workers.
    pub fn for_scenario(&self, scenario: &Scenario) -> Scenario {
        ScenarioInput { host: self.clone(), ..scenario.input.clone() }.into()
    }
}

/// Reads one of passus's own scenario files, or that of a run folder.
pub fn open_own(path: &Path) -> Result<Scenario, Error> {
    let path = folder::file_in(path, folder::SCENARIO);
    let document = Document::open(&path).map_err(|error| {
        let remedy = match error.kind() {
            std::io::ErrorKind::FileTooLarge => "check that it is a scenario, or simplify its shapes",
            _ => "check the path; `passus new` writes a scenario to start from",
        };
        Error::input(format!("cannot read {}: {error}", path.display()), remedy)
    })?;
    Ok(ScenarioInput::new(document, Some(path.display().to_string())).into())
}
