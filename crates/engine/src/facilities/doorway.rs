//! Positions in front of a mouth.

use passus_geometry::Point;
use passus_scenario::Mouth;

/// Bodies that a facility puts down keep this much more than touching distance.
pub(super) const MARGIN: f64 = 2e-4;

/// Gives how far a point is out on the floor from a mouth, and to the left of somebody who comes in.
pub(super) fn before(mouth: &Mouth, point: Point) -> (f64, f64) {
    ((mouth.centre - point).dot(mouth.inward), (point - mouth.centre).dot(mouth.inward.perp()))
}

/// Somebody who wants to step out of a mouth.
pub(super) struct Leaver {
    /// It is None for somebody who alights, and has none yet.
    pub slot: Option<u32>,
    pub source: usize,
    pub radius: f64,
    pub from: Point,
    /// For how long they have found no room.
    pub blocked_for: f64,
}
