//! A floor's walkable area, around an origin of its own.

use geo::Polygon;
use passus_geometry::{Bounds, Point, Region};

use super::{Reader, bounds_of, each, region_at};
use crate::Floor;

/// In square metres.
const LARGEST_AREA: f64 = 2e6;
/// On a shorter loop, people would be their own neighbours.
const SHORTEST_PERIOD: f64 = 5.0;

pub struct FloorPlan {
    pub id: String,
    /// Where this floor's (0, 0) lies in the plan's coordinates.
    pub origin: Point,
    pub walkable: Region,
    /// The length after which a periodic floor repeats. It begins at x = 0.
    pub period: Option<f64>,
}

impl FloorPlan {
    /// The walkable area's box, in the plan's coordinates.
    pub fn bounds(&self) -> Bounds {
        let local = self.walkable.bounds().unwrap_or(Bounds::around(Point::ZERO, 0.0));
        Bounds { min: local.min + self.origin, max: local.max + self.origin }
    }

    /// The walkable part of polygons that are given in the plan's coordinates.
    pub(super) fn cut(&self, polygons: &[Polygon]) -> Region {
        if !bounds_of(polygons).is_some_and(|bounds| bounds.meets(self.bounds())) {
            return Region::default();
        }
        region_at(self.origin, polygons).within(&self.walkable)
    }
}

impl Reader<'_> {
    pub(super) fn floor(&mut self, floor: &mut Floor, path: &str) -> FloorPlan {
        let (origin, walkable) = self.walkable(floor, path).unwrap_or_default();
        let period = floor.periodic.and(walkable.bounds()).map(|bounds| bounds.max.x);
        let mut plan = FloorPlan { id: floor.id.clone(), origin, walkable, period };
        if let Some(period) = period.filter(|&period| period < SHORTEST_PERIOD - 1e-6) {
            let cause = format!("a periodic floor of {period:.1} m is too short");
            self.problems.error(
                format!("{path}.periodic"),
                cause,
                format!("make it at least {SHORTEST_PERIOD} m long"),
            );
            plan.walkable = Region::default();
        }
        plan
    }

    fn walkable(&mut self, floor: &mut Floor, path: &str) -> Option<(Point, Region)> {
        let (walkable_path, obstacles_path) = (format!("{path}.walkable"), format!("{path}.obstacles"));
        let parts: Vec<_> =
            floor.walkable.items(&walkable_path).into_iter().map(|(path, shape)| self.polygons(shape, &path)).collect();
        let obstacles: Vec<_> =
            each(&obstacles_path, &mut floor.obstacles).map(|(path, shape)| self.polygons(shape, &path)).collect();
        let parts = parts.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let bounds = bounds_of(&parts).filter(|&bounds| self.check_extent(bounds, &walkable_path))?;
        // Without a faulty obstacle the floor is only larger, so what is found on it still holds.
        let mut obstacles: Vec<_> = obstacles.into_iter().flatten().flatten().collect();
        obstacles.retain(|obstacle| bounds_of(std::slice::from_ref(obstacle)).is_some_and(|own| own.meets(bounds)));

        // Whole metres keep typed coordinates exact on their way to the floor's and back.
        let mut origin = bounds.min.floor();
        if floor.periodic.is_some() {
            origin.x = bounds.min.x;
        }
        let walkable = region_at(origin, &parts).without(&region_at(origin, &obstacles));
        let area = walkable.area();
        if area > LARGEST_AREA {
            let cause = format!(
                "the floor is too large: it covers {:.1} km², and the limit is {} km²",
                area / 1e6,
                LARGEST_AREA / 1e6
            );
            self.problems.error(
                walkable_path,
                cause,
                "lengths are in metres: if it was drawn in millimetres or centimetres, scale it",
            );
            return None;
        }
        if area < 0.1 {
            let remedy = "give lengths in metres, not degrees, and leave some floor between the obstacles";
            self.problems.error(walkable_path, "the floor has no room to stand on", remedy);
            return None;
        }
        Some((origin, walkable))
    }
}
