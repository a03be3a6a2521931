//! An ensemble's result in words.

use std::fmt;

use passus_run::Status;
use passus_run::wording::{count, figure, people, quoted};

use super::options::EGRESS_TIME;
use super::results::{EnsembleCase, EnsembleSummary, Estimate, Statistics, Trouble};

const MOST_LISTED: usize = 5;

/// Enough decimals for a figure of this size.
pub fn decimals(statistics: &Statistics) -> usize {
    if statistics.median.or(statistics.min).is_some_and(|value| value.abs() >= 10.0) { 1 } else { 3 }
}

impl Estimate {
    pub(super) fn spelt(&self, decimals: usize) -> String {
        let [value, low, high] = [self.value, self.low, self.high].map(|value| figure(value, decimals));
        match (self.value, self.low, self.high) {
            (Some(_), Some(_), Some(_)) => format!("{value} ({low} to {high})"),
            (Some(_), Some(_), None) => format!("{value} ({low} or more)"),
            _ => value,
        }
    }
}

impl Trouble {
    /// What to add to `passus run`, beyond the ensemble's own `--set` and `--model`.
    pub(super) fn flags(&self) -> String {
        self.values.iter().fold(format!("--seed {}", self.seed), |flags, (path, value)| {
            format!("{flags} --set {}", quoted(&format!("{path}={value}")))
        })
    }

    pub(super) fn finding(&self) -> String {
        self.error.as_ref().map_or(format!("stuck, with {} left", people(self.remaining.unwrap_or(0))), |error| {
            format!("failed: {error}")
        })
    }
}

impl EnsembleSummary {
    pub(super) fn figure_name(&self) -> &str {
        if self.figure == EGRESS_TIME { "egress time (s)" } else { &self.figure }
    }

    pub(super) fn main<'a>(&self, case: &'a EnsembleCase) -> &'a Statistics {
        &case.figures[&self.figure]
    }

    fn about(&self, case: &EnsembleCase) -> String {
        let (main, name) = (self.main(case), self.figure_name());
        let [mean, sd, p95] = [main.mean, main.sd, main.p95].map(|estimate| estimate.spelt(decimals(main)));
        let lacking =
            format!("{} of {} have no {name}, so there is no mean", main.missing, count(self.runs as u64, "run"));
        match (main.missing, main.p95.value) {
            (0, _) => {
                format!("The {name} has a mean of {mean} and a deviation of {sd}. 95% of the runs stay within {p95}.")
            }
            (_, Some(_)) => format!("{lacking}. With those counted as the longest, 95% stay within {p95}."),
            (_, None) => format!("{lacking} and no 95th percentile."),
        }
    }

    fn about_difference(&self, case: &EnsembleCase) -> Option<String> {
        let difference = case.difference.as_ref().filter(|difference| difference.mean.value.is_some())?;
        let finding = match (difference.mean.low, difference.mean.high) {
            (Some(low), _) if low > 0.0 => "higher than in",
            (_, Some(high)) if high < 0.0 => "lower than in",
            _ => "not shown to differ from",
        };
        Some(format!(
            "It is {finding} “{}”: the difference is {}.",
            difference.from,
            difference.mean.spelt(decimals(self.main(case)))
        ))
    }

    pub(super) fn about_troubles(&self) -> Option<String> {
        let failed = self.troubles.iter().filter(|trouble| trouble.error.is_some()).count();
        let stuck = count((self.troubles.len() - failed) as u64, "run");
        (!self.troubles.is_empty()).then(|| format!("{stuck} ended with people stuck, and {failed} failed."))
    }

    /// A few sentences for each case.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = String> {
        self.cases.iter().map(|case| {
            let name = (self.cases.len() > 1).then(|| format!("{}.", case.name));
            name.into_iter().chain([self.about(case)]).chain(self.about_difference(case)).collect::<Vec<_>>().join(" ")
        })
    }

    pub(super) fn method(&self) -> String {
        let each = if self.cases.len() > 1 { " of each case" } else { "" };
        let precision = if self.precision_reached == Some(true) { ", which reached the precision" } else { "" };
        format!(
            "{}{each} from seed {}{precision}. Ranges in brackets are 95% confidence intervals.",
            count(self.runs as u64, "run"),
            self.seed
        )
    }
}

impl fmt::Display for EnsembleSummary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.status == Status::Interrupted {
            return write!(out, "The ensemble was interrupted after {}.", count(self.simulated as u64, "new run"));
        }
        for (case, verdict) in self.cases.iter().zip(self.verdicts()) {
            writeln!(out, "{verdict}")?;
            for own in &case.sensitivity {
                writeln!(
                    out,
                    "  Share of the variance due to {}: {} alone, {} in all",
                    own.input,
                    own.first_order.spelt(2),
                    own.total.spelt(2)
                )?;
            }
        }
        self.about_troubles().into_iter().try_for_each(|troubles| writeln!(out, "{troubles}"))?;
        for trouble in self.troubles.iter().take(MOST_LISTED) {
            writeln!(out, "  {}, {}: {}", trouble.case, trouble.flags(), trouble.finding())?;
        }
        write!(out, "{}", self.method())
    }
}
