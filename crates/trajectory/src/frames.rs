//! Evenly timed frames from unevenly timed rows.

use std::collections::HashMap;

use crate::Row;

/// Interpolates each person's rows at the multiples of 1 / `rate`.
pub struct Frames {
    rate: f64,
    /// Each person's latest row, and the number of their next frame.
    latest: HashMap<u32, (Row, i64)>,
}

impl Frames {
    pub fn new(rate: f64) -> Self {
        Self { rate, latest: HashMap::new() }
    }

    /// The frames that `row` completes. Each person's rows must come in order of time.
    pub fn up_to(&mut self, row: Row) -> impl Iterator<Item = Row> + use<> {
        // A row at 0.3 s is frame 3 of 10 a second, though 0.3 * 10 is not quite 3.
        const ROUNDING: f64 = 1e-9;
        let rate = self.rate;
        let entry = self.latest.entry(row.id).or_insert((row, (row.time * rate - ROUNDING).ceil() as i64));
        let end = entry.1.max(((row.time * rate + ROUNDING).floor() as i64).saturating_add(1));
        let (earlier, first) = std::mem::replace(entry, (row, end));
        (first..end).map(move |frame| {
            let time = frame as f64 / rate;
            if time >= row.time || earlier.time >= row.time {
                return Row { time, ..row };
            }
            let share = (time - earlier.time) / (row.time - earlier.time);
            Row { time, position: earlier.position + (row.position - earlier.position) * share, ..earlier }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use passus_geometry::Point;

    #[test]
    fn frames_lie_on_the_line_between_rows_and_come_once() {
        let row = |time, x| Row { id: 1, floor: 0, time, position: Point::new(x, 0.0) };
        let mut frames = Frames::new(2.0);
        let made: Vec<_> = [row(0.25, 0.0), row(1.0, 3.0), row(1.75, 0.0)].into_iter().flat_map(|row| frames.up_to(row)).collect();
        assert_eq!(made, [row(0.5, 1.0), row(1.0, 3.0), row(1.5, 1.0)]);
    }
}
