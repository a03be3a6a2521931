//! The figures of an ensemble, as `ensemble.json` holds them.

use std::collections::{BTreeMap, BTreeSet};

use passus_files::VERSION;
use passus_run::Status;
use serde::Serialize;

use super::cases;
use super::journal::{FAILED, Journal, Record};
use super::options::{EGRESS_TIME, Ensemble, Precision};
use super::sample::{SIGNIFICANT, Sample};
use crate::sensitivity::{Draw, FEWEST_DRAWS, indices};
use crate::statistics::{self, runs_to_bound, sorted, within};

/// The result of an ensemble. It displays in plain words.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EnsembleSummary {
    /// The version of passus.
    pub passus: String,
    /// The scenario's title.
    pub name: String,
    /// Stuck if any run was, or interrupted with no cases. Otherwise finished.
    pub status: Status,
    /// The first seed.
    pub seed: u64,
    /// How many seeds each case has.
    pub runs: usize,
    /// The path of the figure that precision, differences and indices are about.
    pub figure: String,
    /// None unless a precision was asked for.
    pub precision_reached: Option<bool>,
    /// One for each scenario and combination of values.
    pub cases: Vec<EnsembleCase>,
    /// Every run that was stuck or failed.
    pub troubles: Vec<Trouble>,
    /// What is doubtful about the scenario or the result.
    pub warnings: Vec<String>,
    /// How many runs were made now, and not taken from an earlier try. Only this differs after a resumption.
    pub simulated: usize,
}

/// The runs of one scenario with one value for each path that is varied.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EnsembleCase {
    /// Its values in words, or the scenario's title.
    pub name: String,
    /// The value of each path, as it was given.
    pub values: BTreeMap<String, String>,
    /// Runs in which everybody arrived.
    pub finished: usize,
    /// Runs that the scenario's duration ended.
    pub duration_reached: usize,
    /// Runs that ended with people stuck.
    pub stuck: usize,
    /// Runs that could not be made.
    pub failed: usize,
    /// Every figure of a run's summary, by its path.
    pub figures: BTreeMap<String, Statistics>,
    /// From the first case, or from the first scenario with the same values.
    pub difference: Option<Difference>,
    /// For each uncertain input, and for the `seed`. Empty if a run lacks the figure.
    pub sensitivity: Vec<Sensitivity>,
}

/// One figure over all runs. A run without an egress time counts as longer than any other. Any other figure
/// has no statistics unless every run has it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// How many runs lack the figure.
    pub missing: usize,
    /// The mean.
    pub mean: Estimate,
    /// The standard deviation.
    pub sd: Estimate,
    /// The value that 95% of the runs stay within.
    pub p95: Estimate,
    /// The least.
    pub min: Option<f64>,
    /// The value that half of the runs stay within.
    pub median: Option<f64>,
    /// The greatest.
    pub max: Option<f64>,
}

/// A value with its 95% confidence interval. What the runs do not tell is None.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best guess.
    pub value: Option<f64>,
    /// The interval's lower end.
    pub low: Option<f64>,
    /// Its upper end.
    pub high: Option<f64>,
}

/// By how much a case's figure exceeds another's, seed by seed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The other case's name.
    pub from: String,
    /// The mean of the differences.
    pub mean: Estimate,
    /// On how many seeds this case's figure is the lower.
    pub lower: usize,
}

/// The shares of the figure's variance that are due to one input: Sobol's indices.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The input's path.
    pub input: String,
    /// Due to it alone.
    pub first_order: Estimate,
    /// With all that it does together with others.
    pub total: Estimate,
}

/// A run that was stuck or failed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trouble {
    /// Its case's name.
    pub case: String,
    /// Its seed.
    pub seed: u64,
    /// Its values of the paths that are varied or uncertain.
    pub values: BTreeMap<String, String>,
    /// How many people were still there. None if it failed.
    pub remaining: Option<u64>,
    /// Why it failed, if it did.
    pub error: Option<String>,
}

fn known(value: f64) -> Option<f64> {
    Some(value).filter(|value| value.is_finite())
}

impl From<statistics::Estimate> for Estimate {
    fn from(statistics::Estimate { value, interval: [low, high] }: statistics::Estimate) -> Self {
        Self { value: known(value), low: known(low), high: known(high) }
    }
}

impl Statistics {
    /// Missing values are infinite.
    fn of(path: &str, values: &[f64]) -> Self {
        let missing = values.iter().filter(|value| value.is_infinite()).count();
        let values = sorted(if missing > 0 && path != EGRESS_TIME { &[] } else { values });
        let [min, median, max] = [0.0, 0.5, 1.0].map(|share| known(within(&values, share)));
        let [mean, p95] = main_estimates(&values).map(Estimate::from);
        Self { missing, mean, sd: statistics::Estimate::deviation(&values).into(), p95, min, median, max }
    }
}

pub fn main_estimates(values: &[f64]) -> [statistics::Estimate; 2] {
    [statistics::Estimate::mean(values), statistics::Estimate::quantile(values, SIGNIFICANT)]
}

impl Sample<'_> {
    /// In order of seed, and infinite where a run lacks the figure.
    pub(super) fn values(&self, case: usize, part: usize, path: &str) -> Vec<f64> {
        self.records(case, part).map(|record| record.figure(path).unwrap_or(f64::INFINITY)).collect()
    }

    fn is_precise(&self, case: usize, path: &str, precision: Precision) -> bool {
        main_estimates(&self.values(case, 0, path)).iter().all(|estimate| match precision {
            _ if !estimate.value.is_finite() => false,
            Precision::Absolute(margin) => estimate.margin() <= margin,
            Precision::Relative(share) => estimate.margin() <= share * estimate.value.abs(),
        })
    }

    /// Whether more runs would be in vain, as each case is precise or lacks the figure in some run.
    pub(super) fn is_settled(&self, path: &str, precision: Precision) -> bool {
        (0..self.cases.len())
            .all(|case| self.is_precise(case, path, precision) || self.values(case, 0, path).contains(&f64::INFINITY))
    }

    fn sensitivity(&self, case: usize, path: &str) -> Vec<Sensitivity> {
        let parts: Vec<_> = (0..self.cases[case].parts()).map(|part| self.values(case, part, path)).collect();
        if parts.len() == 1 || parts.iter().flatten().any(|value| value.is_infinite()) {
            return Vec::new();
        }
        let draw = |run: usize| Draw {
            first: parts[0][run],
            second: parts[1][run],
            mixed: parts[2..].iter().map(|part| part[run]).collect(),
        };
        let (draws, inputs) = (
            Vec::from_iter((0..self.runs).map(draw)),
            self.cases[case].uncertain.iter().map(|(path, _)| path.as_str()),
        );
        let of_input = |(index, input): (usize, &str)| {
            let [first_order, total] = indices(&draws, index).map(Estimate::from);
            Sensitivity { input: input.into(), first_order, total }
        };
        inputs.chain(["seed"]).enumerate().map(of_input).collect()
    }

    fn case(&self, index: usize, figure: &str) -> EnsembleCase {
        let (case, records) = (&self.cases[index], self.records(index, 0).collect::<Vec<&Record>>());
        let count = |status: &str| records.iter().filter(|record| record.status == status).count();
        let paths: BTreeSet<_> =
            records.iter().flat_map(|record| record.figures.keys().map(String::as_str)).chain([figure]).collect();
        let values =
            |path: &str| records.iter().map(|record| record.figure(path).unwrap_or(f64::INFINITY)).collect::<Vec<_>>();
        let difference = |other: usize| {
            let differences: Vec<_> =
                values(figure).iter().zip(self.values(other, 0, figure)).map(|(own, other)| own - other).collect();
            let lower = differences.iter().filter(|&&difference| difference < 0.0).count();
            Difference {
                from: self.cases[other].name.clone(),
                mean: statistics::Estimate::mean(&differences).into(),
                lower,
            }
        };
        EnsembleCase {
            name: case.name.clone(),
            values: case.settings.iter().cloned().collect(),
            finished: count("finished"),
            duration_reached: count("duration_reached"),
            stuck: count("stuck"),
            failed: count(FAILED),
            figures: paths.into_iter().map(|path| (path.into(), Statistics::of(path, &values(path)))).collect(),
            difference: case.baseline.map(difference),
            sensitivity: self.sensitivity(index, figure),
        }
    }

    fn trouble(&self, job: &cases::Job) -> Option<Trouble> {
        let record = Some(self.journal.of(job)).filter(|record| ["stuck", FAILED].contains(&record.status.as_str()))?;
        Some(Trouble {
            case: self.cases[job.case].name.clone(),
            seed: job.seed,
            values: self.cases[job.case].settings.iter().chain(&job.drawn).cloned().collect(),
            remaining: record.figure("remaining").map(|people| people as u64),
            error: record.error.clone(),
        })
    }
}

impl EnsembleSummary {
    pub(super) fn interrupted(ensemble: &Ensemble, cases: &[cases::Case], journal: &Journal) -> Self {
        Self {
            passus: VERSION.into(),
            name: cases[0].complete.name.clone(),
            status: Status::Interrupted,
            seed: cases[0].complete.seed,
            runs: 0,
            figure: ensemble.figure.clone(),
            precision_reached: None,
            cases: Vec::new(),
            troubles: Vec::new(),
            warnings: Vec::new(),
            simulated: journal.added,
        }
    }

    pub(super) fn of(ensemble: &Ensemble, sample: &Sample) -> Self {
        let (figure, numbers) = (&ensemble.figure, 0..sample.cases.len());
        let troubles: Vec<_> = sample.jobs.iter().filter_map(|job| sample.trouble(job)).collect();
        let cases: Vec<_> = numbers.clone().map(|case| sample.case(case, figure)).collect();
        let precision_reached =
            ensemble.precision.map(|precision| numbers.clone().all(|case| sample.is_precise(case, figure, precision)));
        let of_runs = sample.jobs.iter().map(|job| &sample.journal.of(job).doubts[..]);
        let mut warnings =
            Vec::from_iter(sample.cases.iter().flat_map(|case| &case.warnings).cloned().collect::<BTreeSet<_>>());
        let (fewest, is_lacking) =
            (runs_to_bound(SIGNIFICANT), cases.iter().any(|case| case.figures[figure].missing > 0));
        let doubts = [
            (
                sample.runs < fewest,
                format!("the 95th percentile's interval has no upper end; that takes {fewest} runs"),
            ),
            (
                precision_reached == Some(false) && is_lacking,
                "no precision can be reached while some runs lack the figure".into(),
            ),
            (
                precision_reached == Some(false) && !is_lacking,
                "the precision was not reached; allow more with --runs".into(),
            ),
            (
                !ensemble.uncertain.is_empty() && sample.runs < FEWEST_DRAWS,
                format!("sensitivity indices mean little, and have no interval, below {FEWEST_DRAWS} runs"),
            ),
            (
                figure == EGRESS_TIME && cases.iter().any(|case| case.duration_reached > 0),
                "the duration ended some runs before everybody had arrived; raise it, or name another --figure".into(),
            ),
            (
                !ensemble.uncertain.is_empty() && cases.iter().any(|case| case.sensitivity.is_empty()),
                "a case has no sensitivity indices, as some of its runs lack the figure; narrow the ranges".into(),
            ),
        ];
        warnings.extend(super::warnings::of_runs(of_runs));
        warnings.extend(doubts.into_iter().filter_map(|(applies, doubt)| applies.then_some(doubt)));
        Self {
            status: if troubles.iter().any(|trouble| trouble.error.is_none()) {
                Status::Stuck
            } else {
                Status::Finished
            },
            runs: sample.runs,
            precision_reached,
            cases,
            troubles,
            warnings,
            ..Self::interrupted(ensemble, sample.cases, sample.journal)
        }
    }
}
