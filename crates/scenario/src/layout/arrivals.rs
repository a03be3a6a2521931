//! When people appear.

use super::reader::Reader;
use crate::{Arrivals, Limits, Random, Source};

/// When each of a source's people is due to appear.
#[derive(Clone)]
pub enum Schedule {
    AtOnce(f64),
    Steady {
        start: f64,
        rate: f64,
    },
    /// Each person has a time of their own, and these are in order.
    Times(Vec<f64>),
}

impl Schedule {
    /// When the person of this number, counted from 0, is due.
    pub fn due(&self, number: u32) -> f64 {
        match self {
            Self::AtOnce(start) => *start,
            Self::Steady { start, rate } => start + f64::from(number) / rate,
            Self::Times(times) => times.get(number as usize).copied().unwrap_or(f64::INFINITY),
        }
    }

    pub fn is_at_once(&self) -> bool {
        matches!(self, Self::AtOnce(_))
    }

    pub(super) fn at_rate(start: f64, rate: f64, count: u32, arrivals: Arrivals, random: &mut Random) -> Self {
        let mut time = start;
        let next = |_| {
            time += random.exponential() / rate;
            time
        };
        match arrivals {
            Arrivals::Regular => Self::Steady { start, rate },
            Arrivals::Poisson => Self::Times((0..count).map(next).collect()),
        }
    }

    /// `periods` are rows of a start, an end and a weight. A Poisson process with a given count is that
    /// many independent times. Regular ones begin at random, so that streams do not keep step.
    pub(super) fn in_periods(
        start: f64,
        periods: &[[f64; 3]],
        count: u32,
        arrivals: Arrivals,
        random: &mut Random,
    ) -> Self {
        let (total, phase) = (periods.iter().map(|[.., weight]| weight).sum::<f64>(), random.uniform());
        let time = |number: u32| {
            let mut left = total
                * match arrivals {
                    Arrivals::Regular => (f64::from(number) + phase) / f64::from(count),
                    Arrivals::Poisson => random.uniform(),
                };
            for &[from, to, weight] in periods {
                if left < weight {
                    return start + from + (to - from) * left / weight;
                }
                left -= weight;
            }
            start + periods[periods.len() - 1][1]
        };
        let mut times: Vec<_> = (0..count).map(time).collect();
        times.sort_by(f64::total_cmp);
        Self::Times(times)
    }

    /// The schedule of some of the people, whose numbers are in order.
    pub(super) fn of(&self, numbers: &[u32]) -> Self {
        match self {
            Self::AtOnce(start) => Self::AtOnce(*start),
            _ => Self::Times(numbers.iter().map(|&number| self.due(number)).collect()),
        }
    }
}

impl Reader<'_> {
    pub(super) fn batches(&mut self, source: &Source, count: u32, path: &str, random: &mut Random) -> Option<Schedule> {
        let (interval_path, batch) = (format!("{path}.interval"), source.batch.unwrap_or(1.0));
        let Some(interval) = &source.interval else {
            let remedy = "add \"interval\", the seconds from one to the next";
            self.problems.error(format!("{path}.batch"), "the batches have no times", remedy);
            return None;
        };
        interval.check(Limits::DELAY, &interval_path, self.problems);
        if source.rate.is_some() || source.profile.is_some() || source.arrivals != Arrivals::Regular {
            let remedy = "remove \"rate\", \"profile\" and \"arrivals\"; an exponential interval is a Poisson process";
            self.problems.error(&interval_path, "an interval alone says when people come", remedy);
        }
        let (mut time, mut brought) = (source.start, batch);
        let due = |number: u32| {
            while brought <= f64::from(number) + 1e-9 {
                (time, brought) = (time + interval.draw(Limits::DELAY, random), brought + batch);
            }
            time
        };
        (!self.problems.has_error_at(&interval_path)).then(|| Schedule::Times((0..count).map(due).collect()))
    }

    pub(super) fn profile_is_sound(&mut self, periods: &[[f64; 3]], path: &str) -> bool {
        let is_faulty =
            |&[from, to, weight]: &[f64; 3]| from < 0.0 || to <= from || to > 1e6 || !(0.0..=1e9).contains(&weight);
        if let Some(row) = periods.iter().position(is_faulty) {
            let remedy = "give [from, to, weight] in seconds, with 0 ≤ from < to ≤ 1000000 and a weight of at least 0";
            self.problems.error(format!("{path}.{row}"), "this is not a period with a weight", remedy);
        } else if periods.iter().all(|[.., weight]| *weight == 0.0) {
            self.problems.error(path, "all weights are zero", "give a period a weight above zero");
        }
        !self.problems.has_error_at(path)
    }
}
