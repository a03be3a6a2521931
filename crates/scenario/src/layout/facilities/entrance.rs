//! The stretches at which people enter and leave facilities.

use passus_geometry::{Point, Segment};

/// Where a facility adjoins a floor.
#[derive(Clone, Copy, Debug)]
pub struct Entrance {
    pub facility: usize,
    pub floor: usize,
    pub centre: Point,
    /// A unit vector from the floor into the facility.
    pub inward: Point,
    pub width: f64,
    /// Whether it opens onto a landing between two flights.
    pub is_on_landing: bool,
    /// Whether it is the far side of a door in an outer wall, where there is no floor.
    pub is_outside: bool,
    /// Whether it is a door into a vehicle's interior, where the floor goes on.
    pub is_passable: bool,
}

impl Entrance {
    pub(super) fn new(facility: usize, floor: usize, centre: Point, inward: Point, width: f64) -> Self {
        Self { facility, floor, centre, inward, width, is_on_landing: false, is_outside: false, is_passable: false }
    }

    pub fn edge(&self) -> Segment {
        Segment::new(self.at(0.0, -self.width / 2.0), self.at(0.0, self.width / 2.0))
    }

    /// The point this far out on the floor, and this far to the left of somebody who comes in.
    pub fn at(&self, out: f64, left: f64) -> Point {
        self.centre - self.inward * out + self.inward.perp() * left
    }
}
