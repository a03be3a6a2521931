//! Evenly timed frames from unevenly timed rows.

use std::collections::{BTreeMap, VecDeque};

use crate::{Error, Row};

/// A row at 0.3 s is frame 3 of 10 a second, though 0.3 * 10 is not quite 3.
const ROUNDING: f64 = 1e-9;

/// Interpolates rows at the multiples of 1 / `rate`, in order of time and then of id.
///
/// The rows are gone through twice: first to learn when each person is there, so that the second
/// pass need only read as far ahead as the next frame requires.
#[derive(Default)]
pub struct Frames {
    /// By id, the times of the first and the last row.
    spans: BTreeMap<u32, (f64, f64)>,
}

impl Frames {
    /// The first pass.
    pub fn note(&mut self, row: &Row) -> Result<(), Error> {
        let (_, last) = self.spans.entry(row.id).or_insert((row.time, row.time));
        if row.time < *last {
            return Err(Error::Format(format!("the rows of person {} are not in order of time", row.id)));
        }
        *last = row.time;
        Ok(())
    }

    /// The second pass. `next_row` gives the same rows again, and `emit` gets each frame.
    pub fn emit<E>(
        self,
        rate: f64,
        mut next_row: impl FnMut() -> Result<Option<Row>, E>,
        mut emit: impl FnMut(&[Row]) -> Result<(), E>,
    ) -> Result<(), E> {
        let frames_of = |(id, (first, last)): (u32, (f64, f64))| {
            ((first * rate - ROUNDING).ceil() as i64, (last * rate + ROUNDING).floor() as i64, id, last)
        };
        let mut to_come: Vec<_> =
            self.spans.into_iter().map(frames_of).filter(|(first, last, ..)| first <= last).collect();
        to_come.sort_by_key(|&(first, ..)| std::cmp::Reverse(first));
        let (mut present, mut read_ahead) = (BTreeMap::new(), BTreeMap::<u32, VecDeque<Row>>::new());
        let (mut frame, mut rows) = (i64::MIN, Vec::new());
        while !present.is_empty() || !to_come.is_empty() {
            frame = to_come.last().filter(|_| present.is_empty()).map_or(frame + 1, |&(first, ..)| first);
            while let Some((_, last_frame, id, last_time)) = to_come.pop_if(|(first, ..)| *first <= frame) {
                present.insert(id, (last_frame, last_time));
            }
            let time = frame as f64 / rate;
            rows.clear();
            for (&id, &(_, last_time)) in &present {
                while read_ahead.get(&id).and_then(VecDeque::back).is_none_or(|row| row.time < time.min(last_time)) {
                    let Some(row) = next_row()? else { return Ok(()) };
                    read_ahead.entry(row.id).or_default().push_back(row);
                }
                rows.push(interpolate(read_ahead.get_mut(&id).expect("just filled"), time));
            }
            emit(&rows)?;
            for (id, _) in present.extract_if(.., |_, (last_frame, _)| *last_frame == frame) {
                read_ahead.remove(&id);
            }
        }
        Ok(())
    }
}

/// One person's position at `time`. Rows that no later frame needs are dropped.
fn interpolate(rows: &mut VecDeque<Row>, time: f64) -> Row {
    while rows.get(1).is_some_and(|next| next.time <= time) {
        rows.pop_front();
    }
    let from = rows[0];
    let position = rows.get(1).filter(|_| from.time < time).map_or(from.position, |to| {
        from.position + (to.position - from.position) * ((time - from.time) / (to.time - from.time))
    });
    Row { time, position, ..from }
}

#[cfg(test)]
mod tests {
    use super::*;
    use passus_geometry::Point;

    #[test]
    fn frames_lie_on_the_line_between_rows_and_come_in_order() {
        let row = |id, time, x| Row { id, floor: 0, time, position: Point::new(x, 0.0) };
        let rows = [
            row(2, 0.0, 9.0),
            row(1, 0.25, 0.0),
            row(1, 1.0, 3.0),
            row(1, 1.75, 0.0),
            row(2, 1.0, 5.0),
            row(3, 7.0, 1.0),
        ];
        let (mut frames, mut again, mut made) = (Frames::default(), rows.into_iter(), Vec::new());
        rows.iter().for_each(|row| frames.note(row).unwrap());
        let collect = |frame: &[Row]| {
            made.extend_from_slice(frame);
            Ok::<(), ()>(())
        };
        frames.emit(2.0, || Ok(again.next()), collect).unwrap();
        let expected =
            [(2, 0.0, 9.0), (1, 0.5, 1.0), (2, 0.5, 7.0), (1, 1.0, 3.0), (2, 1.0, 5.0), (1, 1.5, 1.0), (3, 7.0, 1.0)];
        assert_eq!(made, expected.map(|(id, time, x)| row(id, time, x)));
    }
}
