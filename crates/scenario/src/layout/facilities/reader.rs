//! What the reading of one facility may see and change.

use std::path::Path;

use geo::Polygon;
use passus_geometry::{Point, Segment};

use super::changes::FloorChanges;
use super::entrance::Entrance;
use crate::layout::floor_plan::{FloorPlan, find_floor};
use crate::layout::shapes::checked_polygons;
use crate::shape::checked_point;
use crate::{Problems, Shape};

/// What messages call a facility, and where it stands in the file.
pub(crate) struct Label {
    pub name: String,
    pub path: String,
}

impl Label {
    /// Notes that the facility, followed by `cause`, is at fault in its value `key`, or as a whole if that is empty.
    pub fn refuse(&self, problems: &mut Problems, key: &str, cause: &str, remedy: impl Into<String>) {
        let path = if key.is_empty() { self.path.clone() } else { format!("{}.{key}", self.path) };
        problems.error(path, format!("{} {cause}", self.name), remedy);
    }
}

/// The reading of one facility gets this. It sees the floors as they were before any facility changed them.
pub(super) struct FacilityReader<'a> {
    /// The facility's index among all facilities.
    pub facility: usize,
    pub label: Label,
    /// Files that shapes name are relative to this folder.
    pub folder: &'a Path,
    pub floors: &'a [FloorPlan],
    /// What the facilities will do to each floor, once all are read.
    pub changes: &'a mut [FloorChanges],
    /// The entrances of all facilities so far.
    pub entrances: &'a mut Vec<Entrance>,
    /// This facility's lines in a drawing, each with the index of its floor.
    pub marks: &'a mut Vec<(usize, Segment)>,
    pub problems: &'a mut Problems,
}

impl FacilityReader<'_> {
    /// Notes a fault as [`Label::refuse`] does, and returns None so that the reading can end with it.
    pub fn refuse<T>(&mut self, key: &str, cause: &str, remedy: impl Into<String>) -> Option<T> {
        self.label.refuse(self.problems, key, cause, remedy);
        None
    }

    /// Returns the new entrance's index.
    pub fn add_entrance(&mut self, entrance: Entrance) -> usize {
        self.entrances.push(entrance);
        self.entrances.len() - 1
    }

    pub fn polygons(&mut self, shape: &mut Shape, path: &str) -> Option<Vec<Polygon>> {
        checked_polygons(shape, self.folder, path, self.problems)
    }

    /// A facility's floor, which must be sound and have ends.
    fn floor_for(&mut self, key: &str, name: &str) -> Option<usize> {
        let floor = find_floor(self.floors, name, &format!("{}.{key}", self.label.path), self.problems)?;
        match self.floors[floor].period {
            Some(_) => self.refuse(key, "lies on a periodic floor", "use a floor that is not periodic"),
            None => Some(floor),
        }
    }

    /// The floor of a facility that lies on one. The first floor is the default, and is written into `name`.
    pub fn only_floor(&mut self, name: &mut Option<String>) -> Option<usize> {
        let name = name.get_or_insert_with(|| self.floors[0].id.clone());
        self.floor_for("floor", name)
    }

    pub fn all_floors(&mut self, names: &[String]) -> Option<Vec<usize>> {
        let floor = |(index, name): (usize, &String)| self.floor_for(&format!("floors.{index}"), name);
        names.iter().enumerate().map(floor).collect::<Vec<_>>().into_iter().collect()
    }

    /// A facility's points, which must lie in the neighbourhood of a floor.
    pub fn points_near(&mut self, key: &str, floor: usize, list: &[[f64; 2]]) -> Option<Vec<Point>> {
        const FAR: f64 = 1000.0;
        let bounds = self.floors[floor].bounds();
        let near = |&point: &[f64; 2]| {
            checked_point(point).ok().filter(|point| point.distance(point.clamp(bounds.min, bounds.max)) < FAR)
        };
        list.iter().map(near).collect::<Option<_>>().or_else(|| {
            let cause = format!("lies far from floor {:?}", self.floors[floor].id);
            self.refuse(key, &cause, "give its points in metres, in the coordinates of the plan")
        })
    }

    /// Adds a line to the facility's drawing on a floor.
    pub fn mark(&mut self, floor: usize, line: Segment) {
        self.marks.push((floor, line));
    }
}
