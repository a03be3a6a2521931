//! Fitting each model by each measure, and judging every fit on all data.

use std::ops::ControlFlow;
use std::sync::Mutex;

use passus_files::Error;
use rayon::prelude::*;

use super::comparison::{Misfit, ParameterSet};
use super::data::{Data, Seeds};
use super::format::{Method, Objective, Purpose, StudyFile, name_of};
use super::variables::Tunable;
use crate::calibration::Search;
use crate::progress::StudyProgress;

pub const MEASURES: [Objective; 3] = [Objective::FundamentalDiagram, Objective::WalkingTimes, Objective::Trajectories];
const EVALUATIONS_A_PARAMETER: usize = 15;

/// A model's number, and what it is fitted to, if anything.
type Task<'a> = (usize, Option<(&'a Data, Objective)>);

pub struct Work {
    pub file: StudyFile,
    /// One for each of the file's models.
    pub tunables: Vec<Tunable>,
    pub data: Vec<Data>,
}

impl Work {
    pub fn check_failures(&self) -> Result<(), Error> {
        self.tunables.iter().try_for_each(|tunable| tunable.failure.check())
    }

    /// None if it was interrupted.
    pub fn all_sets(&self, watch: impl FnMut(StudyProgress) -> ControlFlow<()> + Send) -> Option<Vec<ParameterSet>> {
        let fitted = self.data.iter().filter(|data| data.purpose == Purpose::Calibration);
        let cases: Vec<_> =
            fitted.flat_map(|data| measures_of(data).into_iter().map(move |measure| Some((data, measure)))).collect();
        let tasks: Vec<Task> = (0..self.tunables.len())
            .flat_map(|model| [None].iter().chain(&cases).map(move |&case| (model, case)).collect::<Vec<_>>())
            .collect();
        let (total, progress) = (self.tunables.len() * cases.len(), Mutex::new((watch, 0, ControlFlow::Continue(()))));
        let tell = |more: usize| {
            self.check_failures().ok()?;
            let (watch, done, flow) = &mut *progress.lock().ok()?;
            *done += more;
            *flow = flow.continue_value().map_or(ControlFlow::Break(()), |()| {
                watch(StudyProgress { done: *done, total, message: &format!("{done} of {total} calibrations") })
            });
            flow.continue_value()
        };
        let set = |(number, &task): (usize, &Task)| {
            tell(0)?;
            let values = self.fit(task, &|| tell(0));
            tell(task.1.iter().count())?;
            Some(self.judged(number, task, &values))
        };
        tasks.par_iter().enumerate().with_max_len(1).map(set).collect()
    }

    fn fit(&self, (model, case): Task, goes_on: &dyn Fn() -> Option<()>) -> Vec<f64> {
        let (tunable, StudyFile { seed, seeds, method, evaluations, .. }) = (&self.tunables[model], &self.file);
        let Some((data, measure)) = case else {
            return tunable.before();
        };
        let misfit = |values: &[f64], set: u64| {
            data.replay_misfits(&tunable.with(values), Seeds::set(*seed, set, *seeds), &[measure])
                .map_or(f64::INFINITY, |own| own[0])
        };
        let evolves = *method == Method::Evolution;
        let evaluations =
            evaluations.unwrap_or(EVALUATIONS_A_PARAMETER * (1 + 2 * usize::from(evolves)) * tunable.variables.len());
        let search = Search { variables: &tunable.variables, evolves, evaluations, seed: *seed, misfit: &misfit };
        search.minimise(|_, _| goes_on().map_or(ControlFlow::Break(()), ControlFlow::Continue)).values
    }

    pub fn fresh_seeds(&self) -> Seeds {
        Seeds::set(self.file.seed, Search::UNUSED_SEEDS, self.file.seeds)
    }

    fn judged(&self, number: usize, (model, case): Task, values: &[f64]) -> ParameterSet {
        let (tunable, name, mut misfits) = (&self.tunables[model], &self.file.models[model].name, Vec::new());
        for data in &self.data {
            let measures = measures_of(data);
            let found = data.replay_misfits(&tunable.with(values), self.fresh_seeds(), &measures).unwrap_or_default();
            misfits.extend(measures.iter().enumerate().map(|(index, measure)| Misfit {
                data: data.id.clone(),
                validation: data.purpose == Purpose::Validation,
                measure: name_of(measure),
                value: found.get(index).copied(),
            }));
        }
        let fitted_to = case.map(|(data, measure)| [data.id.clone(), name_of(measure)]);
        ParameterSet {
            model: name.clone(),
            preset: fitted_to
                .as_ref()
                .map(|[data, measure]| slug(&format!("{number:02} {name} {data} {measure}")) + ".json"),
            fitted_to,
            parameters: tunable
                .variables
                .iter()
                .map(|variable| variable.key.clone())
                .zip(values.iter().copied())
                .collect(),
            misfits,
        }
    }

    /// The model that a set belongs to, and its values in the order of that model's variables.
    pub fn values_of(&self, set: &ParameterSet) -> (&Tunable, Vec<f64>) {
        let tunable = &self.tunables[self.file.models.iter().position(|own| own.name == set.model).unwrap_or(0)];
        (tunable, tunable.variables.iter().map(|variable| set.parameters[&variable.key]).collect())
    }
}

fn measures_of(data: &Data) -> Vec<Objective> {
    MEASURES
        .into_iter()
        .filter(|own| data.excerpt().is_some_and(|excerpt| excerpt.check(own.measure()).is_ok()))
        .collect()
}

/// Only letters, digits and hyphens, for a file's name.
fn slug(text: &str) -> String {
    let words: Vec<_> =
        text.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("-").to_lowercase().chars().take(160).collect()
}
