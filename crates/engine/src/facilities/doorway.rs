//! Positions in front of an entrance.

use passus_geometry::Point;
use passus_scenario::Entrance;

/// Bodies that a facility puts down keep this much more than touching distance.
pub(super) const MARGIN: f64 = 2e-4;

/// Gives how far a point is out on the floor from an entrance, and to the left of somebody who comes in.
pub(super) fn before(entrance: &Entrance, point: Point) -> (f64, f64) {
    ((entrance.centre - point).dot(entrance.inward), (point - entrance.centre).dot(entrance.inward.perp()))
}

/// Somebody who wants to step out of an entrance.
pub(super) struct Leaver {
    /// It is None for somebody who alights, and has none yet.
    pub slot: Option<u32>,
    pub source: usize,
    pub radius: f64,
    pub from: Point,
    /// For how long they have found no room.
    pub blocked_for: f64,
}
