//! Fitting one model to a study's data, from the checks to the finished folder.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_files::Error;
use passus_files::folder::{self, Destination, Files, Kind};
use passus_results::table_file::{TableFile, row};
use passus_scenario::TableFormat;

use super::calibration::Calibration;
use super::fit::{Found, Work};
use super::format::Method;
use super::input::Study;
use super::variables::Tunable;
use super::{calibration_page, checks};
use crate::calibration::Regressed;
use crate::progress::StudyProgress;

/// A calibration and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Calibrate<'a> {
    study: &'a Study,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
}

impl<'a> Calibrate<'a> {
    /// A calibration on all cores that writes nothing.
    pub fn new(study: &'a Study) -> Self {
        Self { study, out: None, threads: None }
    }

    /// Writes a folder with `preset.json` and the report. It replaces an earlier calibration there, but nothing else.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Uses at most this many threads, which changes no result.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Searches to the end.
    pub fn execute(self) -> Result<Calibration, Error> {
        self.execute_with(|_| ControlFlow::Continue(()))
    }

    /// Searches, and calls `watch` after each step. Breaking ends it with the best values so far.
    pub fn execute_with(
        self,
        watch: impl FnMut(StudyProgress) -> ControlFlow<()> + Send,
    ) -> Result<Calibration, Error> {
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Calibration)).transpose()?;
        passus_run::study_threads(&self.study.0, self.threads)?.install(|| {
            let (file, (tunable, data), warnings) =
                self.study.read(|file, problems| checks::read(self.study, file, problems))?;
            let work = Work { file, tunable, data };
            let found = if work.file.method == Method::Regression { work.regress(watch) } else { work.search(watch) };
            let found = found.map_err(|(cause, remedy)| Error::input(cause, remedy))?;
            work.tunable.failure.check()?;
            let calibration = work.conclude(&found, warnings);
            work.tunable.failure.check()?;
            if let Some(folder) = destination.map(Destination::stage).transpose()? {
                folder.files.write_json(folder::PRESET, &work.tunable.preset(&work.file.name, &found.values))?;
                folder.files.write_json(folder::STUDY, &work.file.stored())?;
                folder.files.write_json(folder::CALIBRATION, &calibration)?;
                folder.files.write(folder::REPORT, &calibration_page::of(&work, &found, &calibration))?;
                write_individuals(&folder.files, &work.tunable, &found)?;
                work.tunable.failure.check()?;
                folder.commit(found.was_interrupted)?;
            }
            Ok(calibration)
        })
    }
}

fn write_individuals(files: &Files, tunable: &Tunable, found: &Found) -> Result<(), Error> {
    let columns = ["data", "id", "samples", "misfit", "parameter", "value", "standard_error"];
    let mut table = TableFile::new(files, "individuals", TableFormat::Csv, &columns);
    for (data, id, Regressed { values, standard_errors, samples, misfit }) in &found.individuals {
        for ((variable, &value), &error) in tunable.variables.iter().zip(values).zip(standard_errors) {
            table.add(row![data.as_str(), *id, *samples as f64, *misfit, variable.key.as_str(), value, error]);
        }
    }
    table.finish()
}
