//! A scenario as the user gave it, and its way to a world that can be run.

use std::path::Path;
use std::sync::Arc;

use passus_engine::World;
use passus_models::Choice;
use passus_scenario::{Document, Layout, Place, Problems, Severity};
use serde::Serialize;
use serde_json::Value;

use crate::embedding::Host;
use crate::report::Origin;
use crate::{Error, Import, Problem, VERSION, folder};

const MOST_PROBLEMS: usize = 200;

/// The JSON Schema of scenario files, as text.
pub fn schema() -> String {
    format!("{:#}", passus_models::scenario_schema())
}

/// A setting's value, with a preset file that lies at hand named by its whole path.
pub(crate) fn preset_from_here(path: &str, value: &str) -> String {
    let is_file = path.ends_with(".preset") && passus_models::is_preset_file(value) && Path::new(value).is_file();
    std::path::absolute(value).ok().filter(|_| is_file).map_or(value.into(), |file| file.display().to_string())
}

/// A scenario that has not been checked yet.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) document: Document,
    pub(crate) file: Option<String>,
    /// Whether its text was made from the file, which the user has no lines of.
    pub(crate) is_converted: bool,
    pub(crate) host: Host,
    /// Each `PATH=VALUE` that has overridden the file.
    pub(crate) settings: Vec<String>,
    /// What a change of the model's type did not carry over, each as a cause and its remedy.
    pub(crate) left_out: Vec<[String; 2]>,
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

pub(crate) struct Prepared {
    /// With every default and file written out.
    pub complete: passus_scenario::Scenario,
    pub world: Arc<World>,
    pub model: Choice,
    pub warnings: Vec<Problem>,
    pub origin: Origin,
}

impl Scenario {
    /// Reads a scenario file in any usual encoding, or the scenario of a run folder. Another tool's file is
    /// [imported](Import), and refused if something of it is missing.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        if Import::recognises(&path) {
            return Import::new(path.as_ref()).read()?.scenario();
        }
        Self::open_own(path.as_ref())
    }

    pub(crate) fn open_own(path: &Path) -> Result<Self, Error> {
        let path = folder::file_in(path, folder::SCENARIO);
        let document = Document::open(&path).map_err(|error| {
            let remedy = match error.kind() {
                std::io::ErrorKind::FileTooLarge => "check that it is a scenario, or simplify its shapes",
                _ => "check the path; `passus new` writes a scenario to start from",
            };
            Error::input(format!("cannot read {}: {error}", path.display()), remedy)
        })?;
        Ok(Self::of(document, Some(path.display().to_string())))
    }

    pub(crate) fn of(document: Document, file: Option<String>) -> Self {
        Self { document, file, is_converted: false, host: Host::default(), settings: Vec::new(), left_out: Vec::new() }
    }

    /// A scenario from its text. Files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Self {
        Self::of(Document::new(text.trim_start_matches('\u{feff}').into(), Path::new("")), None)
    }

    /// Overrides a value, such as `sources.0.count` or `sources.hall.count`, or with `sources.*.count` that of every item.
    /// `value` is JSON, or else taken as a string.
    /// A preset file is looked for in the working directory first.
    pub fn set(&mut self, path: &str, value: &str) -> &mut Self {
        self.document.set(path, &preset_from_here(path, value));
        self.settings.retain(|earlier| earlier.split_once('=').is_none_or(|(own, _)| own != path));
        self.settings.push(format!("{path}={value}"));
        self
    }

    /// Uses another type of model, and drops the parameters that were meant for the old one. Floors and regions keep theirs.
    pub fn use_model(&mut self, name: &str) -> &mut Self {
        let folder = self.document.folder().to_owned();
        let dropped = self.document.section("model").map(|section| passus_models::switch_type(section, name, &folder));
        if let Some(dropped) = dropped.filter(|dropped| !dropped.is_empty()) {
            let cause = format!("the model {name:?} runs without the scenario's {}", dropped.join(", "));
            self.left_out.push([cause, "they are meant for another model; set this one's own values instead".into()]);
        }
        let has_own = |floor: &Value| !floor["model"].is_null() || floor["regions"].get(0).is_some();
        if self.document.section("floors").and_then(|all| all.as_array()).is_some_and(|all| all.iter().any(has_own)) {
            let cause = format!("the model {name:?} does not apply on floors and in regions that name their own");
            self.left_out.push([cause, "remove their \"model\" to use one model everywhere".into()]);
        }
        self.set("model.type", name)
    }

    /// The same with everybody following plans.
    pub(crate) fn planned(&self) -> Self {
        let mut planned = self.clone();
        let populations = planned.document.section("populations").and_then(|section| section.as_object_mut());
        for population in populations.into_iter().flat_map(|all| all.values_mut()).filter_map(|own| own.as_object_mut())
        {
            population.shift_remove("route_choice");
        }
        planned.set("route_choice", "planned");
        planned
    }

    /// Does all that a run does before its first step, and reports every problem at once.
    pub fn check(&self) -> Result<Overview, Error> {
        let Prepared { complete, world, warnings, .. } = self.prepare()?;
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

    pub(crate) fn read(&self, problems: &mut Problems) -> Option<(passus_scenario::Scenario, Layout, Choice)> {
        let mut complete = self.document.scenario(problems)?;
        let model = Choice::read_with(&mut complete, self.document.folder(), &self.host.plugins, problems);
        let layout = Layout::new(&mut complete, &model.population, self.document.folder(), problems);
        model.review_for(&layout, problems);
        self.left_out.iter().for_each(|[cause, remedy]| problems.warning("model.type", cause, remedy));
        self.document.check_populations(&complete, problems);
        if complete.passus.is_some()
            && self.document.is_overridden("model.preset")
            && !self.document.is_overridden("model.type")
        {
            let cause = "this scenario has its model's values and its people written out, and they override the preset";
            problems.warning("model.preset", cause, "set the preset on the original scenario");
        }
        Some((complete, layout, model))
    }

    /// The plan alone, without the fields that a run needs.
    pub(crate) fn layout(&self) -> Result<(passus_scenario::Scenario, Layout), Error> {
        let mut problems = Problems::default();
        let parts = self.read(&mut problems).filter(|_| !problems.has_errors());
        parts.map(|(complete, layout, _)| (complete, layout)).ok_or_else(|| Error::Input(self.list(problems)))
    }

    /// The same as far as it is sound, if its floors are.
    pub(crate) fn floors_at_least(&self) -> Result<(passus_scenario::Scenario, Layout), Error> {
        let mut problems = Problems::default();
        let parts = self.read(&mut problems).filter(|_| !problems.spoil("floors"));
        parts.map(|(complete, layout, _)| (complete, layout)).ok_or_else(|| {
            let is_about_floors = |own: &Problem| own.path.as_ref().is_none_or(|path| path.starts_with("floors"));
            Error::Input(self.list(problems).into_iter().filter(is_about_floors).collect())
        })
    }

    /// With every default and file written out, and its warnings.
    pub(crate) fn written_out(&self) -> Result<(passus_scenario::Scenario, Vec<Problem>), Error> {
        let mut problems = Problems::default();
        match self.read(&mut problems).filter(|_| !problems.has_errors()) {
            Some((complete, ..)) => Ok((complete, self.list(problems))),
            None => Err(Error::Input(self.list(problems))),
        }
    }

    pub(crate) fn prepare(&self) -> Result<Prepared, Error> {
        self.prepare_as(false)
    }

    pub(crate) fn prepare_as(&self, is_steered: bool) -> Result<Prepared, Error> {
        let mut problems = Problems::default();
        let parts = self.read(&mut problems).and_then(|(complete, mut layout, model)| {
            model.refuse_missing(&mut problems);
            layout.is_steered = is_steered || model.has_rule();
            Some((complete, World::new(layout, &mut problems)?, model))
        });
        let problems = self.list(problems);
        let Some((mut complete, world, model)) = parts else { return Err(Error::Input(problems)) };
        (complete.schema, complete.passus) = (None, Some(VERSION.into()));
        if complete.name.is_empty() {
            let stem = self.file.as_ref().and_then(|file| Path::new(file).file_stem());
            complete.name = stem.map_or("Scenario".into(), |stem| stem.to_string_lossy().into());
        }
        let origin = Origin {
            file: self.file.clone(),
            settings: self.settings.clone(),
            off_preset: model.off_preset(&complete),
        };
        Ok(Prepared { complete, world: Arc::new(world), model, warnings: problems, origin })
    }

    /// In the order of the file. Of a flood, as when every position has the wrong unit, only the start.
    pub(crate) fn list(&self, problems: Problems) -> Vec<Problem> {
        let mut found = problems.into_list();
        found.sort_by_key(|problem| problem.severity == Severity::Warning);
        let left_out = found.split_off(found.len().min(MOST_PROBLEMS));
        let mut listed: Vec<_> = found.into_iter().map(|problem| self.locate(problem)).collect();
        listed.sort_by_key(|problem| (problem.line, problem.column));
        // A setting with a `*` makes the same mistake in every item.
        listed.dedup_by(|a, b| a.line.is_none() && a.excerpt.is_some() && a.to_string() == b.to_string());
        listed.extend(left_out.first().map(|next| Problem {
            is_warning: next.severity == Severity::Warning,
            cause: format!("there are {} more problems", left_out.len()),
            remedy: "mend those above first".into(),
            ..Problem::default()
        }));
        listed
    }

    fn locate(&self, problem: passus_scenario::Problem) -> Problem {
        let (line, column, excerpt) = match self.document.place_of(&problem) {
            Place::Line { .. } if self.is_converted => (None, None, None),
            Place::Line { line, column, excerpt } => (Some(line), Some(column), Some(excerpt)),
            Place::Override(setting) => (None, None, Some(setting)),
        };
        Problem {
            is_warning: problem.severity == Severity::Warning,
            cause: problem.cause,
            remedy: match excerpt.is_none() && problem.severity == Severity::Error {
                true => {
                    format!("{} (this is {} of the scenario that `passus import` writes)", problem.remedy, problem.path)
                }
                false => problem.remedy,
            },
            file: self.file.clone(),
            line,
            column,
            path: Some(problem.path).filter(|path| !path.is_empty()),
            excerpt,
        }
    }
}
