//! The state of reading a scenario, and the checks of ids, floors and areas that all its parts need.

use std::collections::HashSet;
use std::path::Path;

use geo::Polygon;
use passus_geometry::Region;

use super::facilities::Facilities;
use super::floor_plan::{FloorPlan, find_floor};
use super::shapes::checked_polygons;
use super::target_plan::TargetPlan;
use crate::shape::spell;
use crate::{Problems, Shape};

/// It holds the parts that are read first, as all others refer to them.
pub(super) struct Reader<'a> {
    pub folder: &'a Path,
    pub problems: &'a mut Problems,
    pub seed: u64,
    pub floors: Vec<FloorPlan>,
    pub targets: Vec<TargetPlan>,
    pub facilities: Facilities,
}

impl Reader<'_> {
    /// Gives a numbered id to each item that has none, and refuses ids that come twice.
    pub fn check_ids<'a>(&mut self, path: &str, noun: &str, ids: impl Iterator<Item = &'a mut String>) {
        let mut seen = HashSet::new();
        for (index, id) in ids.enumerate() {
            if id.is_empty() {
                *id = format!("{noun}-{}", index + 1);
            }
            if !seen.insert(id.clone()) {
                let cause = format!("duplicate id: two {noun}s are called {id:?}");
                self.problems.error(format!("{path}.{index}.id"), cause, "give each its own id");
            }
        }
    }

    /// The index of the floor that the item at `path` lies on, if that floor is sound.
    pub fn floor_of(&mut self, name: &mut Option<String>, path: &str) -> Option<usize> {
        let name = name.get_or_insert_with(|| self.floors[0].id.clone());
        find_floor(&self.floors, name, &format!("{path}.floor"), self.problems)
    }

    pub fn polygons(&mut self, shape: &mut Shape, path: &str) -> Option<Vec<Polygon>> {
        checked_polygons(shape, self.folder, path, self.problems)
    }

    /// The part of a shape that lies on a floor's walkable area.
    pub fn area_on(&mut self, floor: Option<usize>, shape: &mut Shape, owner: &str, path: &str) -> Option<Region> {
        let polygons = self.polygons(shape, path)?;
        let floor = &self.floors[floor?];
        let area = floor.cut(&polygons);
        if area.area() < 1e-6 {
            let bounds = floor.bounds();
            let cause = format!("{owner} lies outside the walkable area of floor {:?}", floor.id);
            let remedy =
                format!("move it to overlap the floor, which spans {} to {}", spell(bounds.min), spell(bounds.max));
            self.problems.error(path, cause, remedy);
            return None;
        }
        Some(area)
    }
}
