//! Estimates from independent runs, each with its 95% confidence interval.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, StudentsT};
use statrs::stats_tests::NaNPolicy;
use statrs::stats_tests::ks_test::{KSTwoSampleAlternativeMethod, ks_twosample};

/// The chance that the truth lies beyond one end of an interval.
const TAIL: f64 = 0.025;
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// What is not known is not finite.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub interval: [f64; 2],
}

impl Estimate {
    const UNKNOWN: Self = Self { value: f64::NAN, interval: [f64::NAN; 2] };

    /// By Student's t.
    pub fn mean(values: &[f64]) -> Self {
        let (value, count) = (mean(values.iter().copied()), values.len() as f64);
        let factor = StudentsT::new(0.0, 1.0, count - 1.0).map_or(f64::NAN, |t| t.inverse_cdf(1.0 - TAIL));
        let margin = factor * (variance(values) / count).sqrt();
        Self { value, interval: [value - margin, value + margin] }
    }

    /// The standard deviation. The interval is Bonett's (2006), which allows for long tails.
    pub fn deviation(values: &[f64]) -> Self {
        let (count, variance) = (values.len() as f64, variance(values));
        if values.len() < 5 || !variance.is_finite() {
            return Self { value: variance.sqrt(), ..Self::UNKNOWN };
        } else if variance == 0.0 {
            return Self { value: 0.0, interval: [0.0; 2] };
        }
        let trimmed = ((count / (2.0 * (count - 4.0).sqrt())) as usize).min((values.len() - 1) / 2);
        let centre = mean(sorted(values)[trimmed..values.len() - trimmed].iter().copied());
        let fourth: f64 = values.iter().map(|value| (value - centre) * (value - centre)).map(|own| own * own).sum();
        let kurtosis = count * fourth / ((count - 1.0) * variance * (count - 1.0) * variance);
        let correction = count / (count - NORMAL_QUANTILE);
        let margin = NORMAL_QUANTILE * correction * ((kurtosis - (count - 3.0) / count) / (count - 1.0)).sqrt();
        let interval = [-margin, margin].map(|by| (correction * variance * libm::exp(by)).sqrt());
        Self { value: variance.sqrt(), interval }
    }

    /// The value that `share` of the runs stay within. The interval lies between two of the values, and assumes no distribution.
    pub fn quantile(values: &[f64], share: f64) -> Self {
        let Some(below) = Binomial::new(share, values.len() as u64).ok().filter(|_| !values.is_empty()) else {
            return Self::UNKNOWN;
        };
        let (values, counts) = (sorted(values), Vec::from_iter(0..=values.len() as u64));
        let first_beyond = |chance: f64| counts.partition_point(|&count| below.cdf(count) <= chance);
        let ends = [first_beyond(TAIL).checked_sub(1), Some(first_beyond(1.0 - TAIL))];
        let interval = ends.map(|index| index.and_then(|index| values.get(index)).copied().unwrap_or(f64::NAN));
        Self { value: within(&values, share), interval }
    }

    /// How far the further end of the interval is from the value.
    pub fn margin(&self) -> f64 {
        let [below, above] = self.interval.map(|end| (end - self.value).abs());
        if below.is_finite() && above.is_finite() { below.max(above) } else { f64::INFINITY }
    }
}

/// The fewest runs that give a quantile's interval an upper end.
pub fn runs_to_bound(share: f64) -> usize {
    (libm::log(TAIL) / libm::log(share)).ceil() as usize
}

pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values
}

/// The least of some values in order that at least `share` of them do not exceed.
pub fn within(sorted: &[f64], share: f64) -> f64 {
    let rank = (share * sorted.len() as f64 - 1e-9).ceil() as usize;
    sorted.get(rank.saturating_sub(1)).copied().unwrap_or(f64::NAN)
}

/// Of the population that the values come from.
pub fn variance(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    let squares = values.iter().map(|value| (value - centre) * (value - centre));
    if values.len() < 2 { f64::NAN } else { squares.sum::<f64>() / (values.len() - 1) as f64 }
}

/// The two-sample Kolmogorov–Smirnov test: the greatest difference of the distributions, and its asymptotic p-value.
pub fn kolmogorov_smirnov(one: &[f64], other: &[f64]) -> [f64; 2] {
    use KSTwoSampleAlternativeMethod::{GreaterAsymptotic, LessAsymptotic, TwoSidedAsymptotic};
    let test =
        |method| ks_twosample(one.into(), other.into(), method, NaNPolicy::Error).unwrap_or((f64::NAN, f64::NAN));
    // The two-sided series for p never ends where there is no difference.
    if test(LessAsymptotic).0 < 1e-9 && test(GreaterAsymptotic).0 < 1e-9 {
        return [0.0, 1.0];
    }
    let (distance, p) = test(TwoSidedAsymptotic);
    [distance, p.clamp(0.0, 1.0)]
}

/// Not a number if there are no values, so that every comparison with it fails.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The standard deviation of the values themselves.
pub fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - centre) * (value - centre))).sqrt()
}

#[cfg(test)]
mod tests {
    use passus_scenario::Random;

    use super::*;

    #[test]
    fn intervals_are_those_of_the_tables() {
        // t is 4.303 for two degrees of freedom.
        assert!((Estimate::mean(&[58.0, 60.0, 62.0]).margin() - 4.303 * 2.0 / 3f64.sqrt()).abs() < 1e-3);
        let ranks = |count: u32| (1..=count).map(f64::from).collect::<Vec<_>>();
        // The median of 100 values lies between the 40th and the 61st.
        assert_eq!(Estimate::quantile(&ranks(100), 0.5).interval, [40.0, 61.0]);
        assert_eq!(Estimate::quantile(&ranks(100), 0.95).value, 95.0);
        assert_eq!(runs_to_bound(0.95), 72);
        assert_eq!([71, 72].map(|count| Estimate::quantile(&ranks(count), 0.95).margin().is_finite()), [false, true]);
    }

    #[test]
    fn intervals_hold_the_truth_of_a_skewed_distribution_as_often_as_they_claim() {
        let mut held = [0; 3];
        for seed in 0..1000 {
            let mut random = Random::keyed(seed, 0);
            let values: Vec<_> = (0..100).map(|_| random.gamma(4.0)).collect();
            let estimates = [Estimate::mean(&values), Estimate::deviation(&values), Estimate::quantile(&values, 0.95)];
            for ((held, Estimate { interval: [low, high], .. }), truth) in
                held.iter_mut().zip(estimates).zip([4.0, 2.0, 7.7537])
            {
                *held += u32::from((low..=high).contains(&truth));
            }
        }
        assert!(held.iter().all(|held| (925..=995).contains(held)), "{held:?}");
    }

    #[test]
    fn the_test_of_two_samples_follows_kolmogorovs_distribution() {
        let evenly = |from: u32| (from..from + 200).map(f64::from).collect::<Vec<_>>();
        // With 200 each, a difference of 0.1 is √100 · 0.1 = 1, which is exceeded with the chance 0.27.
        let [distance, p] = kolmogorov_smirnov(&evenly(0), &evenly(20));
        assert!((distance - 0.1).abs() < 1e-9 && (p - 0.27).abs() < 1e-3, "{distance} {p}");
        assert_eq!(kolmogorov_smirnov(&evenly(0), &evenly(0)), [0.0, 1.0]);
    }
}
