//! Reading a floor's walkable area, around an origin of its own.

use geo::{Polygon, Translate};
use passus_geometry::{Bounds, Point, Region};

use super::floor_plan::FloorPlan;
use super::reader::Reader;
use super::shapes::{bounds_of, check_extent, region_at};
use crate::Floor;
use crate::problem::each;
use crate::shape::check_corners;

/// A floor may cover this many square metres.
const LARGEST_AREA: f64 = 2e6;
/// On a shorter loop, people would be their own neighbours.
const SHORTEST_PERIOD: f64 = 5.0;

impl Reader<'_> {
    pub(super) fn floor(&mut self, floor: &mut Floor, path: &str) -> FloorPlan {
        let (origin, walkable, period) = self.walkable(floor, path).unwrap_or_default();
        FloorPlan {
            id: floor.id.clone(),
            origin,
            elevation: floor.elevation,
            walkable,
            grounds: Vec::new(),
            regions: Vec::new(),
            conveyors: Region::default(),
            period,
        }
    }

    /// The floors must have their final origins.
    pub(super) fn regions(&mut self, floors: &mut [Floor]) {
        for (index, floor) in floors.iter_mut().enumerate() {
            for (path, region) in each(&format!("floors.{index}.regions"), &mut floor.regions) {
                let (path, sound) =
                    (format!("{path}.area"), Some(index).filter(|_| !self.floors[index].walkable.is_empty()));
                let polygons = self
                    .area_on(sound, &mut region.area, "the region", &path)
                    .and_then(|_| self.polygons(&mut region.area, &path));
                let plan = &mut self.floors[index];
                plan.regions.push(region_at(plan.origin, &polygons.unwrap_or_default()));
            }
        }
    }

    fn walkable(&mut self, floor: &mut Floor, path: &str) -> Option<(Point, Region, Option<f64>)> {
        let (walkable_path, obstacles_path) = (format!("{path}.walkable"), format!("{path}.obstacles"));
        let parts: Vec<_> =
            floor.walkable.items(&walkable_path).into_iter().map(|(path, shape)| self.polygons(shape, &path)).collect();
        // Without a faulty obstacle the floor is only larger, so what is found on it still holds.
        let obstacles: Vec<_> = each(&obstacles_path, &mut floor.obstacles)
            .filter_map(|(path, shape)| Some((self.polygons(shape, &path)?, path)))
            .collect();
        let parts = parts.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let bounds = bounds_of(&parts).filter(|&bounds| check_extent(bounds, &walkable_path, self.problems))?;
        let length = floor.periodic.map(|_| bounds.size().x);
        if let Some(length) = length.filter(|&length| length < SHORTEST_PERIOD) {
            let cause = format!("a periodic floor of {length:.1} m is too short");
            self.problems.error(
                format!("{path}.periodic"),
                cause,
                format!("make it at least {SHORTEST_PERIOD} m long"),
            );
            return None;
        }
        let obstacles = self.obstacles_within(bounds, length, obstacles);
        let counted = check_corners(parts.iter().chain(&obstacles));
        counted.map_err(|(cause, remedy)| self.problems.error(&walkable_path, cause, remedy)).ok()?;

        // Whole metres keep typed coordinates exact on their way to the floor's and back.
        let origin =
            Point::new(if length.is_some() { bounds.min.x } else { bounds.min.x.floor() }, bounds.min.y.floor());
        let walkable = region_at(origin, &parts).sealed().without(&region_at(origin, &obstacles));
        self.check_area(walkable.area(), &walkable_path)?;
        // Cutting rounds the ends a little, and laps must join exactly.
        let rounded = walkable.bounds()?.size().x;
        Some((origin, walkable, length.map(|length| if (rounded - length).abs() < 1e-3 { rounded } else { length })))
    }

    /// The obstacles' polygons that meet a floor's box. What reaches over a seam comes back at the other end.
    fn obstacles_within(
        &mut self,
        bounds: Bounds,
        period: Option<f64>,
        obstacles: Vec<(Vec<Polygon>, String)>,
    ) -> Vec<Polygon> {
        let meets_floor =
            |polygon: &Polygon| bounds_of(std::slice::from_ref(polygon)).is_some_and(|own| own.meets(bounds));
        let mut within = Vec::new();
        for (mut polygons, path) in obstacles {
            polygons.retain(meets_floor);
            if polygons.is_empty() {
                self.problems.warning(
                    path,
                    "an obstacle lies off the floor, and has no effect",
                    "check its coordinates and their unit",
                );
            }
            let shifts = period.into_iter().flat_map(|period| [-period, period]);
            within.extend(
                shifts.flat_map(|x| polygons.iter().map(move |polygon| polygon.translate(x, 0.0))).filter(meets_floor),
            );
            within.extend(polygons);
        }
        within
    }

    fn check_area(&mut self, area: f64, path: &str) -> Option<()> {
        if area > LARGEST_AREA {
            let cause = format!(
                "the floor is too large: it covers {} km², and the limit is {} km²",
                (area / 1e3).ceil() / 1e3,
                LARGEST_AREA / 1e6
            );
            self.problems.error(
                path,
                cause,
                "lengths are in metres: if it was drawn in millimetres or centimetres, scale it",
            );
        } else if area < 0.1 {
            let remedy = "give lengths in metres, not degrees, and leave some floor between the obstacles";
            self.problems.error(path, "the floor has no room to stand on", remedy);
        }
        (0.1..=LARGEST_AREA).contains(&area).then_some(())
    }
}
