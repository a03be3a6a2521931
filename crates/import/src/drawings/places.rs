//! Exits and waypoints, as targets on the floor or as doors in its outline.

use geo::{Area, BooleanOps, MultiPolygon, Polygon};
use passus_geometry::{Bounds, Point, Segment, shapes};

use super::Role;
use super::account::{listed, spell};
use super::indexed_floor::{IndexedFloor, NARROWEST_DOOR};
use super::outlines::Outlines;
use super::parameters::Parameters;
use super::polygons::{self, edges, mean_width, segments, stroke, united};
use super::reach::{self, Drawn, Placement, REACH};
use crate::Notes;

/// Half the size of a target that is drawn as a point or a line.
const HALF_TARGET: f64 = 0.25;

pub(super) struct Place<'a> {
    pub id: String,
    pub role: Role,
    pub parameters: Option<&'a Parameters>,
    /// A target's area. A door's covers it and what was drawn for it.
    pub area: MultiPolygon,
    pub door: Option<Segment>,
}

impl IndexedFloor<'_> {
    /// The numbers of the floor's separate parts that a place touches. A door belongs to the part that it opens from, whatever else was drawn for it.
    pub fn parts_at(&self, place: &Place) -> Vec<usize> {
        let threshold =
            |door: Segment| shapes::circle(door.at(0.5) + door.along().normalize_or_zero().perp() * 0.05, 0.02);
        place.door.map_or_else(|| self.parts(&place.area), |door| self.parts(&threshold(door).into()))
    }

    /// Whether something that is drawn at a point can mean this stretch of the floor's edge, with no other wall between.
    fn is_in_sight(&self, at: Point, stretch: Segment) -> bool {
        let link = Segment::new(at, stretch.at(0.5));
        let mut is_clear = true;
        self.region.outline().visit(link.bounds(), |edge| {
            let is_between = |share: f64| share * link.length() > 0.02 && (1.0 - share) * link.length() > 0.02;
            is_clear &= !link.meets(edge).is_some_and(is_between);
        });
        is_clear
    }

    /// The stretch of the floor's edge that a line is drawn along. An opening in the outer wall comes first.
    fn edge_along(&self, line: Segment) -> Option<Segment> {
        let stretch = |edge: &Segment| {
            let along = edge.along().try_normalize()?;
            let [from, to] = [line.from, line.to].map(|end| (end - edge.from).dot(along).clamp(0.0, edge.length()));
            let stretch = Segment::new(edge.from + along * from.min(to), edge.from + along * from.max(to));
            let distance = line.distance_squared(stretch.at(0.5)).sqrt();
            let is_parallel = along.dot(line.along().normalize_or_zero()).abs() > 0.97;
            let is_along = is_parallel && distance <= REACH && stretch.length() >= NARROWEST_DOOR;
            (is_along && self.is_in_sight(line.closest_point(stretch.at(0.5)), stretch)).then_some((stretch, distance))
        };
        let nearest = |a: &(Segment, f64), b: &(Segment, f64)| a.1.total_cmp(&b.1);
        let doorway = self.floor.doorways.iter().filter_map(stretch).min_by(nearest);
        let rim = self.rim.iter().filter_map(stretch);
        // A door leads out only where no floor lies behind it.
        let leads_out = |edge: &Segment| !self.region.contains(edge.at(0.5) - edge.along().normalize().perp() * 0.05);
        let found = doorway
            .or_else(|| rim.filter(|(edge, _)| edge.length() > 0.6 * line.length() && leads_out(edge)).min_by(nearest));
        found
            .map(|(edge, _)| edge)
            .filter(|edge| self.region.contains(edge.at(0.5) + edge.along().normalize().perp() * 0.3))
    }

    /// For an area beside the floor: the door that its nearest side lies along.
    fn edge_beside(&self, area: &MultiPolygon) -> Option<Segment> {
        let sides = area.iter().flat_map(edges).filter(|side| side.length() >= NARROWEST_DOOR);
        let link = |side: Segment, door: Segment| Segment::new(side.closest_point(door.at(0.5)), door.at(0.5));
        let doors = sides.filter_map(|side| self.edge_along(side).map(|door| (door, link(side, door))));
        let (door, link) = doors.min_by(|a, b| a.1.length().total_cmp(&b.1.length()))?;
        (!self.solids.hide(link)).then_some(door)
    }

    /// The opening that a point marks, or a door of a given width there.
    fn edge_at(&self, at: Point, width: Option<f64>) -> Option<Segment> {
        let is_marked =
            |doorway: &&Segment| doorway.distance_squared(at) <= REACH * REACH && self.is_in_sight(at, **doorway);
        let doorway = self.floor.doorways.iter().find(is_marked);
        doorway.copied().or_else(|| {
            let half = width? / 2.0;
            let edge = self.rim.iter().min_by(|a, b| a.distance_squared(at).total_cmp(&b.distance_squared(at)))?;
            let along = edge.along().try_normalize()? * half;
            self.edge_along(Segment::new(at - along, at + along))
        })
    }

    fn is_doorway(&self, door: Segment) -> bool {
        self.floor.doorways.iter().any(|doorway| doorway.distance_squared(door.at(0.5)) < 0.01)
    }

    pub fn places<'b>(&self, outlines: &Outlines<'b>, role: Role, notes: &mut Notes) -> Vec<Place<'b>> {
        let is_exit = role == Role::Exits;
        let (mut widened, mut grown, mut lost) = (Vec::new(), Vec::new(), Vec::new());
        let (mut walled_off, mut cut_off, mut in_wall) = (Vec::new(), Vec::new(), Vec::new());
        let mut drawn = Vec::new();
        for item in outlines.surfaces() {
            let (cut, whole) = (self.cut(&item.shape), item.shape.unsigned_area());
            let (is_mostly_off, is_off) =
                (cut.unsigned_area() < whole / 2.0, cut.unsigned_area() <= 2e-3 * whole.max(1.0));
            let is_covered = |doorway: &&Segment| is_at(&item.shape, doorway.at(0.5));
            let covered: Vec<_> =
                self.floor.doorways.iter().filter(is_covered).filter(|_| is_exit && is_mostly_off).collect();
            // What it reaches of the floor through the wall beside them is no way out.
            drawn.extend(
                covered.iter().map(|&&doorway| (item.shape.clone(), Drawn::Area, Some(doorway), item.parameters)),
            );
            if !covered.is_empty() {
                continue;
            }
            let door = (is_exit && is_off).then(|| self.edge_beside(&item.shape)).flatten();
            let is_whole_piece =
                |piece: &&Polygon| mean_width(piece) >= 0.2 || piece.unsigned_area() >= cut.unsigned_area() / 5.0;
            let wall = format!("the wall at the exit at {}", spell(centre(&item.shape)));
            if is_exit && door.is_none() && self.floor.has_walls && cut.iter().filter(is_whole_piece).count() > 1 {
                let what = format!("{wall}, through which people reach it: draw the exit as a line across its opening");
                if self.floor.is_walled { notes.miss(what) } else { notes.guess(format!("it leaves out {what}")) }
            } else if is_exit && self.floor.is_walled && is_mostly_off && (door.is_some() || !is_off) {
                let is_open = door.is_some_and(|door| self.is_doorway(door));
                in_wall.extend((!is_open).then(|| centre(&item.shape)));
            }
            drawn.push((item.shape.clone(), Drawn::Area, door, item.parameters));
        }
        for item in &outlines.lines {
            let (from, to) = (item.shape[0], item.shape[item.shape.len() - 1]);
            let chord = Segment::new(from, to);
            // A line may be drawn on either face of a wall, but not in the open behind it.
            let is_behind_wall = |door: &Segment| {
                let link = Segment::new(chord.closest_point(door.at(0.5)), door.at(0.5));
                !self.region.contains(link.from) && self.solids.cross(link) && !self.solids.touch(link.from)
            };
            let door = is_exit.then(|| self.edge_along(chord)).flatten().filter(|door| !is_behind_wall(door));
            let band: Vec<_> = segments(&item.shape).map(|segment| stroke(segment, HALF_TARGET / 5.0)).collect();
            let middle = item.shape[(item.shape.len() - 1) / 2].midpoint(item.shape[item.shape.len() / 2]);
            widened.extend(door.is_none().then_some(from.midpoint(to)));
            drawn.push((united(&band), Drawn::Line(middle), door, item.parameters));
        }
        for item in &outlines.points {
            let door =
                is_exit.then(|| self.edge_at(item.shape, item.parameters.and_then(|own| own.thickness))).flatten();
            widened.extend(door.is_none().then_some(item.shape));
            drawn.push((
                shapes::circle(item.shape, HALF_TARGET).into(),
                Drawn::Point(item.shape),
                door,
                item.parameters,
            ));
        }
        let mut places: Vec<Place> = Vec::new();
        for (area, form, door, parameters) in drawn {
            let middle = centre(&area);
            let area = match door {
                Some(door)
                    if places
                        .iter()
                        .filter_map(|place| place.door)
                        .any(|other| other.distance_squared(door.at(0.5)) < 0.01) =>
                {
                    notes.repair(format!("exits: the one at {} is drawn twice", spell(middle)));
                    continue;
                }
                Some(door) => area.union(&stroke(door, 0.01)),
                None => match reach::settle(self, area, form, is_exit) {
                    Placement::OnFloor(area, beyond) => {
                        cut_off.extend(beyond);
                        area
                    }
                    Placement::Grown(area) => {
                        grown.push(middle);
                        area
                    }
                    Placement::GrownFromWall(area) => {
                        in_wall.push(middle);
                        area
                    }
                    Placement::BehindWall => {
                        walled_off.push(middle);
                        continue;
                    }
                    Placement::TooFar => {
                        lost.push(middle);
                        continue;
                    }
                },
            };
            places.push(Place { id: String::new(), role, parameters, area, door });
        }
        let noun = if is_exit { "exit" } else { "waypoint" };
        for door in places.iter().filter_map(|place| place.door) {
            if self.floor.is_walled && !self.is_doorway(door) {
                notes.approximate(format!(
                    "the exit at {} opens a wall that is drawn without a gap",
                    spell(door.at(0.5))
                ));
            }
            notes.approximate(format!(
                "the exit at {} is on the floor's edge, so it is a door {:.2} m wide, for 1.3 people a metre and second",
                spell(door.at(0.5)),
                door.length()
            ));
        }
        let caution = if is_exit {
            ". Their width does not limit the flow: draw them as lines along the floor's edge"
        } else {
            ""
        };
        for (places, what) in [
            (&widened, format!("drawn as points or lines became small targets{caution}")),
            (&grown, format!("just off the floor were grown to reach it{caution}")),
        ] {
            if !places.is_empty() {
                notes.approximate(format!("{} {what}", listed(places, noun)));
            }
        }
        if !cut_off.is_empty() {
            notes.repair(format!("{noun}s: cut off {} on the other side of a wall", listed(&cut_off, "sliver")));
        }
        if !in_wall.is_empty() {
            let exits = listed(&in_wall, noun);
            notes.guess(format!(
                "{exits}, taken to open a wall that is drawn without a gap; draw each as a line across its opening"
            ));
        }
        if !walled_off.is_empty() {
            let places = listed(&walled_off, noun);
            notes.miss(format!(
                "{places}, behind a wall without a gap: draw each on the floor, or an exit as a line across its opening"
            ));
        }
        if !lost.is_empty() {
            notes.miss(format!("{}, more than {REACH} m from the floor", listed(&lost, noun)));
        }
        places
    }
}

pub(super) fn centre(area: &MultiPolygon) -> Point {
    let bounds = area.iter().map(polygons::bounds).reduce(Bounds::union);
    bounds.map_or(Point::ZERO, |bounds| bounds.min.midpoint(bounds.max))
}

/// Whether a point that was drawn by hand is meant to be in an area.
pub(super) fn is_at(area: &MultiPolygon, at: Point) -> bool {
    area.iter().any(|part| polygons::holds(part, at) || edges(part).any(|edge| edge.distance_squared(at) < 0.01))
}
