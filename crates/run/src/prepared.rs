//! From a scenario to a world that can be run.

use std::path::Path;
use std::sync::Arc;

use passus_engine::{Simulation, World};
use passus_files::{Error, Problem, VERSION};
use passus_models::{Choice, Execution, OffPreset, Plugins};
use passus_scenario::{Document, Layout, Problems};
use serde::Serialize;
use serde_json::Value;

use crate::input::{LaidOut, ScenarioInput};
use crate::scenario::{Scenario, input_of};

/// What the written-out scenario no longer tells of its origin.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The scenario's file, as the user named it.
    pub file: Option<String>,
    /// Each `PATH=VALUE` that overrode the file.
    pub settings: Vec<String>,
    pub off_preset: Vec<OffPreset>,
}

/// A scenario that is ready for any number of runs.
pub struct Prepared {
    /// The scenario has every default and file written out.
    pub complete: passus_scenario::Scenario,
    pub world: Arc<World>,
    pub model: Choice,
    pub warnings: Vec<Problem>,
    pub origin: Origin,
}

impl Prepared {
    /// Checks a user's scenario and solves its fields. The error lists every problem with its place.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::of_input(input_of(scenario), false)
    }

    /// A world that `is_steered` has fields to all targets, so that people can be sent to any.
    pub(crate) fn of_input(input: &ScenarioInput, is_steered: bool) -> Result<Self, Error> {
        let mut problems = Problems::default();
        let solved = input.read(&mut problems).and_then(|laid_out| Self::solve(laid_out, is_steered, &mut problems));
        let warnings = input.list(problems);
        let Some(Self { mut complete, world, model, .. }) = solved else { return Err(Error::Input(warnings)) };
        (complete.schema, complete.passus) = (None, Some(VERSION.into()));
        if complete.name.is_empty() {
            let stem = input.file.as_ref().and_then(|file| Path::new(file).file_stem());
            complete.name = stem.map_or("Scenario".into(), |stem| stem.to_string_lossy().into());
        }
        let origin = Origin {
            file: input.file.clone(),
            settings: input.settings.clone(),
            off_preset: model.off_preset(&complete),
        };
        Ok(Self { complete, world, model, warnings, origin })
    }

    /// Prepares a scenario that passus made itself, and that names no files. It gets no warnings and no origin.
    pub fn of_typed(scenario: passus_scenario::Scenario, plugins: &Plugins) -> Result<Self, Problems> {
        Self::of_own(Some(scenario), plugins, Problems::default())
    }

    /// Does the same for JSON, which is first held against the schema.
    pub fn of_document(document: &Document) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        Self::of_own(document.scenario(&mut problems), &Plugins::default(), problems)
    }

    pub fn of_json(scenario: &Value) -> Result<Self, Problems> {
        Self::of_document(&Document::new(scenario.to_string(), Path::new("")))
    }

    fn of_own(
        scenario: Option<passus_scenario::Scenario>,
        plugins: &Plugins,
        mut problems: Problems,
    ) -> Result<Self, Problems> {
        let laid_out = scenario.map(|scenario| LaidOut::new(scenario, Path::new(""), plugins, &mut problems));
        laid_out.and_then(|laid_out| Self::solve(laid_out, false, &mut problems)).ok_or(problems)
    }

    /// Every world is made here.
    fn solve(
        LaidOut { complete, mut layout, model }: LaidOut,
        is_steered: bool,
        problems: &mut Problems,
    ) -> Option<Self> {
        model.refuse_missing(problems);
        layout.is_steered = is_steered || model.has_rule();
        let world = Arc::new(World::new(layout, problems)?);
        Some(Self { complete, world, model, warnings: Vec::new(), origin: Origin::default() })
    }

    /// Starts a run, for the loop to advance.
    pub fn start(&self, execution: &Execution) -> Simulation {
        self.model.start(&self.world, execution)
    }
}

/// What a sound scenario holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// The scenario's title.
    pub name: String,
    /// The number of floors.
    pub floors: usize,
    /// Of all floors, in m².
    pub walkable_area: f64,
    /// The number of sources.
    pub sources: usize,
    /// The number of people in them.
    pub people: u64,
    /// The number of targets.
    pub targets: usize,
    /// The number of stairs, doors, lifts, vehicles and other facilities.
    pub facilities: usize,
    /// The memory of the travel-time fields that are solved before a run.
    pub field_bytes: usize,
    /// What is doubtful, but does not stop a run.
    pub warnings: Vec<Problem>,
}

impl Scenario {
    /// Does all that a run does before its first step, and reports every problem at once.
    pub fn check(&self) -> Result<Overview, Error> {
        let Prepared { complete, world, warnings, .. } = Prepared::new(self)?;
        let Layout { floors, sources, facilities, .. } = &world.layout;
        Ok(Overview {
            name: complete.name,
            floors: floors.len(),
            walkable_area: floors.iter().map(|floor| floor.walkable.area()).sum(),
            sources: sources.chunk_by(|a, b| a.id == b.id).count(),
            people: world.people(),
            targets: complete.targets.len(),
            facilities: facilities.all.len(),
            field_bytes: world.field_bytes,
            warnings,
        })
    }
}
