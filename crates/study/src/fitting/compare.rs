//! Seer's structured evaluation (2015, section 6.3): each model is fitted to each recording by each measure, and judged by all.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_files::folder::{self, Destination, Files, Kind};
use passus_files::{Error, VERSION};
use passus_results::table_file::{TableFile, row};
use passus_run::Status;
use passus_scenario::{Problems, TableFormat};
use serde_json::json;

use super::comparison::Comparison;
use super::cross_fit::{MEASURES, Work};
use super::data::Data;
use super::format::{Contender, Method, StudyFile, name_of};
use super::input::Study;
use super::variables::Tunable;
use super::{checks, comparison_page, reading};
use crate::progress::StudyProgress;

/// A comparison and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Compare<'a> {
    study: &'a Study,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
}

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
        passus_run::study_threads(&self.study.0, self.threads)?.install(|| {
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

impl Work {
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
