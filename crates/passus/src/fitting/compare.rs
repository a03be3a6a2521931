//! Seer's structured evaluation (2015, section 6.3): each model is fitted to each recording by each measure, and judged by all.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;

use passus_scenario::{Problems, TableFormat};
use passus_study::calibration::Search;
use rayon::prelude::*;
use serde_json::json;

use super::data::{Data, Seeds};
use super::format::{Contender, Method, Objective, Purpose, StudyFile, name_of};
use super::knobs::Tunable;
use super::{Comparison, Misfit, ParameterSet, Study, checks, comparison_page, reading};
use crate::folder::{self, Destination, Files, Kind};
use crate::measure::table_file::{TableFile, row};
use crate::{Error, Status, StudyProgress, VERSION};

const MEASURES: [Objective; 3] = [Objective::FundamentalDiagram, Objective::WalkingTimes, Objective::Trajectories];
const EVALUATIONS_A_PARAMETER: usize = 15;

/// A comparison and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Compare<'a> {
    study: &'a Study,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
}

pub(super) struct Work {
    pub file: StudyFile,
    /// One for each of the file's models.
    pub tunables: Vec<Tunable>,
    pub data: Vec<Data>,
}

/// A model's number, and what it is fitted to, if anything.
type Task<'a> = (usize, Option<(&'a Data, Objective)>);

/// Those of table 6.1.
fn seers_seven() -> Vec<Contender> {
    let models = [
        ("SF A", json!({"type": "social-force", "preset": "seer-a"})),
        ("SF B", json!({"type": "social-force", "preset": "seer-b"})),
        ("SF C", json!({"type": "social-force", "preset": "seer-c"})),
        ("CA", json!({"type": "floor-field-automaton", "preset": "seer"})),
        ("ORCA", json!({"type": "orca", "preset": "seer"})),
        ("OSM A", json!({"preset": "seitz-2012", "slowdown": false})),
        (
            "OSM B",
            json!({"preset": "seitz-2015", "compact_wall_reach": 0.4, "compact_wall_strength": 1.5, "compact_wall_spread": 0}),
        ),
    ];
    let contender = |(name, model): (&str, serde_json::Value)| Contender {
        name: name.into(),
        model: model.as_object().cloned().unwrap_or_default(),
        fit: Default::default(),
    };
    models.map(contender).into()
}

impl<'a> Compare<'a> {
    /// A comparison on all cores that writes nothing.
    pub fn new(study: &'a Study) -> Self {
        Self { study, out: None, threads: None }
    }

    /// Writes a folder with the report, the tables and each fit's preset. It replaces an earlier comparison there, but nothing else.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Uses at most this many threads, which changes no result.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Does all calibrations.
    pub fn execute(self) -> Result<Comparison, Error> {
        self.execute_with(|_| ControlFlow::Continue(()))
    }

    /// Does them, and calls `watch` after each step of a search. Breaking ends it with nothing written.
    pub fn execute_with(self, watch: impl FnMut(StudyProgress) -> ControlFlow<()> + Send) -> Result<Comparison, Error> {
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Comparison)).transpose()?;
        crate::run::study_threads(&self.study.0, self.threads)?.install(|| {
            let (file, (tunables, data), warnings) =
                self.study.read(|file, problems| read(self.study, file, problems))?;
            let work = Work { file, tunables, data };
            let sets = work.all_sets(watch);
            work.check_failures()?;
            let status = if sets.is_some() { Status::Finished } else { Status::Interrupted };
            let comparison = Comparison {
                passus: VERSION.into(),
                name: work.file.name.clone(),
                status,
                sets: sets.unwrap_or_default(),
                warnings,
            };
            if let Some(folder) =
                destination.filter(|_| status == Status::Finished).map(Destination::stage).transpose()?
            {
                work.write(&folder.files, &comparison)?;
                work.check_failures()?;
                folder.commit(false)?;
            }
            Ok(comparison)
        })
    }
}

fn read(study: &Study, file: &mut StudyFile, problems: &mut Problems) -> Option<(Vec<Tunable>, Vec<Data>)> {
    for (key, _) in
        [("model", !file.model.is_empty()), ("fit", !file.fit.is_empty())].into_iter().filter(|(_, is_given)| *is_given)
    {
        problems.error(key, format!("in a comparison, each model has its own {key:?}"), "list them under \"models\"");
    }
    if file.method == Method::Regression {
        problems.error(
            "method",
            "a regression fits no walking times or diagrams",
            "use \"nelder-mead\" or \"evolution\"",
        );
    }
    for (index, _) in
        file.data.iter().enumerate().filter(|(_, item)| item.recording.is_none() || item.objective.is_some())
    {
        problems.error(
            format!("data.{index}"),
            "a comparison takes recordings, and all measures of each",
            "give a \"recording\" with no \"objective\"",
        );
    }
    if file.models.is_empty() {
        file.models = seers_seven();
    }
    let (mut tunables, mut names) = (Vec::new(), Vec::new());
    for (index, Contender { name, model, fit }) in file.models.iter_mut().enumerate() {
        tunables.extend(Tunable::read(model, fit, &format!("models.{index}."), |dial| dial.is_usual, study, problems));
        checks::refuse_idle_speeds(fit, &file.data, &format!("models.{index}."), problems);
        if name.is_empty() {
            *name = format!("{} {}", name_of(model.get("type")), name_of(model.get("preset")));
        }
        if names.contains(name) {
            *name = format!("{name} ({})", index + 1);
        }
        names.push(name.clone());
    }
    let data = reading::read_all(&mut file.data, study.folder(), problems);
    for data in if problems.has_errors() { &[] } else { &data[..] } {
        tunables.iter().for_each(|tunable| checks::try_out(data, &tunable.with(&[]), problems));
        for (cause, remedy) in MEASURES.iter().filter_map(|own| data.excerpt()?.check(own.measure()).err()) {
            problems.warning(&data.path, format!("a measure of {:?} is left out, as {cause}", data.id), remedy);
        }
    }
    Some((tunables, data))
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

impl Work {
    fn check_failures(&self) -> Result<(), Error> {
        self.tunables.iter().try_for_each(|tunable| tunable.failure.check())
    }

    /// None if it was interrupted.
    fn all_sets(&self, watch: impl FnMut(StudyProgress) -> ControlFlow<()> + Send) -> Option<Vec<ParameterSet>> {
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
            evaluations.unwrap_or(EVALUATIONS_A_PARAMETER * (1 + 2 * usize::from(evolves)) * tunable.knobs.len());
        let search = Search { knobs: &tunable.knobs, evolves, evaluations, seed: *seed, misfit: &misfit };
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
            parameters: tunable.knobs.iter().map(|knob| knob.key.clone()).zip(values.iter().copied()).collect(),
            misfits,
        }
    }

    /// The model that a set belongs to, and its values in the order of that model's knobs.
    pub fn values_of(&self, set: &ParameterSet) -> (&Tunable, Vec<f64>) {
        let tunable = &self.tunables[self.file.models.iter().position(|own| own.name == set.model).unwrap_or(0)];
        (tunable, tunable.knobs.iter().map(|knob| set.parameters[&knob.key]).collect())
    }

    fn write(&self, files: &Files, comparison: &Comparison) -> Result<(), Error> {
        let columns = ["model", "fitted_data", "fitted_measure", "data", "part", "measure", "misfit"];
        let mut table = TableFile::new(files, "misfits", TableFormat::Csv, &columns);
        for set in &comparison.sets {
            let ([data, measure], (tunable, values)) = (set.fitted_to.clone().unwrap_or_default(), self.values_of(set));
            for own in &set.misfits {
                let part = if own.validation { "validation" } else { "calibration" };
                table.add(row![&*set.model, &*data, &*measure, &*own.data, part, &*own.measure, own.value]);
            }
            let name = format!("{}, fitted to the {} of {data}", set.model, measure.replace('-', " "));
            set.preset.iter().try_for_each(|file| files.write_json(file, &tunable.preset(&name, &values)))?;
        }
        table.finish()?;
        files.write_json(folder::STUDY, &self.file.stored())?;
        files.write_json(folder::COMPARISON, comparison)?;
        files.write(folder::REPORT, &comparison_page::of(self, comparison))
    }
}
