//! Finding who crosses a line, and when.

use passus_geometry::Segment;
use rustc_hash::{FxHashMap, FxHashSet};

use super::site::{FloorFrame, Leg};

/// Somebody who is nearer to the line than this, in metres, stands on it.
const ON_THE_LINE: f64 = 1e-5;
const ROUNDING: f64 = 1e-9;

/// The direction of a crossing, as seen from the line's first point, looking at its second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    LeftToRight,
    RightToLeft,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crossing {
    pub id: u32,
    pub time: f64,
    /// When the path met the line. `time` may be that of the next frame.
    pub moment: f64,
    pub direction: Direction,
    /// Where the line was crossed, in metres from the line's first point.
    pub offset: f64,
}

/// Finds each person's first crossing, in either direction. On a periodic floor, each lap's first.
pub struct LineCounter {
    pub(crate) site: FloorFrame,
    pub(crate) line: Segment,
    is_by_frames: bool,
    counted: FxHashSet<(u32, i32)>,
    crossings: Vec<Crossing>,
    /// Those who have reached the line and not yet left it, and whether they were on it for a second row.
    standing: FxHashMap<(u32, i32), (Crossing, bool)>,
    slipped: FxHashSet<(u32, i32)>,
    /// Every time that a path met the line: the id and the moment.
    pub(crate) meetings: Vec<(u32, f64)>,
}

impl LineCounter {
    /// The crossings so far.
    pub fn count(&self) -> usize {
        self.crossings.len()
    }

    /// A crossing is timed at the moment that the path meets the line. With `is_by_frames` it is
    /// defined as in laboratory studies and PedPy: a leg that touches the line and ends off it.
    pub fn new(site: FloorFrame, line: Segment, is_by_frames: bool) -> Self {
        let (counted, crossings, standing, slipped, meetings) = Default::default();
        Self { site, line, is_by_frames, counted, crossings, standing, slipped, meetings }
    }

    pub(crate) fn record(&mut self, leg: &Leg) {
        for (lap, path) in self.site.paths(leg, self.line.bounds().grown(ON_THE_LINE)) {
            let (key, meeting) = ((leg.to.id, lap), self.meeting(leg, path));
            self.meetings.extend(meeting.map(|meeting| (meeting.id, meeting.moment)));
            let earlier = self.standing.remove(&key);
            let Some(crossing) =
                earlier.map(|(crossing, _)| crossing).or(meeting).filter(|_| !self.counted.contains(&key))
            else {
                continue;
            };
            let is_within = |point, distance: f64| self.line.distance_squared(point) < distance * distance;
            if self.is_by_frames && is_within(path.to, ON_THE_LINE) {
                self.standing.insert(key, (crossing, earlier.is_some()));
            } else if meeting.is_some()
                || is_within(path.from, ROUNDING)
                || earlier.is_some_and(|(_, has_stopped)| has_stopped)
            {
                self.counted.insert(key);
                self.crossings.push(if self.is_by_frames {
                    Crossing { time: leg.to.time, ..crossing }
                } else {
                    crossing
                });
            } else {
                self.slipped.insert(key);
            }
        }
    }

    /// Those whom the definition by frames misses: one leg ends just beyond the line, and so the next does not touch it.
    pub fn missed(&self) -> Vec<u32> {
        let missed = self.slipped.iter().filter(|key| !self.counted.contains(key) && !self.standing.contains_key(key));
        let mut ids: Vec<_> = missed.map(|(id, _)| *id).collect();
        ids.sort_unstable();
        ids
    }

    fn meeting(&self, leg: &Leg, path: Segment) -> Option<Crossing> {
        // A row is on the same side for both of its legs, so nobody slips through between them.
        let [from, to] = [path.from, path.to].map(|end| self.line.along().perp_dot(end - self.line.from));
        if from * to > 0.0 || from == to {
            return None;
        }
        let (share, length) = (from / (from - to), self.line.length());
        let moment = leg.from.time + share * (leg.to.time - leg.from.time);
        let offset = (path.at(share) - self.line.from).dot(self.line.along()) / length;
        (-ROUNDING..=length + ROUNDING).contains(&offset).then(|| Crossing {
            id: leg.to.id,
            time: if self.is_by_frames { leg.to.time } else { moment },
            moment,
            direction: if from > to { Direction::LeftToRight } else { Direction::RightToLeft },
            offset: offset.clamp(0.0, length),
        })
    }

    /// The crossings in order of time. Those who never left the line count from when they reached it.
    pub fn crossings(&self) -> Vec<Crossing> {
        let mut all: Vec<_> =
            self.crossings.iter().chain(self.standing.values().map(|(crossing, _)| crossing)).copied().collect();
        all.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.id.cmp(&b.id)));
        all
    }
}
