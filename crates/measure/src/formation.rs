//! The shape of a crowd at a line: Seitz's measures of queues and of lanes (2016, section 6.3.3).

use passus_geometry::Point;
use passus_trajectory::Sample;
use rustc_hash::FxHashMap;

use crate::{Counts, Direction, FloorFrame};

/// Eq. 6.1: the sum of y / (1 + x) over those who have yet to pass an entrance, where x is their
/// distance before it and y their distance aside from its middle.
pub struct Queue {
    site: FloorFrame,
    middle: Point,
    /// Points to the side that most people come from.
    back: Point,
    passed_at: FxHashMap<u32, f64>,
}

impl Queue {
    /// None where nobody passes, or on a periodic floor, where everybody is before the line again.
    pub fn at(counts: &Counts) -> Option<Self> {
        let along = counts.line.along().normalize();
        (!counts.crossings.is_empty() && counts.site.period.is_none()).then(|| Self {
            site: counts.site,
            middle: counts.line.from + along * f64::midpoint(counts.opening[0], counts.opening[1]),
            back: if counts.main_direction().0 == Direction::LeftToRight { along.perp() } else { -along.perp() },
            passed_at: counts.crossings.iter().map(|crossing| (crossing.id, crossing.time)).collect(),
        })
    }

    pub fn measure(&self, samples: &[Sample]) -> f64 {
        let share = |Sample { row, .. }: &Sample| {
            let offset = row.position - self.site.origin - self.middle;
            let (before, aside) = (offset.dot(self.back), offset.perp_dot(self.back).abs());
            let is_queueing = row.floor == self.site.floor
                && before >= 0.0
                && self.passed_at.get(&row.id).is_none_or(|&passed| passed > row.time);
            if is_queueing { aside / (1.0 + before) } else { 0.0 }
        };
        samples.iter().map(share).sum()
    }
}

/// Eq. 6.2: the sum of ±exp(−t / 10 s) · exp(−x / 1 m) over the crossings so far, which were t ago
/// and x away along the line. Those from left to right are positive.
pub struct Lanes {
    pub times: Vec<f64>,
    pub offsets: Vec<f64>,
    /// For each time, the value at each offset.
    pub values: Vec<f64>,
}

impl Lanes {
    const MEMORY: f64 = 10.0;
    const MOST_TIMES: f64 = 600.0;
    const MOST_OFFSETS: f64 = 100.0;

    /// Every second from the first crossing to the last and every 0.1 m of the opening, or at
    /// multiples of these where that would be too many. None unless people cross both ways.
    pub fn at(counts: &Counts) -> Option<Self> {
        let (first, last) = (counts.crossings.first()?.time.floor(), counts.crossings.last()?.time.ceil());
        (counts.main_direction().1 > 0.0).then_some(())?;
        let [from, to] = counts.opening;
        let seconds = ((last - first) / Self::MOST_TIMES).ceil().max(1.0);
        let decimetres = (10.0 * (to - from) / Self::MOST_OFFSETS).ceil().max(1.0);
        let times: Vec<_> =
            (0..=((last - first) / seconds).ceil() as u32).map(|k| first + f64::from(k) * seconds).collect();
        let places = 0..=(10.0 * (to - from) / decimetres + 1e-6) as u32;
        let offsets: Vec<_> = places.map(|k| from + f64::from(k) * decimetres / 10.0).collect();
        let (mut now, mut values, mut rest) =
            (vec![0.0; offsets.len()], Vec::new(), counts.crossings.iter().peekable());
        for &time in &times {
            now.iter_mut().for_each(|value| *value *= libm::exp(-seconds / Self::MEMORY));
            while let Some(crossing) = rest.next_if(|crossing| crossing.time <= time) {
                let sign = if crossing.direction == Direction::LeftToRight { 1.0 } else { -1.0 };
                for (value, offset) in now.iter_mut().zip(&offsets) {
                    *value +=
                        sign * libm::exp((crossing.time - time) / Self::MEMORY - (crossing.offset - offset).abs());
                }
            }
            values.extend_from_slice(&now);
        }
        Some(Self { times, offsets, values })
    }

    /// The mean of the measure's magnitude.
    pub fn mean(&self) -> f64 {
        self.values.iter().map(|value| value.abs()).sum::<f64>() / self.values.len() as f64
    }
}
