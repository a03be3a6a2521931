//! Whether a point or a line meets a floor's walls and obstacles.

use std::cell::OnceCell;

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use passus_geometry::{Point, Segment, Walls};

use super::floor::DrawnFloor;
use super::polygons::{edges, holds};

/// What is drawn this near to something is meant to touch it.
pub(super) const SLIP: f64 = 0.06;

/// A floor's walls and obstacles. They are indexed when they are first asked about.
pub(super) struct Solids<'a> {
    floor: &'a DrawnFloor,
    index: OnceCell<(Walls, IntervalTreeMultiPolygon<f64>)>,
}

impl<'a> Solids<'a> {
    pub fn new(floor: &'a DrawnFloor) -> Self {
        Self { floor, index: OnceCell::new() }
    }

    fn index(&self) -> &(Walls, IntervalTreeMultiPolygon<f64>) {
        let solid = &self.floor.solid;
        self.index.get_or_init(|| (Walls::new(solid.iter().flat_map(edges)), IntervalTreeMultiPolygon::new(solid)))
    }

    /// Whether one lies across a link that ends on the floor's edge.
    pub fn cross(&self, link: Segment) -> bool {
        self.index().0.block(Segment::new(link.from, link.to + link.along().normalize_or_zero() * 0.005))
    }

    /// Whether a point is within one or on its face.
    pub fn touch(&self, at: Point) -> bool {
        holds(&self.index().1, at) || self.index().0.distance_up_to(at, 2.0 * SLIP) <= SLIP
    }

    /// Whether an area lies beyond a wall, as seen along the shortest link from it to the floor.
    pub fn hide(&self, link: Segment) -> bool {
        link.length() > SLIP && self.cross(link) && !holds(&self.index().1, link.from - link.along().normalize() * 0.01)
    }
}
