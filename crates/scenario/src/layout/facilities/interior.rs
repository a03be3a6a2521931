//! The inside of a vehicle, as a part of the floor that its doors open onto.

use passus_geometry::{Bounds, Point, Region, Segment};

use super::changes::strip;
use super::entrance::Entrance;
use super::reader::FacilityReader;
use crate::layout::shapes::region_at;
use crate::problem::each;
use crate::{Interior, spell};

/// The least thickness of the wall between a vehicle and its platform, and the deepest doorway.
const SIDE: f64 = 0.1;
const DEEPEST_DOORWAY: f64 = 0.5;

/// The interior of a vehicle, in which people walk as on the floor.
#[derive(Clone)]
pub struct CabinPlan {
    /// The area includes the doorways, and is relative to `origin`.
    area: Region,
    origin: Point,
    pub seats: Vec<Point>,
    pub vicinity: f64,
}

impl CabinPlan {
    pub fn bounds(&self) -> Bounds {
        self.area.bounds().expect("its doors lead into it").shifted(self.origin)
    }

    pub fn holds(&self, point: Point) -> bool {
        self.area.contains(point - self.origin)
    }
}

pub(super) fn read_cabin(
    reader: &mut FacilityReader,
    interior: &mut Interior,
    doors: &[Entrance],
) -> Option<CabinPlan> {
    let floor = doors[0].floor;
    let path = format!("{}.interior", reader.label.path);
    let outline = reader.polygons(&mut interior.area, &format!("{path}.area"));
    let obstacles: Vec<_> = each(&format!("{path}.obstacles"), &mut interior.obstacles)
        .map(|(path, shape)| reader.polygons(shape, &path))
        .collect();
    let (outline, obstacles) = (outline?, obstacles.into_iter().collect::<Option<Vec<_>>>()?.concat());
    let corners: Vec<_> = outline.iter().flat_map(|own| own.exterior().coords()).map(|at| [at.x, at.y]).collect();
    reader.points_near("interior.area", floor, &corners)?;
    let seats = reader.points_near("interior.seats", floor, &interior.seats)?;
    let (origin, platform) = (reader.floors[floor].origin, &reader.floors[floor].walkable);
    let drawn = region_at(origin, &outline);
    let inside = drawn.without(&platform.grown(SIDE)).without(&region_at(origin, &obstacles));
    if drawn.within(platform).area() > 0.1 * drawn.area() {
        let remedy = "draw the floor without the vehicle, and the interior beyond its edge";
        return reader.refuse("interior.area", "has an interior that lies on the platform", remedy);
    }
    let mut doorways = Vec::new();
    for (index, door) in doors.iter().enumerate() {
        let way = Segment::new(door.centre, door.at(-DEEPEST_DOORWAY - 1e-3, 0.0)).shifted(-origin);
        let Some(&[depth, _]) = inside.stretches_of(way).first() else {
            let cause = format!("has a door at {} that does not lead into its interior", spell(door.centre));
            let remedy = format!("bring the interior within {DEEPEST_DOORWAY} m of it, and keep obstacles away");
            return reader.refuse(&format!("doors.{index}"), &cause, remedy);
        };
        doorways.push(strip(door.at(0.001, 0.0), door.at(-depth * way.length() - 0.001, 0.0), door.width));
    }
    if let Some(index) = seats.iter().position(|&seat| !inside.contains(seat - origin)) {
        let cause = format!("has a seat at {}, outside its interior", spell(seats[index]));
        return reader.refuse(&format!("interior.seats.{index}"), &cause, "move it onto the vehicle's floor");
    }
    let area = Region::union([&inside, &region_at(origin, &doorways)]);
    reader.changes[floor].cabins.push(area.clone());
    Some(CabinPlan { area, origin, seats, vicinity: interior.vicinity })
}

/// The stretches of a floor's outline that run on from a vehicle's doors, straight or in a gentle curve.
pub(super) fn platform_edges(outline: impl Iterator<Item = Segment>, doors: &[Entrance]) -> Vec<Segment> {
    let runs_on = |edge: &Segment, door: &Entrance| {
        let offset = edge.closest_point(door.centre) - door.centre;
        edge.along().normalize().perp().dot(door.inward) < -0.94
            && offset.dot(door.inward).abs() < 0.3 + 0.1 * offset.length()
    };
    outline.filter(|edge| doors.iter().any(|door| runs_on(edge, door))).collect()
}
