//! Whether rows are evenly timed, and how.

use rustc_hash::FxHashMap;

use crate::Row;

/// The frame rates that are accepted, in frames a second.
pub const RATES: std::ops::RangeInclusive<f64> = 0.001..=1000.0;

/// Times that are further apart are better joined by straight lines than taken as frames.
const LEAST_RATE: f64 = 1.0;

/// Frame n is at `offset` + n / `rate`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cadence {
    pub rate: f64,
    pub offset: f64,
}

/// The times between each person's rows, of the first rows in order of time.
fn legs(rows: &[Row]) -> Vec<f64> {
    let mut latest = FxHashMap::default();
    let legs = rows.iter().filter_map(|row| Some(row.time - latest.insert(row.id, row.time)?));
    let mut legs: Vec<_> = legs.filter(|&seconds| seconds > 0.0).take(20_000).collect();
    legs.sort_unstable_by(f64::total_cmp);
    legs
}

/// The median time from one of a person's rows to the next.
pub(crate) fn usual_leg(rows: &[Row]) -> Option<f64> {
    let legs = legs(rows);
    legs.get(legs.len().checked_sub(1)? / 2).copied()
}

impl Cadence {
    pub(crate) fn nearest(self, time: f64) -> f64 {
        self.offset + ((time - self.offset) * self.rate).round() / self.rate
    }

    /// The cadence of rows in order of time that were numbered at `rate`. A file may hold only every nth frame.
    /// None if different people have different ones.
    pub(crate) fn of_frames(rows: &[Row], rate: f64) -> Option<Self> {
        let stride = legs(rows).first().map_or(1.0, |shortest| (shortest * rate).round());
        let usual = usual_leg(rows).map_or(1.0, |usual| (usual * rate).round());
        if usual == 1.0 {
            return Some(Self { rate, offset: 0.0 });
        }
        let phase = |row: &Row| (row.time * rate).round().rem_euclid(stride);
        let is_even = usual == stride && rows.iter().all(|row| phase(row) == phase(&rows[0]));
        is_even.then(|| Self { rate: rate / stride, offset: phase(&rows[0]) / rate })
    }

    /// The cadence of rows in order of time, if they all lie on the frames of a round rate.
    pub(crate) fn of_times(rows: &[Row]) -> Option<Self> {
        let (median, mut legs) = (usual_leg(rows)?, legs(rows));
        legs.retain(|seconds| (seconds / median - 1.0).abs() < 0.5);
        let mean = legs.iter().sum::<f64>() / legs.len() as f64;
        let rounded = |value: f64, steps: f64| (value * steps).round() / steps;
        let television = rounded(1.001 / mean, 1.0) / 1.001;
        let rates = [rounded(1.0 / mean, 1.0), rounded(1.0 / mean, 100.0), 1.0 / rounded(mean, 1000.0), television];
        let from_zero = rates.map(|rate| Self { rate, offset: 0.0 });
        let from_first = rates.map(|rate| Self { rate, offset: rows[0].time.rem_euclid(1.0 / rate) });
        let fits = |cadence: &Self| {
            // The times of a camera's frames are often saved in hundredths of a second.
            let tolerance = if cadence.rate >= 5.0 { 0.0051_f64.min(0.2 / cadence.rate) } else { 1e-6 };
            (LEAST_RATE..=*RATES.end()).contains(&cadence.rate)
                && rows.iter().all(|row| (row.time - cadence.nearest(row.time)).abs() <= tolerance)
        };
        from_zero.into_iter().chain(from_first).find(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use passus_geometry::Point;

    fn rows(times: impl Fn(f64) -> f64) -> Vec<Row> {
        let row = |frame| Row { id: 1, floor: 0, time: times(f64::from(frame)), position: Point::ZERO };
        (3..400).filter(|frame| frame % 50 != 0).map(row).collect()
    }

    #[test]
    fn even_times_have_a_rate_even_if_they_are_rounded_or_shifted() {
        let rate = |times: fn(f64) -> f64| Cadence::of_times(&rows(times)).map(|cadence| cadence.rate);
        assert_eq!(rate(|frame| frame * 0.4), Some(2.5));
        assert_eq!(rate(|frame| frame * 0.3), Some(1.0 / 0.3));
        assert_eq!(rate(|frame| (frame / 16.0 * 100.0).round() / 100.0), Some(16.0));
        assert_eq!(rate(|frame| (frame / 29.97 * 1000.0).round() / 1000.0), Some(29.97));
        assert_eq!(rate(|frame| frame / 25.0 + 0.013), Some(25.0));
        assert_eq!(rate(|step| step * 0.583_412), None);
        assert_eq!(rate(|key| key * 10.0), None);
    }

    #[test]
    fn every_fourth_frame_is_a_quarter_of_the_rate() {
        let cadence = |times: fn(f64) -> f64| Cadence::of_frames(&rows(times), 16.0);
        assert_eq!(cadence(|frame| frame / 16.0), Some(Cadence { rate: 16.0, offset: 0.0 }));
        assert_eq!(cadence(|frame| (4.0 * frame + 1.0) / 16.0), Some(Cadence { rate: 4.0, offset: 0.0625 }));
        assert_eq!(cadence(|frame| (3.5 * frame).round() / 16.0), None);
    }
}
