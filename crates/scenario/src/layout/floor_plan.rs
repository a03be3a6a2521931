//! A floor as the engine needs it.

use geo::Polygon;
use passus_geometry::{Bounds, Point, Region};

use super::shapes::{bounds_of, region_at};
use crate::{Problems, nearest_name};

/// A floor. Its regions are relative to its `origin`.
pub struct FloorPlan {
    pub id: String,
    /// Where this floor's (0, 0) lies in the plan's coordinates.
    pub origin: Point,
    pub elevation: f64,
    /// What is drawn and measured: the ground, and the facilities as far as they count for this floor.
    pub walkable: Region,
    /// Where models move people. The first holds from the start, and each obstacle that appears adds another.
    pub grounds: Vec<Region>,
    /// The areas with models of their own.
    pub regions: Vec<Region>,
    /// The parts that carry people who stand: escalators, lift cars and the interiors of vehicles.
    pub conveyors: Region,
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

/// The index of the floor that the value at `path` names, if there is one and it is sound.
pub(super) fn find_floor(floors: &[FloorPlan], name: &str, path: &str, problems: &mut Problems) -> Option<usize> {
    let index = floors.iter().position(|floor| floor.id == name);
    if index.is_none() {
        let ids: Vec<_> = floors.iter().map(|floor| floor.id.as_str()).collect();
        problems.error(path, format!("there is no floor {name:?}"), nearest_name(name, &ids));
    }
    index.filter(|&index| !floors[index].walkable.is_empty())
}
