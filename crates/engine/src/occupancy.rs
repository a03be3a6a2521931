//! Bodies on one floor, for finding room among them.

use passus_geometry::{Point, PointHash};

pub(crate) struct Occupancy {
    bodies: PointHash<Disc>,
    reach: f64,
    period: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Disc {
    pub index: usize,
    pub centre: Point,
    pub radius: f64,
}

impl Occupancy {
    /// Searches find every body whose centre is within `reach`.
    pub fn new(reach: f64, period: Option<f64>) -> Self {
        Self { bodies: PointHash::new(reach), reach, period }
    }

    /// Adds a body that stands in the first lap, and its image beyond the seam.
    pub fn insert(&mut self, body: Disc) {
        self.bodies.insert(body.centre, body);
        if let Some(period) = self.period {
            for shift in [-period, period] {
                let centre = body.centre + Point::new(shift, 0.0);
                if (-self.reach..period + self.reach).contains(&centre.x) {
                    self.bodies.insert(centre, Disc { centre, ..body });
                }
            }
        }
    }

    pub fn around(&self, point: Point) -> impl Iterator<Item = &Disc> {
        self.bodies.around(point)
    }

    /// A body that overlaps the given one. Bodies may touch.
    pub fn overlapping(&self, centre: Point, radius: f64) -> Option<&Disc> {
        self.around(centre).find(|body| body.centre.distance(centre) < body.radius + radius - 1e-9)
    }
}
