//! What came of a comparison, as `comparison.json` holds it and in words.

use std::collections::BTreeMap;
use std::fmt;

use passus_run::Status;
use passus_run::wording::figure;
use serde::Serialize;

/// The result of a comparison. It displays in plain words.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The version of passus.
    pub passus: String,
    /// The study's title.
    pub name: String,
    /// Finished, or interrupted with no sets.
    pub status: Status,
    /// For each model its own values, and then those of each calibration.
    pub sets: Vec<ParameterSet>,
    /// What is doubtful about the study.
    pub warnings: Vec<String>,
}

/// One model's values, and their misfit to everything.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ParameterSet {
    /// The model's name in the study.
    pub model: String,
    /// The id of the data and the measure that they were fitted to. None for the model's own values.
    pub fitted_to: Option<[String; 2]>,
    /// The name of their preset file in the folder.
    pub preset: Option<String>,
    /// They are listed by their keys.
    pub parameters: BTreeMap<String, f64>,
    /// On seeds that the search did not use.
    pub misfits: Vec<Misfit>,
}

/// How far a replay is from a part of a recording, by one measure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Misfit {
    /// The recording's id.
    pub data: String,
    /// Whether these are the people who were kept aside.
    pub validation: bool,
    /// `fundamental-diagram`, `walking-times` or `trajectories`.
    pub measure: String,
    /// None if the model could not be replayed.
    pub value: Option<f64>,
}

impl ParameterSet {
    pub(super) fn misfit(&self, [data, measure]: &[String; 2], validation: bool) -> Option<f64> {
        self.misfits.iter().find(|own| (&own.data, &own.measure, own.validation) == (data, measure, validation))?.value
    }
}

impl Comparison {
    /// Each model's own values.
    pub(super) fn models(&self) -> impl Iterator<Item = &ParameterSet> {
        self.sets.iter().filter(|set| set.fitted_to.is_none())
    }

    /// The pairs of data and measure that a part of the people has.
    pub(super) fn cases(&self, validation: bool) -> Vec<[String; 2]> {
        let misfits =
            self.sets.first().into_iter().flat_map(|set| &set.misfits).filter(|own| own.validation == validation);
        misfits.map(|own| [own.data.clone(), own.measure.clone()]).collect()
    }

    /// For each model, the misfit of a case after the calibration to that case.
    pub(super) fn after(&self, case: &[String; 2], validation: bool) -> Vec<Option<f64>> {
        let fitted = |model: &ParameterSet| {
            self.sets.iter().find(|set| set.model == model.model && set.fitted_to.as_ref() == Some(case))
        };
        self.models().map(|model| fitted(model)?.misfit(case, validation)).collect()
    }

    pub(super) fn verdict(&self) -> String {
        if self.status == Status::Interrupted {
            return "The comparison was interrupted, and nothing was written.".into();
        }
        let validation = self.cases(true).iter().any(|case| self.after(case, true).iter().any(Option::is_some));
        let best = |case: &[String; 2]| {
            let misfits =
                self.models().zip(self.after(case, validation)).filter_map(|(set, misfit)| Some((&set.model, misfit?)));
            Some(format!(
                "{} for the {} of {}",
                misfits.min_by(|a, b| a.1.total_cmp(&b.1))?.0,
                case[1].replace('-', " "),
                case[0]
            ))
        };
        let people = if validation {
            "on the people who were kept aside"
        } else {
            "on the fitted people, as none were kept aside,"
        };
        format!(
            "After calibration, the nearest {people} is {}.",
            self.cases(validation).iter().filter_map(best).collect::<Vec<_>>().join("; ")
        )
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let width = self.models().map(|set| set.model.chars().count()).max().unwrap_or(0);
        for case in self.cases(false) {
            writeln!(out, "{}, {}: before and after, on the fitted people and on those kept aside", case[0], case[1])?;
            for ((set, fitted), aside) in self.models().zip(self.after(&case, false)).zip(self.after(&case, true)) {
                let [a, b, c, d] =
                    [set.misfit(&case, false), fitted, set.misfit(&case, true), aside].map(|misfit| figure(misfit, 4));
                writeln!(out, "  {:width$} {a:>9} {b:>9}  {c:>9} {d:>9}", set.model)?;
            }
        }
        write!(out, "{}", self.verdict())
    }
}
