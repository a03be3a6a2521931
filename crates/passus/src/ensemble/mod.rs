//! Many runs of a scenario, over seeds and values, and what they show together.

mod cases;
mod jams;
mod journal;
mod page;
mod remote;
mod results;
mod runner;
mod warnings;
mod wording;

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_scenario::TableFormat;
use passus_study::statistics::runs_to_bound;

use crate::folder::{self, Destination, Files, Kind};
use crate::measure::table_file::{Cell, TableFile};
use crate::{Error, Scenario, StudyProgress};
use cases::{Case, Job, Range};
use journal::{Journal, Record};
pub(crate) use remote::RunTask;
pub use results::{Difference, EnsembleCase, EnsembleSummary, Estimate, Sensitivity, Statistics, Trouble};

const EGRESS_TIME: &str = "egress_time";
/// The share of runs that an egress study reports a time for (RiMEA; IMO circular 1533).
const SIGNIFICANT: f64 = 0.95;
const USUAL_RUNS: usize = 100;
const USUAL_MOST_RUNS: usize = 2000;
const MOST_RUNS: usize = 1_000_000;

/// How far the ends of a confidence interval may be from their estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Precision {
    /// In the figure's own unit.
    Absolute(f64),
    /// As a share of the estimate.
    Relative(f64),
}

/// An ensemble and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Ensemble<'a> {
    scenario: &'a Scenario,
    other: Option<&'a Scenario>,
    runs: Option<NonZero<usize>>,
    varied: Vec<(String, Vec<String>)>,
    uncertain: Vec<(String, Range)>,
    precision: Option<Precision>,
    figure: String,
    maps: bool,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
}

/// All that has been run.
struct Sample<'a> {
    cases: &'a [Case],
    /// For each case.
    runs: usize,
    jobs: Vec<Job>,
    journal: &'a Journal,
}

impl<'a> Ensemble<'a> {
    /// 100 runs on all cores, from the scenario's seed upwards, with nothing written.
    pub fn new(scenario: &'a Scenario) -> Self {
        let (other, runs, varied, uncertain, precision, out, threads) = Default::default();
        Self {
            scenario,
            other,
            runs,
            varied,
            uncertain,
            precision,
            figure: EGRESS_TIME.into(),
            maps: true,
            out,
            threads,
        }
    }

    /// The seeds for each case. With a precision it is the most, and 2000 by default.
    pub fn runs(self, runs: NonZero<usize>) -> Self {
        Self { runs: Some(runs), ..self }
    }

    /// Makes a case of each value, as [`Scenario::set`] takes them. Several paths give all combinations.
    pub fn vary(mut self, path: &str, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.varied.push((path.into(), values.into_iter().map(Into::into).collect()));
        self
    }

    /// Draws a number evenly from a range for each run, and gives its Sobol indices.
    pub fn uncertain(mut self, path: &str, min: f64, max: f64) -> Self {
        self.uncertain.push((path.into(), Range::Between([min, max])));
        self
    }

    /// The same for one of several values, each as likely.
    pub fn uncertain_among(mut self, path: &str, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.uncertain.push((path.into(), Range::Among(values.into_iter().map(Into::into).collect())));
        self
    }

    /// Runs another scenario on the same seeds and values, and gives the difference.
    pub fn against(self, other: &'a Scenario) -> Self {
        Self { other: Some(other), ..self }
    }

    /// Stops once the figure's mean and 95th percentile are known so well, in every case.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// The figure that precision, differences and indices are about, by its path in a run's summary. The default is `egress_time`.
    pub fn figure(self, path: &str) -> Self {
        Self { figure: path.trim().into(), ..self }
    }

    /// Whether the report maps how often each place jams.
    pub fn maps(self, maps: bool) -> Self {
        Self { maps, ..self }
    }

    /// Writes a folder. Runs that were made for it before are not made again.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Makes at most this many runs at once, which changes no result.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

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
        let pool = crate::run::machine(self.threads)?.1;
        let cases = pool.install(|| self.cases())?;
        let mut journal = Journal::open(destination.as_ref().map(Destination::path))?;
        let mut runs = self.precision.map_or(most, |_| runs_to_bound(SIGNIFICANT).min(most));
        let (summary, jobs) = loop {
            let jobs = cases::jobs(&cases, runs, self.maps && destination.is_some());
            let flow =
                runner::run_all(&cases, &jobs, &mut journal, &pool, self.scenario.host.workers.as_ref(), &mut watch)?;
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

    fn check(&self, runs: usize) -> Result<(), Error> {
        let paths: Vec<_> =
            self.varied.iter().map(|(path, _)| path).chain(self.uncertain.iter().map(|(path, _)| path)).collect();
        let for_each_seed =
            if self.uncertain.is_empty() { 1 } else { self.uncertain.len() + 3 } * (1 + self.other.iter().count());
        let all = self
            .varied
            .iter()
            .fold(runs.saturating_mul(for_each_seed), |all, (_, values)| all.saturating_mul(values.len()));
        // A number, an id and `*` can name the same value, and the later path would undo the earlier.
        let places = |path: &str| self.scenario.document.find(path).map(|found| found.places).ok();
        let undoes = |later: &str, earlier: &str| {
            let both = places(later).zip(places(earlier));
            later == earlier || both.is_some_and(|(later, earlier)| earlier.iter().all(|own| later.contains(own)))
        };
        let twice = paths.iter().enumerate().find(|(index, path)| paths[..*index].iter().any(|own| undoes(path, own)));
        let (cause, remedy) = match (self.precision, twice) {
            (_, Some((_, path))) => (format!("{path} is varied twice"), "give all its values at once"),
            _ if paths.iter().any(|path| *path == "seed") => (
                "the ensemble varies the seed itself".into(),
                "give the first with --seed, and their number with --runs",
            ),
            _ if all == 0 => ("a path is varied over no values".into(), "write it like sources.0.count=50,100"),
            _ if all > MOST_RUNS => {
                (format!("that makes {all} runs, and the limit is {MOST_RUNS}"), "ask for fewer runs or values")
            }
            (Some(Precision::Absolute(value) | Precision::Relative(value)), _)
                if !(value > 0.0 && value.is_finite()) =>
            {
                (format!("a precision of {value} cannot be reached"), "give one above 0, such as 2%")
            }
            _ => return Ok(()),
        };
        Err(Error::input(cause, remedy))
    }
}

impl Sample<'_> {
    /// A case's runs for one part of each draw, in order of seed.
    fn records(&self, case: usize, part: usize) -> impl Iterator<Item = &Record> {
        self.jobs.iter().filter(move |job| (job.case, job.part) == (case, part)).map(|job| self.journal.of(job))
    }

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
