//! A number, or a distribution that each person draws their own value from.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Problems, Random};

/// A number, or a distribution that each person draws from. Draws outside `min` and `max` are repeated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Quantity {
    /// A normal distribution.
    Normal {
        /// The mean, before the cut.
        mean: f64,
        /// The standard deviation, before the cut.
        #[schemars(range(min = 0))]
        sd: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        min: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max: Option<f64>,
    },
    /// Every value between two limits is equally likely.
    Uniform { min: f64, max: f64 },
    /// A lognormal distribution.
    Lognormal {
        /// The mean of the values themselves, not of their logarithms.
        #[schemars(range(min = 1e-6))]
        mean: f64,
        /// The standard deviation of the values themselves.
        #[schemars(range(min = 0))]
        sd: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        min: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max: Option<f64>,
    },
    /// A gamma distribution, whose mean is shape times scale.
    Gamma(ShapeAndScale),
    /// A Weibull distribution.
    Weibull(ShapeAndScale),
    /// An exponential distribution.
    Exponential {
        /// The mean, before the cut.
        #[schemars(range(min = 1e-6))]
        mean: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        min: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        max: Option<f64>,
    },
    /// Rows of `[value, weight]`. A value's chance is its share of the weights.
    Table(#[schemars(length(min = 1))] Vec<[f64; 2]>),
    /// The same for everybody.
    #[serde(untagged)]
    Fixed(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ShapeAndScale {
    /// The shape k.
    #[schemars(range(min = 0.01, max = 1e6))]
    shape: f64,
    /// The scale, in the unit of the value.
    #[schemars(range(min = 1e-6))]
    scale: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<f64>,
}

/// The values that make sense for one kind of quantity. A distribution's open ends stop here.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    name: &'static str,
    unit: &'static str,
    min: f64,
    max: f64,
    /// How much of a distribution may lie beyond these limits before that is taken for a mistake.
    negligible_share: f64,
}

impl Limits {
    pub const SPEED: Self = Self { name: "speed", unit: "m/s", min: 0.05, max: 10.0, negligible_share: 0.1 };
    pub const RADIUS: Self = Self { name: "radius", unit: "m", min: 0.1, max: 1.0, negligible_share: 0.0 };
    pub const DELAY: Self = Self { name: "time", unit: "s", min: 0.0, max: 1e6, negligible_share: 0.6 };
}

impl Quantity {
    /// The least and the greatest value that the quantity itself states.
    fn stated_range(&self) -> (Option<f64>, Option<f64>) {
        match *self {
            Self::Fixed(value) => (Some(value), Some(value)),
            Self::Uniform { min, max } => (Some(min), Some(max)),
            Self::Table(ref rows) => {
                let values = || rows.iter().map(|[value, _]| *value);
                (values().reduce(f64::min), values().reduce(f64::max))
            }
            Self::Normal { min, max, .. }
            | Self::Lognormal { min, max, .. }
            | Self::Exponential { min, max, .. }
            | Self::Gamma(ShapeAndScale { min, max, .. })
            | Self::Weibull(ShapeAndScale { min, max, .. }) => (min, max),
        }
    }

    /// The least and the greatest value that can be drawn.
    pub fn range(&self, limits: Limits) -> (f64, f64) {
        let (min, max) = self.stated_range();
        (min.unwrap_or(limits.min).max(limits.min), max.unwrap_or(limits.max).min(limits.max))
    }

    /// One value of a quantity that has passed [`Self::check`].
    pub fn draw(&self, limits: Limits, random: &mut Random) -> f64 {
        let (min, max) = self.range(limits);
        loop {
            let value = self.draw_uncut(random);
            if (min..=max).contains(&value) {
                return value;
            }
        }
    }

    fn draw_uncut(&self, random: &mut Random) -> f64 {
        match *self {
            Self::Fixed(value) => value,
            Self::Uniform { min, max } => min + (max - min) * random.uniform(),
            Self::Normal { mean, sd, .. } => mean + sd * random.normal(),
            Self::Lognormal { mean, sd, .. } => {
                let variance = libm::log1p((sd / mean) * (sd / mean));
                mean * libm::exp(variance.sqrt() * random.normal() - variance / 2.0)
            }
            Self::Gamma(ShapeAndScale { shape, scale, .. }) => scale * random.gamma(shape),
            Self::Weibull(ShapeAndScale { shape, scale, .. }) => scale * libm::pow(random.exponential(), 1.0 / shape),
            Self::Exponential { mean, .. } => mean * random.exponential(),
            Self::Table(ref rows) => {
                let mut left = random.uniform() * rows.iter().map(|[_, weight]| weight).sum::<f64>();
                let drawn = rows.iter().find(|[_, weight]| {
                    left -= weight;
                    left < 0.0
                });
                drawn.map_or(f64::NAN, |[value, _]| *value)
            }
        }
    }

    /// The mean of many draws, for a quantity that has passed [`Self::check`].
    pub fn mean(&self, limits: Limits) -> f64 {
        const DRAWS: u32 = 256;
        let mut random = Random::new(0, 0, "mean");
        (0..DRAWS).map(|_| self.draw(limits, &mut random)).sum::<f64>() / f64::from(DRAWS)
    }

    pub fn check(&self, limits: Limits, path: &str, problems: &mut Problems) {
        if !problems.has_error_at(path)
            && let Err((cause, remedy)) = self.fault(limits)
        {
            problems.error(path, cause, remedy);
        }
    }

    fn fault(&self, limits: Limits) -> Result<(), (String, String)> {
        let Limits { name, unit, .. } = limits;
        let allowed = format!("from {} to {} {unit}", limits.min, limits.max);
        let (stated_min, stated_max) = self.stated_range();
        // A distribution that is cut at zero is simply cut a little earlier.
        let is_cut = !matches!(self, Self::Fixed(_) | Self::Uniform { .. } | Self::Table(_));
        let mut stated = [stated_min.filter(|&min| !(is_cut && min == 0.0)), stated_max].into_iter().flatten();
        if let Some(value) = stated.find(|value| !(limits.min..=limits.max).contains(value)) {
            let why = if value < 0.0 { "negative" } else { "not possible" };
            return Err((format!("a {name} of {value} {unit} is {why}"), format!("give a {name} {allowed}")));
        }
        if limits.negligible_share == 0.0 && !(stated_min.is_some_and(|min| min > 0.0) && stated_max.is_some()) {
            return Err((
                format!("the distribution of a {name} needs limits"),
                format!("add \"min\" and \"max\", {allowed}"),
            ));
        }
        let (min, max) = self.range(limits);
        if min > max {
            return Err((format!("\"min\" ({min}) is above \"max\" ({max})"), "swap the two".into()));
        }
        if let Self::Table(rows) = self
            && (rows.iter().any(|[_, weight]| *weight < 0.0) || rows.iter().all(|[_, weight]| *weight == 0.0))
        {
            return Err((
                "a weight is negative, or all are zero".into(),
                "give rows of [value, weight] with weights above zero".into(),
            ));
        }
        const TRIALS: usize = 2000;
        let mut random = Random::new(0, 0, "check");
        let trials: Vec<_> = (0..TRIALS).map(|_| self.draw_uncut(&mut random)).collect();
        let share =
            |counts: &dyn Fn(f64) -> bool| trials.iter().filter(|&&value| counts(value)).count() as f64 / TRIALS as f64;
        let cut_unasked =
            share(&|value| (stated_min.is_none() && value < min) || (stated_max.is_none() && value > max));
        if cut_unasked > limits.negligible_share {
            let cause = format!("about {:.0}% of this distribution is not a possible {name}", 100.0 * cut_unasked);
            return Err((cause, format!("keep it {allowed}, or cut it with \"min\" and \"max\"")));
        }
        if share(&|value| (min..=max).contains(&value)) < 0.01 {
            let cause = format!("hardly any of this distribution lies between {min} and {max} {unit}");
            return Err((cause, "move its mean between \"min\" and \"max\"".into()));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quantity(json: &str) -> Quantity {
        serde_json::from_str(json).unwrap()
    }

    #[test]
    fn draws_have_the_textbook_mean_and_deviation() {
        for (json, mean, sd) in [
            ("3", 3.0, 0.0),
            (r#"{"normal": {"mean": 50, "sd": 4}}"#, 50.0, 4.0),
            // A half-normal: σ√(2/π) and σ√(1 − 2/π).
            (r#"{"normal": {"mean": 10, "sd": 2, "min": 10}}"#, 11.596, 1.206),
            (r#"{"uniform": {"min": 10, "max": 100}}"#, 55.0, 25.98),
            (r#"{"lognormal": {"mean": 60, "sd": 30}}"#, 60.0, 30.0),
            (r#"{"gamma": {"shape": 4, "scale": 3}}"#, 12.0, 6.0),
            (r#"{"gamma": {"shape": 0.5, "scale": 2}}"#, 1.0, 1.414),
            // Rayleigh's case: λ√π/2 and λ√(1 − π/4).
            (r#"{"weibull": {"shape": 2, "scale": 10}}"#, 8.862, 4.633),
            (r#"{"exponential": {"mean": 7}}"#, 7.0, 7.0),
            (r#"{"table": [[10, 3], [20, 1]]}"#, 12.5, 4.33),
        ] {
            let quantity = quantity(json);
            assert_eq!(quantity.fault(Limits::DELAY), Ok(()));
            let draws: Vec<_> =
                (0..100_000).map(|id| quantity.draw(Limits::DELAY, &mut Random::new(1, id, "test"))).collect();
            let drawn_mean = draws.iter().sum::<f64>() / 1e5;
            let drawn_sd = (draws.iter().map(|draw| (draw - drawn_mean).powi(2)).sum::<f64>() / 1e5).sqrt();
            assert!((drawn_mean - mean).abs() <= 0.015 * sd, "{json}: mean {drawn_mean}");
            assert!((drawn_sd - sd).abs() <= 0.02 * sd, "{json}: deviation {drawn_sd}");
        }
    }

    #[test]
    fn a_distribution_that_cannot_be_drawn_from_is_refused() {
        for json in [
            "-1",
            r#"{"normal": {"mean": 134, "sd": 26}}"#,
            r#"{"normal": {"mean": 1, "sd": 0.01, "min": 2, "max": 3}}"#,
            r#"{"uniform": {"min": 2, "max": 1}}"#,
            r#"{"table": [[1, 0]]}"#,
        ] {
            assert!(quantity(json).fault(Limits::SPEED).is_err(), "{json}");
        }
    }
}
