//! One person's rows.

use passus_geometry::Point;
use passus_trajectory::Row;

#[derive(Default)]
pub struct Track {
    pub rows: Vec<Row>,
}

impl Track {
    pub fn seconds(&self) -> f64 {
        self.rows.last().zip(self.rows.first()).map_or(0.0, |(last, first)| last.time - first.time)
    }

    /// When they first pass a value of x, in either direction.
    pub fn passes(&self, x: f64) -> Option<f64> {
        self.rows.windows(2).find_map(|leg| {
            let share = (x - leg[0].position.x) / (leg[1].position.x - leg[0].position.x);
            (0.0..=1.0).contains(&share).then(|| leg[0].time + share * (leg[1].time - leg[0].time))
        })
    }

    /// How long they take between two values of x. Not a number unless they pass both.
    pub fn seconds_between(&self, one: f64, other: f64) -> f64 {
        self.passes(one).zip(self.passes(other)).map_or(f64::NAN, |(start, end)| (end - start).abs())
    }

    /// None unless they are there.
    pub fn at(&self, time: f64) -> Option<Point> {
        let next = self.rows.partition_point(|row| row.time <= time);
        let (from, to) = (self.rows.get(next.checked_sub(1)?)?, self.rows.get(next)?);
        Some(from.position.lerp(to.position, (time - from.time) / (to.time - from.time)))
    }
}
