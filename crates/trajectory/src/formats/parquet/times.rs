//! Seconds from dates, times of day and durations.

use super::cells::{Cell, Cells, DAY, Zero};
use crate::Error;

const HOUR: i128 = 3600;

/// How a column's whole numbers become seconds.
pub struct Timeline {
    per_second: i128,
    origin: i128,
    /// Times of day before this are of the next day.
    next_day_before: i128,
}

impl Timeline {
    /// With a remark, if the times are not counted from their own zero.
    pub fn new(mut cells: Cells, per_second: i64, zero: Zero) -> Result<(Self, Option<String>), Error> {
        let mut own = Self { per_second: per_second.into(), origin: 0, next_day_before: i128::MIN };
        if zero == Zero::Start {
            return Ok((own, None));
        }
        let (hour, mut batch) = (HOUR * own.per_second, Vec::new());
        let (mut first, mut first_in_evening, mut has_daytime) = (i128::MAX, i128::MAX, false);
        cells.read(&mut batch)?;
        while !batch.is_empty() {
            for cell in &batch {
                let &Cell::Whole(time) = cell else { continue };
                first = first.min(time);
                has_daytime |= (6 * hour..18 * hour).contains(&time);
                if time >= 18 * hour {
                    first_in_evening = first_in_evening.min(time);
                }
            }
            cells.read(&mut batch)?;
        }
        if zero == Zero::Midnight && !has_daytime && first_in_evening < 24 * hour {
            (first, own.next_day_before) = (first_in_evening, 12 * hour);
        }
        // Elapsed time is often stored in these types, as a time just after their zero.
        if (0..hour).contains(&first) || first == i128::MAX {
            return Ok((own, None));
        }
        own.origin = first;
        let (kind, second) = (if zero == Zero::Midnight { "times of day" } else { "dates" }, own.second_of_day(first));
        let (hours, minutes, seconds) = (second / HOUR, second / 60 % 60, second % 60);
        let zone = if zero == Zero::Midnight { "" } else { " (in UTC, if they have a zone)" };
        let remark = format!(
            "its times are {kind}; seconds are counted from the earliest, at {hours:02}:{minutes:02}:{seconds:02}{zone}"
        );
        Ok((own, Some(remark)))
    }

    fn second_of_day(&self, time: i128) -> i128 {
        time.div_euclid(self.per_second).rem_euclid(DAY)
    }

    pub fn seconds(&self, time: i128) -> f64 {
        let day = if time < self.next_day_before { DAY * self.per_second } else { 0 };
        (time + day - self.origin) as f64 / self.per_second as f64
    }
}
