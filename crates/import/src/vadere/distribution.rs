//! The distributions of times between spawns, and of waits.

use serde_json::{Value, json};

use crate::node::{Node, last_word};

/// The longest time that a scenario can state.
pub(super) const LONGEST_TIME: f64 = 1e6;

pub(super) enum Distribution {
    /// A quantity, and its mean.
    Times(Value, f64),
    /// The length of an interval, and how many events each has.
    Series(f64, Vec<f64>),
    /// Its name.
    Unknown(String),
}

impl Distribution {
    pub fn constant(seconds: f64) -> Self {
        Self::Times(json!(seconds.min(LONGEST_TIME)), seconds)
    }

    /// Older files list the parameters in order, and newer ones name them.
    pub fn read(kind: &Node, parameters: &Node) -> Self {
        let class = last_word(kind.text_or("constant"));
        let name = class.trim_start_matches("Attributes").trim_end_matches("Distribution");
        let parameter = |index: usize, key: &str| match parameters.is_list() {
            true => parameters.items().get(index).map_or(1.0, Node::required),
            false => parameters.get(key).number_or(1.0),
        };
        let exponential = |mean: f64| Self::Times(json!({"exponential": {"mean": mean}}), mean);
        let read = match name.to_lowercase().as_str() {
            "constant" => Self::constant(parameter(0, "updateFrequency")),
            "negativeexponential" | "exponential" => exponential(parameter(0, "mean")),
            "poisson" => exponential(1.0 / parameter(0, "numberPedsPerSecond").max(1.0 / LONGEST_TIME)),
            "normal" => {
                let (mean, sd) = (parameter(0, "mean"), parameter(1, "sd"));
                Self::Times(json!({"normal": {"mean": mean, "sd": sd, "min": 0}}), mean_above_zero(mean, sd))
            }
            "uniformreal" => {
                let (min, max) = (parameter(0, "lower"), parameter(1, "upper"));
                Self::Times(json!({"uniform": {"min": min, "max": max}}), min.midpoint(max))
            }
            "empirical" => {
                let values =
                    if parameters.is_list() { parameters.numbers() } else { parameters.get("values").numbers() };
                Self::table(values.into_iter().map(|value| [value, 1.0]).collect())
            }
            "binomial" if parameter(0, "trials") <= 1000.0 => {
                binomial(parameter(0, "trials") as u32, parameter(1, "p"))
            }
            "timeseries" if !parameters.is_list() => {
                Self::Series(parameter(0, "intervalLength"), parameters.get("spawnsPerInterval").numbers())
            }
            _ => Self::Unknown(name.into()),
        };
        if matches!(read, Self::Unknown(_)) {
            parameters.skip();
        }
        read
    }

    fn table(rows: Vec<[f64; 2]>) -> Self {
        let total: f64 = rows.iter().map(|[_, weight]| weight).sum();
        let mean = rows.iter().map(|[value, weight]| value * weight / total).sum();
        Self::Times(json!({"table": rows}), mean)
    }
}

fn binomial(trials: u32, chance: f64) -> Distribution {
    let (trials, ln_factorial) = (f64::from(trials), |count: f64| libm::lgamma(count + 1.0));
    let row = |hits: f64| {
        let ways = libm::exp(ln_factorial(trials) - ln_factorial(hits) - ln_factorial(trials - hits));
        [hits, ways * libm::pow(chance, hits) * libm::pow(1.0 - chance, trials - hits)]
    };
    Distribution::table((0..=trials as u32).map(f64::from).map(row).filter(|[_, weight]| *weight > 1e-9).collect())
}

/// The mean of a normal distribution that is cut at zero.
fn mean_above_zero(mean: f64, sd: f64) -> f64 {
    use std::f64::consts::{SQRT_2, TAU};
    if sd <= 0.0 {
        return mean;
    }
    let (density, share) =
        (libm::exp(-0.5 * (mean / sd) * (mean / sd)) / TAU.sqrt(), libm::erfc(-mean / sd / SQRT_2) / 2.0);
    mean + sd * density / share.max(1e-300)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn means_have_their_textbook_values() {
        // The half-normal distribution's mean is σ √(2/π), and the binomial's n p.
        assert!((mean_above_zero(0.0, 2.0) - 1.595_769).abs() < 1e-6);
        assert!(matches!(binomial(20, 0.3), Distribution::Times(_, mean) if (mean - 6.0).abs() < 1e-6));
    }
}
