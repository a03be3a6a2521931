//! A table's tracks on their smoothing splines.

use std::collections::BTreeMap;

use crate::{Clock, Error, Reach, Row, Spline, Table};

impl Table {
    /// In order of time: each row moved onto the spline of this `p`, or else the spline's frames at a `rate`.
    pub fn smoothed_rows(&self, p: f64, rate: Option<f64>) -> Result<Vec<Row>, Error> {
        let (mut tracks, mut rows) = (BTreeMap::<u32, Vec<Row>>::new(), self.rows()?);
        while let Some(batch) = rows.next_batch()? {
            batch.iter().for_each(|row| tracks.entry(row.id).or_default().push(*row));
        }
        // Nobody is invented in frames that their track lacks.
        let longest = self.rate().map_or(f64::INFINITY, |own| 1.5 / own);
        let stays =
            tracks.values().flat_map(|rows| rows.chunk_by(|a, b| a.floor == b.floor && b.time - a.time <= longest));
        let mut smoothed = Vec::new();
        for stay in stays {
            let spline = Spline::new(stay.iter().map(|row| (row.time, row.position)), p);
            let row = |time: f64| Row { time, position: spline.at(time), ..stay[0] };
            match rate.map(|rate| Clock::new(rate, [stay[0].time, stay[stay.len() - 1].time], Reach::Rows(0))) {
                Some(clock) => smoothed.extend(clock.frames.clone().map(|frame| row(clock.time_of(frame)))),
                None => smoothed.extend(stay.iter().map(|own| row(own.time))),
            }
        }
        smoothed.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(smoothed)
    }
}
