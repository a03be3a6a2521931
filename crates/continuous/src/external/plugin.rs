//! Models and route rules that another program supplies, and their parameters in a scenario's `model`.

use std::sync::Arc;

use passus_engine::{Fork, RouteRule};
use passus_scenario::Layout;
use serde_json::{Map, Value, json};

use super::scenery::Scenery;
use super::velocity_model::VelocityModel;

/// The key of a `model` that names a rule, and what the keys of the rule's parameters begin with.
pub const RULE: &str = "route_rule";
pub const RULE_PREFIX: &str = "rule_";

/// A function's answer, or why the run cannot go on. Its last argument holds the parameters' values, in their order.
pub type Velocities = dyn Fn(&Scenery, &[f64]) -> Result<Vec<[f64; 2]>, String> + Send + Sync;
pub type Choices = dyn Fn(&Fork, &Layout, &[f64]) -> Result<Vec<usize>, String> + Send + Sync;

pub struct Plugin {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub service: Service,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its key in a scenario's `model`.
    pub key: String,
    pub value: f64,
    /// Its least and greatest value. Only a parameter that has these can be fitted.
    pub bounds: Option<[f64; 2]>,
}

pub enum Service {
    /// A model that is asked for one person at a time. It stands for the type `external` under any name.
    MovesEach(Arc<dyn VelocityModel>),
    MovesAll {
        time_step: f64,
        reach: f64,
        velocities: Box<Velocities>,
    },
    ChoosesRoutes {
        interval: f64,
        choices: Box<Choices>,
    },
}

#[derive(Clone, Default)]
pub struct Plugins(pub Vec<Arc<Plugin>>);

impl std::fmt::Debug for Plugins {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_list().entries(self.0.iter().map(|plugin| &plugin.name)).finish()
    }
}

// A run is consumed when it starts, so no state of a plugin is seen again after a panic.
impl std::panic::UnwindSafe for Plugins {}
impl std::panic::RefUnwindSafe for Plugins {}

impl Plugins {
    pub fn model(&self, name: &str) -> Option<Arc<Plugin>> {
        let serves = |plugin: &&Arc<Plugin>| match plugin.service {
            Service::MovesEach(_) => true,
            Service::MovesAll { .. } => plugin.name == name,
            Service::ChoosesRoutes { .. } => false,
        };
        self.0.iter().find(serves).cloned()
    }

    pub fn rule(&self, name: &str) -> Option<Arc<Plugin>> {
        let serves = |own: &&Arc<Plugin>| own.name == name && matches!(own.service, Service::ChoosesRoutes { .. });
        self.0.iter().find(serves).cloned()
    }
}

/// A plugin as one `model` names it.
#[derive(Clone)]
pub struct Plugged {
    pub name: String,
    /// It is `None` if no program supplies it. Its results can be read all the same, with any numbers as its
    /// parameters.
    pub plugin: Option<Arc<Plugin>>,
    pub parameters: Vec<Parameter>,
}

impl Plugged {
    /// `is_own` tells the keys of the `section` that could be its parameters.
    pub fn new(
        name: &str,
        plugin: Option<Arc<Plugin>>,
        section: &Map<String, Value>,
        is_own: impl Fn(&str) -> bool,
    ) -> Self {
        let given = section.iter().filter(|(key, _)| is_own(key));
        let given =
            given.filter_map(|(key, value)| Some(Parameter { key: key.clone(), value: value.as_f64()?, bounds: None }));
        let mut parameters = plugin.as_ref().map_or_else(|| given.collect(), |plugin| plugin.parameters.clone());
        for Parameter { key, value, .. } in &mut parameters {
            *value = section.get(key).and_then(Value::as_f64).unwrap_or(*value);
        }
        Self { name: name.into(), plugin, parameters }
    }

    pub fn add_to(&self, schema: &mut Value) {
        for Parameter { key, bounds, .. } in &self.parameters {
            schema["properties"][key] = match bounds {
                Some([min, max]) => json!({"type": "number", "minimum": min, "maximum": max}),
                None => json!({"type": "number"}),
            };
        }
    }

    pub fn values(&self) -> Vec<f64> {
        self.parameters.iter().map(|parameter| parameter.value).collect()
    }

    pub fn service(&self) -> &Service {
        &self.plugin.as_ref().expect("a scenario is refused unless its plugins are supplied").service
    }
}

impl RouteRule for Plugged {
    fn interval(&self) -> f64 {
        if let Service::ChoosesRoutes { interval, .. } = self.service() { *interval } else { f64::INFINITY }
    }

    fn choose(&self, fork: &Fork, layout: &Layout) -> Result<Vec<usize>, String> {
        let Service::ChoosesRoutes { choices, .. } = self.service() else { unreachable!("it was looked up as a rule") };
        let (chosen, people, options) = (choices(fork, layout, &self.values())?, fork.people.len(), fork.options.len());
        if chosen.len() == people && chosen.iter().all(|&option| option < options) {
            return Ok(chosen);
        }
        Err(format!(
            "the route rule {:?} did not give each of {people} people an option from 0 to {}",
            self.name,
            options - 1
        ))
    }
}
