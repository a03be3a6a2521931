//! One row of a trajectory table.

use passus_geometry::Point;

/// Where one person is at one time. They move in a straight line from one of their rows to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub id: u32,
    /// An index into the table's list of floor ids.
    pub floor: u32,
    pub time: f64,
    /// The position is in the plan's own coordinates, and not relative to a floor's origin.
    pub position: Point,
}
