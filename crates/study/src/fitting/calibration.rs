//! What came of a calibration, as `calibration.json` holds it and in words.

use std::fmt;

use passus_run::Status;
use passus_run::wording::figure;
use serde::Serialize;

/// The result of a calibration. It displays in plain words.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Calibration {
    /// The version of passus.
    pub passus: String,
    /// The study's title.
    pub name: String,
    /// Finished, or interrupted with the best values so far.
    pub status: Status,
    /// The model's type.
    pub model: String,
    /// `nelder-mead`, `evolution` or `regression`.
    pub method: String,
    /// How many sets of values the search tried. A regression has none.
    pub evaluations: usize,
    /// In the order of the model's schema.
    pub parameters: Vec<FittedParameter>,
    /// A recording of which some people were kept aside has two entries.
    pub data: Vec<DataFit>,
    /// What is doubtful about the study or the fit.
    pub warnings: Vec<String>,
}

/// One parameter before and after.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FittedParameter {
    /// Its key under `model`.
    pub key: String,
    /// The value that the model had.
    pub before: f64,
    /// The fitted value.
    pub value: f64,
    /// The least and the greatest that were allowed.
    pub bounds: [f64; 2],
    /// Only from a regression, and not at a bound.
    pub standard_error: Option<f64>,
    /// From a regression, the quartiles of the values that fit each person.
    pub individual_quartiles: Option<[f64; 3]>,
}

/// How near the model is to one item of the data, on seeds that the search did not use.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DataFit {
    /// The item's id.
    pub id: String,
    /// Whether it was fitted. Otherwise it validates.
    pub fitted: bool,
    /// A recording's objective, or `accelerations`, `curve` or `figures`.
    pub objective: String,
    /// The misfit with the values that the model had. None if it could not be run with them.
    pub before: Option<f64>,
    /// The misfit with the fitted values.
    pub after: Option<f64>,
    /// Of a curve or a scenario.
    pub figures: Vec<FigureFit>,
    /// Of a recording with enough people between its lines, before and after.
    pub walking_times: Option<[TimesTest; 2]>,
}

/// A measured figure beside the simulated ones, which are means. None stands for runs that were stuck or lacked it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FigureFit {
    /// Its path in a run's summary, or the density of a curve's point.
    pub name: String,
    /// In the real crowd.
    pub measured: f64,
    /// The error that counts as a misfit of 1.
    pub tolerance: f64,
    /// With the values that the model had.
    pub before: Option<f64>,
    /// With the fitted values.
    pub after: Option<f64>,
}

/// The Kolmogorov–Smirnov test of simulated walking times against recorded ones.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct TimesTest {
    /// How many people were timed.
    pub people: usize,
    /// Those of them who took longer than anybody in the recording, or never got through.
    pub censored: usize,
    /// The greatest difference between the two distributions.
    pub distance: f64,
    /// Below 0.05, the two differ by more than chance.
    pub p: f64,
}

impl DataFit {
    pub(super) fn purpose(&self) -> &'static str {
        if self.fitted { "fitted" } else { "validates" }
    }
}

impl FigureFit {
    pub(super) fn is_met(&self) -> bool {
        self.after.is_some_and(|after| (after - self.measured).abs() <= self.tolerance)
    }
}

impl Calibration {
    pub(super) fn verdict(&self) -> String {
        let about = |fitted: bool, which: &str| {
            let data: Vec<_> = self.data.iter().filter(|data| data.fitted == fitted).collect();
            let better = data
                .iter()
                .filter(|data| data.after.is_some_and(|after| data.before.is_none_or(|before| after < before)));
            let figures = || data.iter().flat_map(|data| &data.figures);
            let met = match figures().count() {
                0 => String::new(),
                all => format!(
                    ", and {} of {all} figures are within their tolerance",
                    figures().filter(|own| own.is_met()).count()
                ),
            };
            (!data.is_empty())
                .then(|| format!("The misfit fell for {} of {} {which}{met}.", better.count(), data.len()))
        };
        let start = if self.status == Status::Interrupted {
            "The search was interrupted, so these are the best values so far. "
        } else {
            ""
        };
        let aside = about(false, "that were kept aside")
            .unwrap_or("No data were kept aside, so the fit is not validated.".into());
        format!("{start}{} {aside}", about(true, "fitted data sets").unwrap_or_default())
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for FittedParameter { key, before, value, standard_error, .. } in &self.parameters {
            let error = standard_error.map_or(String::new(), |error| format!(" ± {error:.3}"));
            writeln!(out, "{key}: {value}{error} (was {before})")?;
        }
        for data in &self.data {
            let [before, after] = [data.before, data.after].map(|misfit| figure(misfit, 4));
            writeln!(out, "{} ({}, {}): misfit {after}, was {before}", data.id, data.objective, data.purpose())?;
            for own in &data.figures {
                let [before, after] = [own.before, own.after].map(|value| figure(value, 3));
                writeln!(out, "  {}: {after} for {:.3}, was {before}", own.name, own.measured)?;
            }
        }
        write!(out, "{}", self.verdict())
    }
}
