//! Fitting facilities into floors.

use geo::Polygon;
use passus_geometry::{Bounds, Region};

use super::changes::{FOOTHOLD, FloorChanges, RAILING, has_foothold};
use super::table::Facilities;
use crate::layout::floor_plan::FloorPlan;
use crate::layout::shapes::{bounds_of, region_at};
use crate::{Problems, spell};

/// It cuts the facilities out of the floors once all are read, and checks how they fit.
pub(super) struct Fitter<'a> {
    pub floors: &'a mut [FloorPlan],
    pub facilities: &'a Facilities,
    pub problems: &'a mut Problems,
}

impl Fitter<'_> {
    pub(super) fn refuse(&mut self, facility: usize, key: &str, cause: &str, remedy: impl Into<String>) {
        self.facilities.all[facility].label().refuse(self.problems, key, cause, remedy);
    }

    /// Sets a floor's ground, leaves in `walkable` the part of it that is no landing, and returns all that is drawn.
    pub(super) fn apply_changes(&mut self, index: usize, changes: &FloorChanges) -> Region {
        let floor = &mut self.floors[index];
        let cabins = changes.cabins.iter().filter_map(|cabin| Some(cabin.bounds()?.shifted(floor.origin)));
        let Some(extent) = cabins.chain(bounds_of(&[&changes.cuts[..], &changes.wells].concat())).reduce(Bounds::union)
        else {
            floor.grounds = vec![floor.walkable.clone()];
            return floor.walkable.clone();
        };
        // Maps begin at the origin, so it must lie below and left of the facilities too.
        let origin = floor.origin.min(extent.min.floor());
        let region = |polygons: &[Polygon]| region_at(origin, polygons);
        let level = floor.walkable.shifted(floor.origin - origin).without(&region(&changes.wells));
        let landings: Vec<_> =
            changes.landings.iter().map(|(_, landing)| region(std::slice::from_ref(landing))).collect();
        let (cuts, thresholds) = (region(&changes.cuts), region(&changes.thresholds));
        let cabins: Vec<_> = changes.cabins.iter().map(|cabin| cabin.shifted(floor.origin - origin)).collect();
        let ground = Region::union([&level, &thresholds].into_iter().chain(&landings).chain(&cabins)).without(&cuts);
        let drawn = Region::union([&ground, &region(&changes.shown), &thresholds]);
        floor.conveyors = Region::union(cabins.iter().chain([&region(&changes.conveyors)]));
        (floor.origin, floor.walkable, floor.grounds) = (origin, level.without(&cuts), vec![ground]);

        for (later, landing) in landings.iter().enumerate() {
            if let Some(earlier) = landings[..later].iter().position(|other| other.within(landing).area() > 1e-3) {
                let other = self.facilities.all[changes.landings[earlier].0].name();
                let cause = format!("has a landing that overlaps one of {other} at floor {:?}", self.floors[index].id);
                let remedy = "move the flights apart, or draw the landing as a floor of its own";
                self.refuse(changes.landings[later].0, "flights", &cause, remedy);
            }
        }
        drawn
    }

    pub(super) fn check_entrances(&mut self) {
        for entrance in self.facilities.entrances.clone() {
            let floor = &self.floors[entrance.floor];
            if entrance.is_outside || has_foothold(&floor.grounds[0], floor.origin, &entrance) {
                continue;
            }
            let (end, front) = (spell(entrance.centre), spell(entrance.at(FOOTHOLD, 0.0)));
            let nearest =
                floor.walkable.closest_point(entrance.centre - floor.origin).map(|point| point + floor.origin);
            let (cause, remedy) = match nearest.filter(|nearest| nearest.distance(entrance.centre) > RAILING) {
                _ if entrance.is_on_landing => (
                    format!("has no room for a landing at {end}"),
                    "move the flights so that none covers the end of another".into(),
                ),
                Some(nearest) => (
                    format!("misses floor {:?}: there is no floor in front of its end at {end}", floor.id),
                    format!(
                        "move that end onto the floor, whose nearest point is {}, or extend the floor to {front}",
                        spell(nearest)
                    ),
                ),
                None => (
                    format!("misses floor {:?}: its end at {end} faces a wall or another facility", floor.id),
                    format!("leave the floor free from there to {front}, or turn it round"),
                ),
            };
            self.refuse(entrance.facility, "", &cause, remedy);
        }
    }
}
