//! Egress times over several seeds.

use std::fmt;

use passus_study::statistics::{deviation, mean};
use serde_json::Value;

use crate::trial::Trial;

/// Half of the mean's 95% confidence interval, by the normal approximation.
fn margin(values: &[f64]) -> f64 {
    1.96 * deviation(values) / ((values.len() - 1) as f64).sqrt()
}

/// The egress time for each seed. A run that did not finish has none.
pub struct Egress(pub Vec<Option<f64>>);

impl Egress {
    pub fn of(scenario: &Value, seeds: u64) -> Self {
        Self(Trial::each(scenario, seeds, |trial| trial.egress_time))
    }

    fn times(&self) -> Vec<f64> {
        self.0.iter().map(|time| time.unwrap_or(f64::NAN)).collect()
    }

    /// Not a number unless every run finished, as leaving the others out would flatter the model.
    pub fn mean(&self) -> f64 {
        mean(self.times())
    }

    /// Whether the means are within `seconds`. The very same times only show that a setting had no effect.
    pub fn is_like(&self, other: &Self, seconds: f64) -> bool {
        (self.mean() - other.mean()).abs() < seconds && self.0 != other.0
    }

    /// By how much this takes longer on the same seeds, and the margin of that.
    pub fn beyond(&self, other: &Self) -> [f64; 2] {
        let differences: Vec<_> = self.times().into_iter().zip(other.times()).map(|(own, other)| own - other).collect();
        [mean(differences.iter().copied()), margin(&differences)]
    }
}

impl fmt::Display for Egress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0.iter().filter(|time| time.is_none()).count() {
            0 => write!(out, "{:.1} ± {:.1} s", self.mean(), margin(&self.times())),
            stuck => write!(out, "stuck in {stuck} of {} runs", self.0.len()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn egress_has_a_mean_only_if_every_run_finished() {
        // The standard deviation is 2, so the margin is 1.96 · 2 / √3.
        assert_eq!(Egress(vec![Some(58.0), Some(60.0), Some(62.0)]).to_string(), "60.0 ± 2.3 s");
        let with_lock = Egress(vec![Some(58.0), None]);
        assert!(with_lock.mean().is_nan() && with_lock.to_string() == "stuck in 1 of 2 runs");
    }

    #[test]
    fn times_are_alike_only_if_they_are_near_and_not_the_same() {
        let is_like =
            |times: [Option<f64>; 2]| Egress(times.into()).is_like(&Egress(vec![Some(58.0), Some(62.0)]), 1.0);
        let times = [[Some(61.0), Some(60.0)], [Some(58.0), Some(62.0)], [Some(59.5), Some(63.0)], [Some(60.0), None]];
        assert_eq!(times.map(is_like), [true, false, false, false]);
    }
}
