//! A scenario that is ready for any number of runs.

use std::path::Path;
use std::sync::Arc;

use passus_engine::{Simulation, World};
use passus_models::{Choice, Execution, Plugins, Vectors};
use passus_scenario::{Document, Layout, Problems, Scenario};
use serde_json::{Value, json};

pub struct Setup {
    /// With every default and file written out.
    pub scenario: Scenario,
    pub world: Arc<World>,
    pub model: Choice,
}

impl Setup {
    /// For a scenario that names no files.
    pub fn new(scenario: &Value) -> Result<Self, Problems> {
        Self::of(&Document::new(scenario.to_string(), Path::new("")))
    }

    pub(crate) fn of(document: &Document) -> Result<Self, Problems> {
        Self::with_plugins(document, &Plugins::default())
    }

    pub fn with_plugins(document: &Document, plugins: &Plugins) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        let setup = document.scenario(&mut problems).and_then(|mut scenario| {
            let model = Choice::read_with(&mut scenario, Path::new(""), plugins, &mut problems);
            model.refuse_missing(&mut problems);
            let layout = Layout::new(&mut scenario, &model.population, Path::new(""), &mut problems);
            Some(Self { scenario, model, world: Arc::new(World::new(layout, &mut problems)?) })
        });
        setup.ok_or(problems)
    }

    pub(crate) fn built_in(scenario: &Value, seed: u64) -> Self {
        let mut scenario = scenario.clone();
        scenario["seed"] = seed.into();
        Self::new(&scenario).unwrap_or_else(|problems| panic!("a built-in scenario has {problems:?}"))
    }

    pub fn start(&self, execution: &Execution) -> Simulation {
        self.model.start(&self.world, execution)
    }
}

/// For runs that share the cores with others.
pub fn one_thread() -> Execution {
    Execution::new(1, Vectors::available()[0]).expect("one thread is there already")
}

/// Shapes of a scenario, to the millimetre.
pub(crate) fn rects(rects: impl IntoIterator<Item = [f64; 4]>) -> Value {
    rects.into_iter().map(|rect| json!({"rect": rect.map(|end| (end * 1e3).round() / 1e3)})).collect()
}
