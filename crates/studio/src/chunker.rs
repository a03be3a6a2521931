//! Rows cut into chunks, each of which holds all that a viewer needs for a few seconds. `web/watching/clip.js` reads them.

use passus_geometry::Point;
use passus_trajectory::{Part, Row};
use rustc_hash::FxHashMap;

/// What never changes about a person.
#[derive(Clone, Copy)]
pub struct Appearance {
    pub radius: f64,
    /// Targets are numbered from 1, and 0 stands for none.
    pub target: u16,
}

/// The straight way between two rows.
struct Leg {
    from: Row,
    to: Row,
    appearance: Appearance,
    part: Part,
}

pub struct Chunker {
    /// Each floor has its origin here.
    origins: Vec<Point>,
    start: f64,
    /// A chunk lasts this many seconds.
    pub length: f64,
    /// Rows that are further apart than this have a gap between them, in which nobody is shown.
    longest_leg: f64,
    /// The number of the chunk that is cut next. It may be raised.
    pub next: usize,
    legs: Vec<Leg>,
    latest: FxHashMap<u32, (Row, Appearance, Part)>,
}

impl Chunker {
    pub fn new(origins: Vec<Point>, start: f64, length: f64, longest_leg: f64) -> Self {
        Self { origins, start, length, longest_leg, next: 0, legs: Vec::new(), latest: FxHashMap::default() }
    }

    /// Gives the start and the end of the next chunk.
    pub fn window(&self) -> [f64; 2] {
        [self.next, self.next + 1].map(|number| self.start + number as f64 * self.length)
    }

    /// Takes rows in order of time.
    pub fn add(&mut self, row: Row, part: Part, appearance: impl FnOnce() -> Appearance) {
        let [begin, _] = self.window();
        let latest = self.latest.entry(row.id).or_insert_with(|| (row, appearance(), part));
        let (from, appearance, part) = std::mem::replace(latest, (row, latest.1, part));
        if row.time > begin.max(from.time) && row.time - from.time <= self.longest_leg {
            self.legs.push(Leg { from, to: row, appearance, part });
        }
    }

    /// The next chunk. Whoever has no row beyond it stands at their latest, if there is one `to_come`.
    pub fn cut(&mut self, to_come: impl Fn(&Row) -> bool) -> Vec<u8> {
        let ([begin, end], mut bytes) = (self.window(), Vec::new());
        let mut write = |Leg { from, to, appearance, part }: &Leg| {
            let origin = self.origins[to.floor as usize];
            let [a, b] = [from, to].map(|row| row.position - origin);
            for number in [from.time - begin, to.time - begin, a.x, a.y, b.x, b.y] {
                bytes.extend((number as f32).to_le_bytes());
            }
            bytes.extend(to.id.to_le_bytes());
            let group = if part.group == 0 { 0 } else { (part.group - 1) % 0xffff + 1 };
            [to.floor as u16, appearance.target, group as u16]
                .iter()
                .for_each(|number| bytes.extend(number.to_le_bytes()));
            bytes.extend([part.role as u8, (appearance.radius * 100.0).round() as u8]);
        };
        self.legs.iter().filter(|leg| leg.from.time < end && leg.to.time > begin).for_each(&mut write);
        self.legs.retain(|leg| leg.to.time > end);
        self.latest.retain(|_, (row, ..)| row.time >= end || to_come(row));
        for &(from, appearance, part) in self.latest.values().filter(|(row, ..)| row.time < end) {
            if self.longest_leg.is_infinite() {
                write(&Leg { from, to: Row { time: end, ..from }, appearance, part });
            }
        }
        self.next += 1;
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times and the x of each leg's ends.
    fn cut(chunker: &mut Chunker, stays: u32) -> Vec<[f32; 4]> {
        let number = |leg: &[u8], index: usize| f32::from_le_bytes(leg[4 * index..][..4].try_into().unwrap());
        chunker.cut(|row| row.id == stays).chunks(36).map(|leg| [0, 1, 2, 4].map(|index| number(leg, index))).collect()
    }

    fn chunker(longest_leg: f64, rows: &[(u32, f64, f64)]) -> Chunker {
        let mut chunker = Chunker::new(vec![Point::new(100.0, 0.0)], 10.0, 2.0, longest_leg);
        for &(id, time, x) in rows {
            let row = Row { id, floor: 0, time, position: Point::new(x, 0.0) };
            chunker.add(row, Part::default(), || Appearance { radius: 0.2, target: 0 });
        }
        chunker
    }

    #[test]
    fn a_leg_is_in_every_chunk_that_it_touches_and_only_those_who_stay_are_held() {
        let mut chunker = chunker(f64::INFINITY, &[(1, 10.0, 101.0), (2, 11.0, 107.0), (1, 13.0, 104.0)]);
        assert_eq!(cut(&mut chunker, 2), [[0.0, 3.0, 1.0, 4.0], [1.0, 2.0, 7.0, 7.0]]);
        assert_eq!(cut(&mut chunker, 2), [[-2.0, 1.0, 1.0, 4.0], [-1.0, 2.0, 7.0, 7.0]]);
        assert_eq!(cut(&mut chunker, 2), [[-3.0, 2.0, 7.0, 7.0]]);
    }

    #[test]
    fn nobody_is_shown_in_a_gap_of_a_recording() {
        let mut chunker = chunker(1.5, &[(1, 10.0, 101.0), (1, 10.5, 102.0), (1, 13.0, 104.0)]);
        assert_eq!(cut(&mut chunker, 1), [[0.0, 0.5, 1.0, 2.0]]);
        assert!(cut(&mut chunker, 1).is_empty());
    }
}
