//! Many runs of a scenario, over seeds and values, and what they show together.

mod cases;
mod jams;
mod journal;
mod options;
mod page;
mod remote;
mod results;
mod runner;
mod sample;
mod single_run;
mod warnings;
mod wording;

use std::num::NonZero;
use std::ops::ControlFlow;

use passus_files::Error;
use passus_files::folder::{self, Destination, Files, Kind};
use passus_results::table_file::{Cell, TableFile};
use passus_run::input_of;
use passus_scenario::TableFormat;

use crate::progress::StudyProgress;
use crate::statistics::runs_to_bound;
use journal::Journal;
pub use options::{Ensemble, Precision};
pub use remote::RunTask;
pub use results::{Difference, EnsembleCase, EnsembleSummary, Estimate, Sensitivity, Statistics, Trouble};
use sample::{SIGNIFICANT, Sample};

const USUAL_RUNS: usize = 100;
const USUAL_MOST_RUNS: usize = 2000;

impl Ensemble<'_> {
    /// Makes all runs. One that is stuck or fails is a result and not an error: see [`EnsembleSummary::troubles`].
    pub fn execute(self) -> Result<EnsembleSummary, Error> {
        self.execute_with(|_| ControlFlow::Continue(()))
    }

    /// Makes them, and calls `watch` several times a second. Breaking keeps the runs that are whole.
    pub fn execute_with(
        self,
        mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>,
    ) -> Result<EnsembleSummary, Error> {
        let most = self.runs.map_or(if self.precision.is_some() { USUAL_MOST_RUNS } else { USUAL_RUNS }, NonZero::get);
        self.check(most)?;
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Ensemble)).transpose()?;
        let pool = passus_run::machine(self.threads)?.1;
        let cases = pool.install(|| self.cases())?;
        let mut journal = Journal::open(destination.as_ref().map(Destination::path))?;
        let mut runs = self.precision.map_or(most, |_| runs_to_bound(SIGNIFICANT).min(most));
        let (summary, jobs) = loop {
            let jobs = cases::jobs(&cases, runs, self.maps && destination.is_some());
            let flow = runner::run_all(
                &cases,
                &jobs,
                &mut journal,
                &pool,
                input_of(self.scenario).host.workers.as_ref(),
                &mut watch,
            )?;
            if flow.is_break() {
                return Ok(EnsembleSummary::interrupted(&self, &cases, &journal));
            }
            let sample = Sample { cases: &cases, runs, jobs, journal: &journal };
            // The counts at which the precision is tested are fixed, so that threads change nothing.
            if runs == most || self.precision.is_none_or(|precision| sample.is_settled(&self.figure, precision)) {
                break (EnsembleSummary::of(&self, &sample), sample.jobs);
            }
            runs = (runs + runs / 4).min(most);
        };
        if let Some(folder) = destination.map(Destination::stage).transpose()? {
            Sample { cases: &cases, runs, jobs, journal: &journal }.write(&folder.files, &summary)?;
            folder.commit(false)?;
            journal.discard();
        }
        Ok(summary)
    }
}

impl Sample<'_> {
    fn write(&self, files: &Files, summary: &EnsembleSummary) -> Result<(), Error> {
        let figures: std::collections::BTreeSet<_> =
            self.jobs.iter().flat_map(|job| self.journal.of(job).figures.keys()).collect();
        let paths = self.cases[0].settings.iter().chain(&self.jobs[0].drawn).map(|(path, _)| path);
        let named = paths.chain(figures.iter().copied()).map(String::as_str);
        let columns: Vec<_> = ["case", "seed", "sample", "status", "error"].into_iter().chain(named).collect();
        let mut table = TableFile::new(files, "runs", TableFormat::Csv, &columns);
        for job in &self.jobs {
            let (case, record, seed) = (&self.cases[job.case], self.journal.of(job), job.seed.to_string());
            let sample = if job.part == 0 { "main" } else { "sensitivity" };
            let words = [&*case.name, &seed, sample, &record.status, record.error.as_deref().unwrap_or_default()];
            let values = case.settings.iter().chain(&job.drawn).map(|(_, value)| value.as_str());
            let numbers = figures.iter().map(|&path| Cell::from(record.figure(path)));
            table.add(&words.into_iter().chain(values).map(Cell::from).chain(numbers).collect::<Vec<_>>());
        }
        table.finish()?;
        files.write(folder::JOURNAL, &self.journal.text())?;
        files.write_json(folder::SCENARIO, &self.cases[0].complete)?;
        files.write_json(folder::ENSEMBLE, summary)?;
        files.write(folder::REPORT, &page::of(self, summary))
    }
}
