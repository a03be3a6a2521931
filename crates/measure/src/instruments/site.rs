//! Where an instrument lies, and people's ways as it sees them.

use passus_geometry::{Bounds, Point, Segment};
use passus_trajectory::Row;

/// The floor that an instrument lies on.
#[derive(Clone, Copy, Debug, Default)]
pub struct FloorFrame {
    pub floor: u32,
    /// The instrument's coordinates are relative to this point.
    pub origin: Point,
    /// On a periodic floor, the instrument repeats after this length in x.
    pub period: Option<f64>,
    /// Whether everybody there walks along x for ever.
    pub is_loop: bool,
}

/// One person's way from a row to their next.
pub(crate) struct Leg {
    pub from: Row,
    pub to: Row,
}

impl FloorFrame {
    /// A position in the plan's coordinates as one in the floor's, and in its first lap.
    pub fn local(&self, position: Point) -> Point {
        let local = position - self.origin;
        self.period.map_or(local, |period| Point::new(local.x - (local.x / period).floor() * period, local.y))
    }

    /// The shifts to the neighbouring laps, and none.
    pub(crate) fn laps(&self) -> impl Iterator<Item = Point> + use<> {
        std::iter::once(0.0)
            .chain(self.period.into_iter().flat_map(|period| [-period, period]))
            .map(|x| Point::new(x, 0.0))
    }

    /// The leg's path relative to the instrument, for each lap in which it comes near `bounds`.
    pub(crate) fn paths(&self, leg: &Leg, bounds: Bounds) -> impl Iterator<Item = (i32, Segment)> + use<> {
        let path = Segment::new(leg.from.position, leg.to.position).shifted(-self.origin);
        let (own, period) = (path.bounds(), self.period.unwrap_or(0.0));
        let laps = match self.period {
            _ if leg.from.floor != self.floor => 0..0,
            None => 0..1,
            Some(period) => {
                ((own.min.x - bounds.max.x) / period).ceil() as i32
                    ..((own.max.x - bounds.min.x) / period).floor() as i32 + 1
            }
        };
        laps.map(move |lap| (lap, path.shifted(Point::new(-f64::from(lap) * period, 0.0))))
            .filter(move |(_, path)| path.bounds().meets(bounds))
    }
}
