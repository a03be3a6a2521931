//! A floor with the indexes that placing things on it needs.

use geo::{BooleanOps, Intersects, MultiPolygon, Simplify};
use passus_geometry::{Region, Segment};

use super::floor::DrawnFloor;
use super::polygons::{self, edges, probe};
use super::solids::Solids;

pub(super) const NARROWEST_DOOR: f64 = 0.45;

/// A floor, ready for questions about what lies on it.
pub(super) struct IndexedFloor<'a> {
    pub floor: &'a DrawnFloor,
    pub solids: Solids<'a>,
    pub region: Region,
    /// Its edges, of which those that are in line count as one.
    pub rim: Vec<Segment>,
}

impl<'a> IndexedFloor<'a> {
    pub fn new(floor: &'a DrawnFloor) -> Self {
        let rim =
            floor.area.simplify(0.01).iter().flat_map(edges).filter(|edge| edge.length() >= NARROWEST_DOOR).collect();
        Self { floor, solids: Solids::new(floor), region: Region::from_polygons(floor.area.iter().cloned()), rim }
    }

    pub fn cut(&self, area: &MultiPolygon) -> MultiPolygon {
        let mut is_clear = area.iter().all(|part| self.region.contains(probe(part, 1e-4)));
        for part in area {
            self.region.outline().visit(polygons::bounds(part), |_| is_clear = false);
        }
        if is_clear { area.clone() } else { area.intersection(&self.floor.area) }
    }

    /// The numbers of the floor's separate parts that an area touches.
    pub fn parts(&self, area: &MultiPolygon) -> Vec<usize> {
        let parts = &self.floor.area.0;
        (0..parts.len()).filter(|&part| parts.len() == 1 || area.intersects(&parts[part])).collect()
    }
}
