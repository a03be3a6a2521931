//! The observer that follows everybody's velocity, for a program that steers.

use std::ops::ControlFlow;

use passus_files::Error;
use passus_geometry::Point;
use passus_trajectory::Row;

use crate::drive::{Interval, Observer};

/// Somebody whose next row is overdue by this many times their latest one's length stands still.
const OVERDUE: f64 = 2.0;

/// For each id, this holds the latest row's place and time, and the duration and velocity of the leg before it.
#[derive(Default)]
pub struct Motions(Vec<Option<(Point, f64, f64, Point)>>);

impl Observer for Motions {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        for &Row { id, time, position, .. } in interval.rows {
            if id as usize >= self.0.len() {
                self.0.resize(id as usize + 1, None);
            }
            let latest = &mut self.0[id as usize];
            let (seconds, way) = latest.map_or((0.0, Point::ZERO), |(from, since, ..)| (time - since, position - from));
            // A jump takes no time to speak of, and is no motion.
            *latest = Some((position, time, seconds, if seconds > 1e-4 { way / seconds } else { Point::ZERO }));
        }
        Ok(ControlFlow::Continue(()))
    }
}

impl Motions {
    pub fn velocity(&self, id: u32, now: f64) -> Point {
        let latest = self.0.get(id as usize).copied().flatten();
        latest.filter(|(_, time, seconds, _)| now - time <= OVERDUE * seconds).map_or(Point::ZERO, |own| own.3)
    }
}
