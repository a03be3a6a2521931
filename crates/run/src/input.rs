//! A user's file: laying its scenario out, and placing its problems in it.

use std::path::Path;

use passus_files::{Error, Problem, new_problem};
use passus_models::{Choice, Plugins};
use passus_scenario::{Document, Layout, Place, Problems, Severity};

use crate::host::Host;

const MOST_PROBLEMS: usize = 200;

/// A scenario with its defaults written out, its layout and its model. Its fields are not solved yet.
pub struct LaidOut {
    pub complete: passus_scenario::Scenario,
    pub layout: Layout,
    pub model: Choice,
}

impl LaidOut {
    /// The files that the scenario names are relative to `folder`.
    pub fn new(
        mut complete: passus_scenario::Scenario,
        folder: &Path,
        plugins: &Plugins,
        problems: &mut Problems,
    ) -> Self {
        let model = Choice::read_with(&mut complete, folder, plugins, problems);
        let layout = Layout::new(&mut complete, &model.population, folder, problems);
        Self { complete, layout, model }
    }
}

/// A file as the user gave it, with what is needed to place its problems. Studies and rigs are read through it too.
#[derive(Clone, Debug)]
pub struct ScenarioInput {
    pub document: Document,
    pub file: Option<String>,
    /// Whether its text was made from the file, which the user has no lines of.
    pub(crate) is_converted: bool,
    pub host: Host,
    /// Each `PATH=VALUE` that has overridden the file.
    pub(crate) settings: Vec<String>,
    /// What a change of the model's type did not carry over, each as a cause and its remedy.
    pub(crate) left_out: Vec<[String; 2]>,
}

impl ScenarioInput {
    /// Messages place their problems in `file`.
    pub fn new(document: Document, file: Option<String>) -> Self {
        Self { document, file, is_converted: false, host: Host::default(), settings: Vec::new(), left_out: Vec::new() }
    }

    /// Lays the scenario out, with stand-ins for its faulty values, and warns of what is doubtful.
    pub fn read(&self, problems: &mut Problems) -> Option<LaidOut> {
        let typed = self.document.scenario(problems)?;
        let LaidOut { complete, layout, model } =
            LaidOut::new(typed, self.document.folder(), &self.host.plugins, problems);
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
        Some(LaidOut { complete, layout, model })
    }

    /// Gives the layout alone, without the fields that a run needs.
    pub fn layout(&self) -> Result<(passus_scenario::Scenario, Layout), Error> {
        let mut problems = Problems::default();
        let parts = self.read(&mut problems).filter(|_| !problems.has_errors());
        parts
            .map(|LaidOut { complete, layout, .. }| (complete, layout))
            .ok_or_else(|| Error::Input(self.list(problems)))
    }

    /// Gives the layout as far as it is sound. It fails only if the floors are faulty.
    pub(crate) fn floors_at_least(&self) -> Result<(passus_scenario::Scenario, Layout), Error> {
        let mut problems = Problems::default();
        let parts = self.read(&mut problems).filter(|_| !problems.has_error_at("floors"));
        parts.map(|LaidOut { complete, layout, .. }| (complete, layout)).ok_or_else(|| {
            let is_about_floors = |own: &Problem| own.path.as_ref().is_none_or(|path| path.starts_with("floors"));
            Error::Input(self.list(problems).into_iter().filter(is_about_floors).collect())
        })
    }

    /// Gives the scenario with every default and file written out, and its warnings.
    pub fn written_out(&self) -> Result<(passus_scenario::Scenario, Vec<Problem>), Error> {
        let mut problems = Problems::default();
        match self.read(&mut problems).filter(|_| !problems.has_errors()) {
            Some(LaidOut { complete, .. }) => Ok((complete, self.list(problems))),
            None => Err(Error::Input(self.list(problems))),
        }
    }

    /// Places the problems, and lists them in the order of the file. Of very many, only the first are listed.
    pub fn list(&self, problems: Problems) -> Vec<Problem> {
        let mut found = problems.into_list();
        found.sort_by_key(|problem| problem.severity == Severity::Warning);
        let left_out = found.split_off(found.len().min(MOST_PROBLEMS));
        let mut listed: Vec<_> = found.into_iter().map(|problem| self.locate(problem)).collect();
        listed.sort_by_key(|problem| (problem.line, problem.column));
        // A setting with a `*` makes the same mistake in every item.
        listed.dedup_by(|a, b| a.line.is_none() && a.excerpt.is_some() && a.to_string() == b.to_string());
        listed.extend(left_out.first().map(|next| {
            let mut rest = new_problem(format!("there are {} more problems", left_out.len()), "mend those above first");
            rest.is_warning = next.severity == Severity::Warning;
            rest
        }));
        listed
    }

    fn locate(&self, problem: passus_scenario::Problem) -> Problem {
        let (line, column, excerpt) = match self.document.place_of(&problem) {
            Place::Line { .. } if self.is_converted => (None, None, None),
            Place::Line { line, column, excerpt } => (Some(line), Some(column), Some(excerpt)),
            Place::Override(setting) => (None, None, Some(setting)),
        };
        let remedy = match excerpt.is_none() && problem.severity == Severity::Error {
            true => {
                format!("{} (this is {} of the scenario that `passus import` writes)", problem.remedy, problem.path)
            }
            false => problem.remedy,
        };
        let mut located = new_problem(problem.cause, remedy);
        located.is_warning = problem.severity == Severity::Warning;
        located.path = Some(problem.path).filter(|path| !path.is_empty());
        (located.file, located.line, located.column, located.excerpt) = (self.file.clone(), line, column, excerpt);
        located
    }
}
