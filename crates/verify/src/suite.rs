//! Running published experiments or RiMEA's tests, and saying which of their results come out.

use std::path::{Path, PathBuf};

use passus_files::Error;
use passus_files::folder::{self, Destination, Kind};
use passus_models::Choice;
use passus_run::{Scenario, input_of, preset_from_here};
use passus_scenario::{Problems, nearest_name};

use crate::experiment::{Experiment, Outcome};
use crate::page::{self, Section};
use crate::papers::{PAPERS, TRACKING};
use crate::results::{Check, Verification};
use crate::rimea::{Candidate, RIMEA};

const RECORDINGS: &str = "../shared/experiments";

/// A verification and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verify {
    is_rimea: bool,
    prefix: String,
    settings: Vec<(String, String)>,
    recordings: PathBuf,
    out: Option<PathBuf>,
}

impl Verify {
    /// All experiments of the papers that passus implements, on all cores and with nothing written.
    pub fn papers() -> Self {
        Self { is_rimea: false, prefix: String::new(), settings: Vec::new(), recordings: RECORDINGS.into(), out: None }
    }

    /// The same for the 16 tests of the RiMEA guideline, under the default model.
    pub fn rimea() -> Self {
        Self { is_rimea: true, ..Self::papers() }
    }

    /// Overrides a value in each of RiMEA's scenarios, such as `model.type` or `model.preset`.
    pub fn set(mut self, path: &str, value: &str) -> Self {
        self.settings.push((path.into(), preset_from_here(path, value)));
        self
    }

    /// Keeps to the checks whose ids begin with `prefix`, in any letter case. A RiMEA test's number will do.
    pub fn only(self, prefix: &str) -> Self {
        let prefix = prefix.trim().to_lowercase();
        let number =
            prefix.trim_start_matches("rimea/").parse::<u8>().ok().filter(|&number| self.is_rimea && number > 0);
        Self { prefix: number.map_or(prefix, |number| format!("rimea/{number:02}")), ..self }
    }

    /// The folder of the recorded experiments that tracking is tried on. Simulated crowds stand in for those that it lacks.
    pub fn recordings(self, folder: impl Into<PathBuf>) -> Self {
        Self { recordings: folder.into(), ..self }
    }

    /// Writes `report.html` and `checks.json` to a folder. It replaces an earlier verification there, but nothing else.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Runs the experiments. A result that is not reproduced is no error: see [`Verification::has_failures`].
    pub fn execute(self) -> Result<Verification, Error> {
        self.execute_with(|_| {})
    }

    /// Runs them, and gives `announce` the title of each as it begins.
    pub fn execute_with(self, announce: impl FnMut(&str)) -> Result<Verification, Error> {
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Verification)).transpose()?;
        let (model, candidate) = (self.model()?, Candidate(self.settings.clone()));
        let not_run = |cause: String| {
            let kind = crate::experiment::Kind::Own("It stands for the test's own checks");
            let check = crate::experiment::Check::new("runs", kind, "The test can be run", cause, false);
            Outcome { checks: vec![check], figures: Vec::new(), scenario: Default::default() }
        };
        let sections = match self.is_rimea {
            true => self.sections(RIMEA, announce, |run| run(&candidate).unwrap_or_else(not_run))?,
            false => {
                let papers = PAPERS.iter().map(|own| own.with(Some(own.run))).chain([TRACKING.with(None)]);
                let run =
                    |own: &Option<fn() -> Outcome>| own.map_or_else(|| (TRACKING.run)(&self.recordings), |run| run());
                self.sections(&papers.collect::<Vec<_>>(), announce, run)?
            }
        };
        let others = self.settings.iter().filter(|(path, _)| !["model.type", "model.preset"].contains(&path.as_str()));
        let preset = self
            .settings
            .iter()
            .rfind(|(path, _)| path == "model.preset")
            .map_or(&model["preset"].to_string(), |(_, name)| name)
            .replace('"', "");
        let tested = format!("{} with the preset {preset}", model["type"].as_str().unwrap_or_default());
        let tested =
            self.is_rimea.then(|| others.fold(tested, |all, (path, value)| format!("{all}, and {path}={value}")));
        let checks = sections.iter().flat_map(|section| section.checks.clone()).collect();
        let verification = Verification::new(tested, checks);
        if let Some(folder) = destination.map(Destination::stage).transpose()? {
            let page = page::of(&verification, sections, &model).map_err(Error::writing(&folder.files.destination))?;
            folder.files.write_json(folder::CHECKS, &verification)?;
            folder.files.write(folder::REPORT, &page)?;
            folder.commit(false)?;
        }
        Ok(verification)
    }

    /// The model that the settings ask for, with all its numbers.
    fn model(&self) -> Result<serde_json::Value, Error> {
        if !self.is_rimea && !self.settings.is_empty() {
            return Err(Error::input(
                "the papers' experiments have their own models",
                "leave out --model, --preset and --set",
            ));
        }
        let (mut scenario, mut problems) = (Scenario::parse("{\"model\": {}}"), Problems::default());
        let schema = passus_scenario::Scenario::schema();
        let keys = schema["properties"].as_object().into_iter().flat_map(|keys| keys.keys().map(String::as_str));
        let keys: Vec<_> = keys.filter(|&key| key != "seed").collect();
        if let Some(key) =
            self.settings.iter().filter_map(|(path, _)| path.split('.').next()).find(|key| !keys.contains(key))
        {
            return Err(Error::input(
                format!("{key:?} cannot be set in the tests' scenarios"),
                nearest_name(key, &keys),
            ));
        }
        self.settings
            .iter()
            .filter(|(path, _)| path.starts_with("model"))
            .for_each(|(path, value)| _ = scenario.set(path, value));
        let mut section = input_of(&scenario)
            .document
            .value(&mut problems)
            .and_then(|whole| whole["model"].as_object().cloned())
            .unwrap_or_default();
        let choice =
            Choice::alone(&mut section, Path::new(""), "model", &input_of(&scenario).host.plugins, &mut problems);
        choice.refuse_missing(&mut problems);
        section.extend(choice.dials().into_iter().map(|dial| (dial.key, dial.value.into())));
        if problems.has_errors() { Err(Error::Input(input_of(&scenario).list(problems))) } else { Ok(section.into()) }
    }

    fn sections<R>(
        &self,
        all: &[Experiment<R>],
        mut announce: impl FnMut(&str),
        run: impl Fn(&R) -> Outcome,
    ) -> Result<Vec<Section>, Error> {
        let is_wanted = |experiment: &&Experiment<R>| {
            experiment.id.starts_with(&self.prefix) || self.prefix.starts_with(&format!("{}/", experiment.id))
        };
        let mut sections = Vec::new();
        for experiment @ &Experiment { id, title, source, run: ref own, .. } in all.iter().filter(is_wanted) {
            announce(title);
            let mut outcome = run(own);
            let check = |check| Check::new(id, source, check);
            let (checks, others): (Vec<_>, Vec<_>) =
                outcome.checks.drain(..).map(check).partition(|check| check.id.starts_with(&self.prefix));
            if checks.is_empty() {
                return Err(self.no_such_check(others.iter().map(|check| check.id.as_str())));
            }
            sections.push(Section { experiment: experiment.with(()), checks, outcome });
        }
        if sections.is_empty() {
            Err(self.no_such_check(all.iter().map(|experiment| experiment.id)))
        } else {
            Ok(sections)
        }
    }

    fn no_such_check<'a>(&self, known: impl Iterator<Item = &'a str>) -> Error {
        let remedy = format!("use the start of one of these: {}", known.collect::<Vec<_>>().join(", "));
        Error::input(format!("no check's id begins with {:?}", self.prefix), remedy)
    }
}
