//! The models that a scenario names, each with its parameters and its domain.

use std::path::Path;
use std::sync::Arc;

use passus_continuous::external::{self, Parameter, Plugged, Plugins, RULE};
use passus_engine::{Model, RouteRule, Simulation, World};
use passus_modelling::{Execution, Kind, ModelDomain, Preset};
use passus_scenario::{Layout, Population, Problems, Scenario, conform, nearest_name};
use serde_json::{Map, Value, json};

use crate::mixed::{Mixed, warn_of_border_in_opening};
use crate::people::{self, People};
use crate::preset_file;
use crate::schema::{schema_for, section_schema};
use crate::table::{MODELS, kind_called};

/// One model with all its parameters.
struct Part {
    kind: &'static Kind,
    parameters: Value,
    in_effect: Value,
    /// The parameters and the people before the scenario changed any.
    preset: (Value, Population),
    people: People,
    path: String,
    floors: Vec<usize>,
    /// An index into its floor's regions.
    region: Option<usize>,
    /// The supplied model, if the type is `external`.
    model: Option<Plugged>,
    rule: Option<Plugged>,
}

pub struct Choice {
    /// The scenario's own, then each floor's and its regions'.
    parts: Vec<Part>,
    /// The speed and radius of people whose population does not give them.
    pub population: Population,
}

/// A value that is in effect in place of the preset's.
#[derive(Clone, Debug)]
pub struct OffPreset {
    pub path: String,
    pub value: Value,
    pub of_preset: Value,
}

/// A number of a model that can be fitted.
#[derive(Clone, Debug)]
pub struct Dial {
    pub key: String,
    pub value: f64,
    pub limits: [f64; 2],
    pub is_whole: bool,
    /// Whether a calibration fits it unless told.
    pub is_usual: bool,
    /// Whether its limits were chosen as the bounds of a search.
    pub has_bounds: bool,
}

impl Part {
    /// Checks a `model`, and writes the preset's values into it for all that it leaves out and that has an effect.
    fn read(
        section: &mut Map<String, Value>,
        path: String,
        floors: Vec<usize>,
        plugins: &Plugins,
        problems: &mut Problems,
    ) -> (Self, Population) {
        let (name, type_path) =
            (section.get("type").and_then(Value::as_str).unwrap_or(MODELS[0].name), format!("{path}.type"));
        let kind = kind_called(name).unwrap_or_else(|| {
            let names: Vec<_> = MODELS.iter().map(|kind| kind.name).filter(|&name| name != external::NAME).collect();
            problems.error(&type_path, format!("this passus has no model {name:?}"), nearest_name(name, &names));
            &MODELS[0]
        });
        let given = if problems.has_error_at(&type_path) { Map::new() } else { std::mem::take(section) };
        let ((schema, [model, rule]), mut given) = (schema_for(kind, &given, plugins), Value::Object(given));
        conform(&mut given, &schema, &path, problems);
        if rule.is_some() && path.starts_with("floors") {
            let cause = "a route rule is for the whole scenario";
            problems.error(format!("{path}.{RULE}"), cause, "give it in the scenario's own model");
        }

        let mut presets = (kind.presets)();
        let chosen = presets.iter().position(|preset| given["preset"] == preset.name).unwrap_or(0);
        let Preset { name, mut parameters, mut population } = presets.swap_remove(chosen);
        *section = Map::from_iter([("type".into(), kind.name.into()), ("preset".into(), name.into())]);
        let of_preset = parameters.clone();
        for (key, value) in parameters.as_object_mut().into_iter().flatten() {
            if let Some(own) = given.get(key) {
                *value = own.clone();
            }
        }
        let unused = (kind.review)(&mut parameters, &given, &path, problems);
        let (people, of_people) = (People::of(&population, &given), population.clone());
        people.apply(&mut population);
        (kind.adjust_population)(&parameters, &mut population);
        for key in people::KEYS.into_iter().filter(|&key| path.starts_with("floors") && given.get(key).is_some()) {
            let cause = format!("{key:?} has no effect, as bodies and free speeds come from the scenario's own model");
            problems.warning(format!("{path}.{key}"), cause, "give it there");
        }
        let mut in_effect = parameters.clone();
        for (key, reason) in unused {
            let value = in_effect.as_object_mut().and_then(|values| values.shift_remove(&key));
            if value.as_ref() != of_preset.get(&key) {
                problems.warning(format!("{path}.{key}"), format!("{key:?} has no effect, as {reason}"), "remove it");
            }
        }
        section.extend(in_effect.as_object().cloned().unwrap_or_default());
        section.extend(rule.iter().map(|rule| (RULE.into(), rule.name.clone().into())));
        let part = Self {
            kind,
            parameters,
            in_effect,
            preset: (of_preset, of_people),
            people,
            path,
            floors,
            region: None,
            model,
            rule,
        };
        section.extend(part.plugged_parameters().map(|own| (own.key.clone(), own.value.into())));
        (part, population)
    }

    fn plugged_parameters(&self) -> impl Iterator<Item = &Parameter> {
        self.model.iter().chain(&self.rule).flat_map(|plugged| &plugged.parameters)
    }

    fn domain(&self, layout: &Layout) -> ModelDomain {
        let area = self.region.map(|region| layout.floors[self.floors[0]].regions[region].clone());
        ModelDomain { path: self.path.clone(), floors: self.floors.clone(), area }
    }
}

impl Choice {
    /// Preset files are relative to `folder`.
    pub fn read(scenario: &mut Scenario, folder: &Path, problems: &mut Problems) -> Self {
        Self::read_with(scenario, folder, &Plugins::default(), problems)
    }

    pub fn read_with(scenario: &mut Scenario, folder: &Path, plugins: &Plugins, problems: &mut Problems) -> Self {
        preset_file::write_out(&mut scenario.model, folder, "model", problems);
        people::warn_if_overridden(&scenario.model.clone().into(), &scenario.populations, problems);
        let plain = (0..scenario.floors.len()).filter(|&floor| scenario.floors[floor].model.is_none()).collect();
        let (own, population) = Part::read(&mut scenario.model, "model".into(), plain, plugins, problems);
        let mut parts = vec![own];
        for (index, floor) in scenario.floors.iter_mut().enumerate() {
            let mut read = |section: &mut Map<String, Value>, path: String| {
                preset_file::write_out(section, folder, &path, problems);
                Part::read(section, path, vec![index], plugins, problems).0
            };
            parts.extend(floor.model.as_mut().map(|section| read(section, format!("floors.{index}.model"))));
            for (number, region) in floor.regions.iter_mut().enumerate() {
                parts.push(Part {
                    region: Some(number),
                    ..read(&mut region.model, format!("floors.{index}.regions.{number}.model"))
                });
            }
        }
        Self { parts, population }
    }

    /// A model on its own. `section` is left with its type and preset, and only the values that were given.
    pub fn alone(
        section: &mut Map<String, Value>,
        folder: &Path,
        path: &str,
        plugins: &Plugins,
        problems: &mut Problems,
    ) -> Self {
        preset_file::write_out(section, folder, path, problems);
        let mut complete = section.clone();
        let (part, population) = Part::read(&mut complete, path.into(), vec![0], plugins, problems);
        complete.retain(|key, _| ["type", "preset"].contains(&key.as_str()) || section.contains_key(key));
        section.retain(|key, value| people::KEYS.contains(&key.as_str()) && !value.is_null());
        *section = complete.into_iter().chain(std::mem::take(section)).collect();
        Self { parts: vec![part], population }
    }

    /// The numbers of the scenario's own model that have an effect.
    pub fn dials(&self) -> Vec<Dial> {
        let part @ Part { kind, in_effect, people, .. } = &self.parts[0];
        let (schema, people) = (section_schema(kind), json!(people));
        let dial = |(key, value): (&String, &Value)| {
            let form = &schema["properties"][key];
            Some(Dial {
                key: key.clone(),
                value: value.as_f64()?,
                limits: [form["minimum"].as_f64()?, form["maximum"].as_f64()?],
                is_whole: form["type"] == "integer",
                is_usual: kind.fitted.contains(&key.as_str()),
                has_bounds: false,
            })
        };
        let plugged = part.plugged_parameters().map(|Parameter { key, value, bounds }| Dial {
            key: key.clone(),
            value: *value,
            limits: bounds.unwrap_or([f64::MIN, f64::MAX]),
            is_whole: false,
            is_usual: false,
            has_bounds: bounds.is_some(),
        });
        [in_effect, &people]
            .into_iter()
            .filter_map(Value::as_object)
            .flatten()
            .filter_map(dial)
            .chain(plugged)
            .collect()
    }

    /// The parameters of all models, and the populations' speeds and bodies, that are not those of the preset.
    pub fn off_preset(&self, complete: &Scenario) -> Vec<OffPreset> {
        let parameters = self.parts.iter().flat_map(|Part { path, in_effect, preset: (preset, _), .. }| {
            let values = in_effect.as_object().into_iter().flatten();
            values.map(move |(key, value)| (format!("{path}.{key}"), value.clone(), preset[key].clone()))
        });
        let (usual, populations) = (json!(self.parts[0].preset.1), json!(complete.populations));
        let people = populations.as_object().into_iter().flatten().flat_map(|(name, own)| {
            let given = ["base", "speed", "radius", "field"].into_iter().filter(|key| !own[key].is_null());
            let usual = &usual;
            given.map(move |key| (format!("populations.{name}.{key}"), own[key].clone(), usual[key].clone()))
        });
        let differing = parameters.chain(people).filter(|(_, value, of_preset)| value != of_preset);
        differing.map(|(path, value, of_preset)| OffPreset { path, value, of_preset }).collect()
    }

    /// Refuses the models and the rule that are not a part of passus, unless they were supplied.
    pub fn refuse_missing(&self, problems: &mut Problems) {
        let missing =
            |plugged: &Option<Plugged>| plugged.clone().filter(|own| own.plugin.is_none()).map(|own| own.name);
        for Part { path, model, rule, .. } in &self.parts {
            if let Some(name) = missing(model) {
                let cause = match name.as_str() {
                    "" => "the type \"external\" stands for a model that is not a part of passus".into(),
                    name => format!("the model {name:?} is not a part of passus"),
                };
                let remedy = "run the program that supplies it, or choose another with --model";
                problems.error(format!("{path}.type"), cause, remedy);
            }
            if let Some(name) = missing(rule) {
                let cause = format!("the route rule {name:?} is not a part of passus");
                let remedy = "run the program that supplies it, or remove it and its parameters";
                problems.error(format!("{path}.{RULE}"), cause, remedy);
            }
        }
    }

    /// The name and the parameters of each model of the type `external`.
    pub fn external_models(&self) -> impl Iterator<Item = (&str, &[Parameter])> {
        self.parts.iter().flat_map(|part| &part.model).map(|model| (model.name.as_str(), &model.parameters[..]))
    }

    /// Whether the layout must be one that `is_steered`.
    pub fn has_rule(&self) -> bool {
        self.parts[0].rule.is_some()
    }

    /// Whether results depend on code that the scenario does not hold.
    pub fn has_plugins(&self) -> bool {
        self.has_rule() || self.external_models().next().is_some()
    }

    /// Warns of what only the plan and its people bring out.
    pub fn review_for(&self, layout: &Layout, problems: &mut Problems) {
        for part in if problems.has_errors() { &[] } else { &self.parts[..] } {
            (part.kind.review_for)(&part.parameters, layout, &part.domain(layout), problems);
            warn_of_border_in_opening(layout, &part.domain(layout), problems);
        }
    }

    pub fn start(&self, world: &Arc<World>, execution: &Execution) -> Simulation {
        let rule = self.parts[0].rule.clone().map(|rule| Box::new(rule) as Box<dyn RouteRule>);
        Simulation::new(world.clone(), self.build(world.clone(), execution)).ruled_by(rule)
    }

    pub fn build(&self, world: Arc<World>, execution: &Execution) -> Box<dyn Model> {
        let build = |part: &Part| match &part.model {
            Some(model) => external::build(model, world.clone(), execution),
            None => (part.kind.build)(part.parameters.clone(), world.clone(), execution),
        };
        let used: Vec<_> = self.parts.iter().filter(|part| !part.floors.is_empty()).collect();
        match used[..] {
            [only] => build(only),
            _ => Box::new(Mixed::new(
                world.clone(),
                used.into_iter().map(|part| (part.domain(&world.layout), build(part))).collect(),
            )),
        }
    }
}
