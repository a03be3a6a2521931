//! One recorded person: their positions, their destination and their free speed.

use passus_geometry::Point;

use crate::statistics::{sorted, within};
use crate::track::Track;

/// Two positions are this many seconds apart (Seer 2015, section 5.1.1).
pub const TICK: f64 = 0.1;
/// Somebody has arrived this near to their last recorded place, in metres (section 6.1.1).
pub const ARRIVAL: f64 = 0.5;

/// One person's positions, a tick apart.
#[derive(Clone)]
pub struct Path {
    pub first: i64,
    pub places: Vec<Point>,
}

impl Path {
    pub fn last(&self) -> i64 {
        self.first + self.places.len() as i64 - 1
    }

    pub fn at(&self, tick: i64) -> Option<Point> {
        self.places.get(usize::try_from(tick - self.first).ok()?).copied()
    }

    /// Over a tick to either side, as far as there is one.
    pub fn velocity(&self, tick: i64) -> Point {
        let (from, to) = ((tick - 1).max(self.first), (tick + 1).min(self.last()));
        self.at(to)
            .zip(self.at(from))
            .map_or(Point::ZERO, |(end, start)| (end - start) / (TICK * (to - from).max(1) as f64))
    }

    /// A track's positions on the ticks within it. None if there is none.
    pub fn of(track: &Track) -> Option<Self> {
        let (start, end) = (track.rows.first()?, track.rows.last()?);
        let (first, last) = ((start.time / TICK - 1e-6).ceil() as i64, (end.time / TICK + 1e-6).floor() as i64);
        let place = |tick: i64| track.at((tick as f64 * TICK).max(start.time)).unwrap_or(end.position);
        (first <= last).then(|| Self { first, places: (first..=last).map(place).collect() })
    }
}

pub struct Walk {
    pub id: u32,
    pub path: Path,
    pub destination: Point,
    /// How many of the places come before their arrival.
    pub under_way: usize,
    /// The 90th percentile of their speeds, which a replay takes as the free speed, and the 95th for the regression.
    pub speeds: [f64; 2],
}

impl Walk {
    pub(super) fn new(id: u32, path: Path) -> Self {
        let destination = path.places[path.places.len() - 1];
        let under_way = path.places.iter().take_while(|place| place.distance(destination) > ARRIVAL).count();
        let speeds = sorted(&(path.first..=path.last()).map(|tick| path.velocity(tick).length()).collect::<Vec<_>>());
        Self {
            id,
            path,
            destination,
            under_way,
            speeds: [0.9, 0.95].map(|share| within(&speeds, share).clamp(0.1, 10.0)),
        }
    }

    /// Whoever hardly gets anywhere is not simulated, but stays as recorded.
    pub fn goes_somewhere(&self) -> bool {
        self.path.places[0].distance(self.destination) >= 2.0 * ARRIVAL && self.under_way >= 5
    }

    /// Up to their arrival.
    pub fn journey(&self) -> Path {
        Path { first: self.path.first, places: self.path.places[..=self.under_way].to_vec() }
    }
}
