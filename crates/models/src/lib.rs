//! Internal to passus: the pedestrian models, one folder each, and the table that lists them.

mod cells;
mod choice;
mod collision_free_speed;
mod continuous;
mod counterflow;
mod execution;
mod external;
mod floor_field;
mod gradient_navigation;
mod heuristics;
mod mixed;
mod network;
mod optimal_steps;
mod orca;
mod people;
mod preset_file;
mod roster;
mod social_force;
mod stepping;
mod switching;

use std::sync::Arc;

use passus_engine::{Model, World};
use passus_scenario::{Layout, Population, Problems, Quantity, Scenario};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use choice::Site;
pub use choice::{Choice, Dial, OffPreset};
pub use execution::{Execution, Vectors};
use external::Plugged;
pub use external::{
    Neighbour, Outlook, Parameter, Plugin, Plugins, RULE_PREFIX, Scenery, Service, Surroundings, VelocityModel,
};
pub use preset_file::is_preset_file;
pub use switching::switch_type;

/// The first is the default.
const MODELS: &[Kind] = &[
    optimal_steps::KIND,
    heuristics::KIND,
    social_force::KIND,
    orca::KIND,
    gradient_navigation::KIND,
    collision_free_speed::KIND,
    floor_field::KIND,
    counterflow::KIND,
    network::KIND,
    external::KIND,
];

/// One type of model.
struct Kind {
    name: &'static str,
    /// The first is the default.
    presets: fn() -> Vec<Preset>,
    /// The JSON Schema of the parameters, with no references.
    schema: fn() -> Value,
    /// Takes complete parameters, and those of them that the user gave. It mends what follows from
    /// those, reports what makes no sense, and gives the keys that have no effect with the reason.
    review: fn(&mut Value, &Value, &str, &mut Problems) -> Idle,
    /// The parameters that a calibration fits unless told, as far as they have an effect.
    fitted: &'static [&'static str],
    /// Fits the preset's people to the parameters.
    suit: fn(&Value, &mut Population),
    /// Warns of what only the plan and its people bring out.
    review_for: fn(&Value, &Layout, &Site, &mut Problems),
    /// Takes parameters that are complete and fit the schema.
    build: fn(Value, Arc<World>, &Execution) -> Box<dyn Model>,
}

struct Preset {
    name: String,
    parameters: Value,
    population: Population,
}

impl Preset {
    fn new(name: &str, parameters: impl Serialize, population: &Population) -> Self {
        Self {
            name: name.into(),
            parameters: serde_json::to_value(parameters).expect("parameters are plain data"),
            population: population.clone(),
        }
    }

    /// The rows of one of Seer's tables 6.2 to 6.6: the defaults, then the fits to the fundamental diagram, the walking
    /// times and the trajectories of his first experiment, and of his second.
    fn of_seer(name: &str, rows: [impl Serialize; 7]) -> [Self; 7] {
        let mut fits = ["", "-fd-1", "-wt-1", "-ts-1", "-fd-2", "-wt-2", "-ts-2"].into_iter();
        rows.map(|row| Self::new(&format!("{name}{}", fits.next().unwrap_or_default()), row, &Self::walking_at(1.34)))
    }

    /// The papers' people, with this mean free speed.
    fn walking_at(mean: f64) -> Population {
        let speed = Quantity::Normal { mean, sd: 0.26, min: Some(0.5), max: Some(2.2) };
        Population { speed: Some(speed), radius: Some(Quantity::Fixed(0.2)), ..Population::default() }
    }
}

type Idle = Vec<(String, &'static str)>;

/// Parameters that know which of their combinations make sense.
trait Reviewed: Serialize + DeserializeOwned {
    /// Lets values of the preset give way to those that the user gave.
    fn settle(&mut self, _is_given: impl Fn(&str) -> bool) {}

    /// Why a parameter has no effect, if it has none.
    fn idle(&self, _key: &str) -> Option<&'static str> {
        None
    }

    /// What makes no sense, as a key, the reason and the remedy.
    fn refusals(&self) -> Vec<[&'static str; 3]> {
        Vec::new()
    }

    /// The same for what is only doubtful.
    fn doubts(&self) -> Vec<[&'static str; 3]> {
        Vec::new()
    }
}

fn read<P: DeserializeOwned>(parameters: Value) -> P {
    P::deserialize(&parameters).expect("the parameters fit the schema")
}

/// For models that only follow the shortest way.
fn has_static_fields(_: &Value, layout: &Layout, site: &Site, problems: &mut Problems) {
    if let Some(source) = layout.sources.iter().find(|source| source.people.crowding.is_some()) {
        let cause = format!("the \"field\" of population {:?} has no effect under this model", source.people.name);
        problems.warning(&site.path, cause, "remove it, or use a stepping model");
    }
}

fn review<P: Reviewed>(values: &mut Value, given: &Value, path: &str, problems: &mut Problems) -> Idle {
    // Faulty values have stand-ins, about which there is nothing to say.
    let Some(mut parameters) = P::deserialize(&*values).ok().filter(|_| !problems.spoil(path)) else {
        return Vec::new();
    };
    parameters.settle(|key| given.get(key).is_some());
    for [key, cause, remedy] in parameters.refusals() {
        problems.error(format!("{path}.{key}"), cause, remedy);
    }
    for [key, cause, remedy] in parameters.doubts() {
        problems.warning(format!("{path}.{key}"), cause, remedy);
    }
    *values = serde_json::to_value(&parameters).expect("parameters are plain data");
    let keys = values.as_object().into_iter().flat_map(Map::keys);
    keys.filter_map(|key| Some((key.clone(), parameters.idle(key)?))).collect()
}

impl Kind {
    /// The schema of a scenario's `model` for this type.
    fn section_schema(&self) -> Value {
        let presets: Vec<_> = (self.presets)().into_iter().map(|preset| preset.name).collect();
        let mut properties = json!({
            "type": {"description": "The model.", "type": "string", "enum": [self.name]},
            "preset": {"description": "The set of values for all that is left out.", "type": "string", "enum": presets, "default": presets[0]},
        });
        for schema in [(self.schema)(), people::schema()] {
            for (key, parameter) in schema["properties"].as_object().into_iter().flatten() {
                properties[key] = parameter.clone();
            }
        }
        json!({"type": "object", "properties": properties, "additionalProperties": false})
    }

    /// The same with the model and the rule from outside that a section names, if it does.
    fn schema_for(&self, section: &Map<String, Value>, plugins: &Plugins) -> (Value, [Option<Plugged>; 2]) {
        let (mut schema, text) = (self.section_schema(), |key: &str| section.get(key).and_then(Value::as_str));
        let model = (self.name == external::KIND.name).then(|| {
            let name = text("name").unwrap_or_default();
            let is_own = |key: &str| schema["properties"].get(key).is_none() && !key.starts_with(RULE_PREFIX);
            Plugged::new(name, plugins.model(name), section, is_own)
        });
        let rule = text(external::RULE).map(|name| {
            schema["properties"][external::RULE] = json!({"type": "string"});
            Plugged::new(name, plugins.rule(name), section, |key| key.starts_with(RULE_PREFIX))
        });
        model.iter().chain(&rule).for_each(|plugged| plugged.add_to(&mut schema));
        (schema, [model, rule])
    }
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
    schema["properties"]["model"]["anyOf"] = MODELS.iter().map(Kind::section_schema).map(with_files).collect();
    for owner in ["Floor", "ModelRegion"] {
        schema["$defs"][owner]["properties"]["model"]["$ref"] = "#/properties/model".into();
    }
    schema
}
