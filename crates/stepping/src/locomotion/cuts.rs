//! Where a floor is cut into strips. The cuts change no result, so they may follow the clock.

use std::ops::Range;

use passus_engine::wrap;
use passus_geometry::Bounds;

use super::walker::Walker;

/// How many people of each strip the cuts are judged from.
const SAMPLE: usize = 128;
/// The cuts turn to the other axis when the crowd is this much longer along it.
const TURNING_RATIO: f64 = 1.5;

#[derive(Default)]
pub struct Cuts {
    axis: usize,
    /// Each strip's share of the people. Those in a crowd take longer than those in the open.
    shares: Vec<f64>,
}

impl Cuts {
    /// The axis to cut, and each of `count` strips' part of it.
    pub fn spans(&mut self, walkers: &[Walker], count: usize, period: Option<f64>) -> (usize, Vec<Range<f64>>) {
        if self.shares.len() != count {
            self.shares = vec![1.0 / count as f64; count];
        }
        let everywhere = f64::NEG_INFINITY..f64::INFINITY;
        if count == 1 {
            return (0, vec![everywhere]);
        }
        let sample = walkers.iter().step_by(walkers.len().div_ceil(SAMPLE * count));
        let mut places: Vec<_> = sample.map(|walker| wrap(walker.position, period)).collect();
        let size = Bounds::of(places.iter().copied()).expect("there are people").size();
        if size[1 - self.axis] > TURNING_RATIO * size[self.axis] {
            self.axis = 1 - self.axis;
        }
        let axis = self.axis;
        places.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        let whole = period.filter(|_| axis == 0).map_or(everywhere, |period| 0.0..period);
        let cut = |number: usize| match number {
            0 => whole.start,
            last if last == count => whole.end,
            _ => places[(self.shares[..number].iter().sum::<f64>() * (places.len() - 1) as f64) as usize][axis],
        };
        (axis, (0..count).map(|number| cut(number)..cut(number + 1)).collect())
    }

    /// Shifts people from the strips that were busy longest to the others.
    pub fn balance(&mut self, busy: &[f64]) {
        let (count, total) = (busy.len() as f64, busy.iter().sum::<f64>());
        for (share, &own) in self.shares.iter_mut().zip(busy).filter(|(_, own)| **own > 0.0) {
            *share = (*share * (total / count / own).powf(0.75).clamp(0.8, 1.25)).max(0.1 / count);
        }
        let sum: f64 = self.shares.iter().sum();
        self.shares.iter_mut().for_each(|share| *share /= sum);
    }
}
