//! Facilities that stand on one spot, whose capacities would silently add up.

use geo::Polygon;
use passus_geometry::Region;

use super::entrance::Entrance;
use super::ground::Fitter;
use super::table::FacilityKind;
use crate::layout::shapes::region_at;
use crate::spell;

/// Entrances that are nearer than this, one behind the other, are the same way in.
const DEPTH: f64 = 0.25;
/// Neighbours may share this much of their width, as where they are drawn to the middle of a rail.
const SHARED_WIDTH: f64 = 0.1;
/// The same for the area of two lift cars, in m².
const SHARED_AREA: f64 = 0.1;

fn coincide(one: &Entrance, other: &Entrance) -> bool {
    let offset = other.centre - one.centre;
    one.inward.dot(other.inward) > 0.9
        && offset.dot(one.inward).abs() < DEPTH
        && offset.perp_dot(one.inward).abs() < (one.width + other.width) / 2.0 - SHARED_WIDTH
}

impl Fitter<'_> {
    /// `cars` are those of the lifts on one floor, each with its facility.
    pub(super) fn check_shafts(&mut self, floor: usize, cars: &[(usize, Polygon)]) {
        let origin = self.floors[floor].origin;
        let areas: Vec<_> = cars.iter().map(|(_, car)| region_at(origin, std::slice::from_ref(car))).collect();
        for (later, area) in areas.iter().enumerate() {
            let overlaps = |other: &Region| {
                other.bounds().zip(area.bounds()).is_some_and(|(one, other)| one.meets(other))
                    && other.within(area).area() > SHARED_AREA
            };
            if let Some(earlier) = areas[..later].iter().position(overlaps) {
                let other = self.facilities.all[cars[earlier].0].name();
                let cause = format!("overlaps the car of {other} on floor {:?}", self.floors[floor].id);
                self.refuse(cars[later].0, "", &cause, "give each car a shaft of its own, beside the other");
            }
        }
    }

    /// Vehicles may share their doors, as several lines stop at one platform.
    pub(super) fn warn_of_shared_entrances(&mut self) {
        let all = &self.facilities.all;
        let counts =
            |entrance: &&Entrance| !matches!(all[entrance.facility].kind, FacilityKind::Vehicle | FacilityKind::Lift);
        let mut entrances: Vec<_> = self.facilities.entrances.iter().filter(counts).collect();
        entrances.sort_by(|a, b| a.floor.cmp(&b.floor).then(a.centre.x.total_cmp(&b.centre.x)));
        let reach = DEPTH + entrances.iter().map(|entrance| entrance.width).fold(0.0, f64::max);
        let mut is_named = vec![false; all.len()];
        for (index, &one) in entrances.iter().enumerate() {
            let is_near = |other: &&&Entrance| other.floor == one.floor && other.centre.x < one.centre.x + reach;
            for &other in entrances[index + 1..].iter().take_while(is_near) {
                let [earlier, later] = [one.facility.min(other.facility), one.facility.max(other.facility)];
                if earlier != later && coincide(one, other) && !std::mem::replace(&mut is_named[later], true) {
                    let (place, floor) = (spell(one.centre), &self.floors[one.floor].id);
                    let cause = format!(
                        "{} lies on {} at {place} on floor {floor:?}, so the same width counts twice",
                        all[later].name(),
                        all[earlier].name()
                    );
                    self.problems.warning(&all[later].path, cause, "remove one, or move them apart");
                }
            }
        }
    }
}
