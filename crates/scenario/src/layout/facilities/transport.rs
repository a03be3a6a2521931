//! Lifts, trains and buses.

use passus_geometry::{Bounds, Point, Segment};

use super::ground::{RAILING, Works, strip};
use super::interior::platform_edges;
use super::{LiftPlan, Mouth, VehiclePlan};
use crate::layout::Reader;
use crate::{Lift, Vehicle, spell};

/// In people per square metre. Lifts are rated for 5 to 7.
const FULLEST_CAR: f64 = 9.0;
/// A lift's door has this width unless it is given, and then fits a narrower car without a word.
const USUAL_DOOR_WIDTH: f64 = 0.9;
/// How far from the platform's edge a vehicle's door may be drawn.
const DOOR_SNAP: f64 = 0.5;

impl Reader<'_> {
    pub(super) fn lift(&mut self, facility: usize, lift: &mut Lift, works: &mut [Works]) -> Option<()> {
        let mut floors = self.all_floors(facility, &lift.floors)?;
        let home = floors[0];
        let ends = self.points_near(facility, "to", home, &[lift.from, lift.to])?;
        let car = Segment::new(ends[0], ends[1]);
        let area = car.length() * lift.width;
        if car.length() < 0.6 {
            let remedy = "put \"from\" in the middle of its door, and \"to\" in the middle of its back wall";
            return self.refuse(facility, "to", "has no depth", remedy);
        } else if f64::from(lift.capacity) > FULLEST_CAR * area {
            let cause = format!("cannot hold {} people on {area:.1} m²", lift.capacity);
            return self.refuse(facility, "capacity", &cause, "lower the capacity, or enlarge the car");
        }
        floors.sort_by(|&a, &b| self.floors[a].elevation.total_cmp(&self.floors[b].elevation));
        let elevations: Vec<_> = floors.iter().map(|&floor| self.floors[floor].elevation).collect();
        if let Some(same) = elevations.windows(2).position(|pair| pair[0] == pair[1]) {
            let [one, other] = [same, same + 1].map(|stop| &self.floors[floors[stop]].id);
            let cause = format!("serves floors {one:?} and {other:?}, which are at the same height");
            return self.refuse(
                facility,
                "floors",
                &cause,
                "name each floor once, and give each its own \"elevation\"",
            );
        }
        if lift.door_width > lift.width && lift.door_width != USUAL_DOOR_WIDTH {
            let own = &self.facilities.all[facility];
            let cause = format!("{} gets a door of {} m, as its car is no wider", own.name(), lift.width);
            self.problems.warning(format!("{}.door_width", own.path), cause, "narrow the door, or widen the car");
        }
        lift.door_width = lift.door_width.min(lift.width);
        let mut mouths = Vec::new();
        for &floor in &floors {
            let mouth = Mouth::new(facility, floor, car.from, car.along().normalize(), lift.door_width);
            works[floor].cuts.push(strip(car.from, car.to + mouth.inward * RAILING, lift.width + 2.0 * RAILING));
            works[floor].shown.push(strip(mouth.at(-RAILING, 0.0), car.to, lift.width));
            works[floor].shown.push(strip(car.from, car.at(0.5), lift.door_width));
            works[floor].conveyors.push(strip(car.from, car.to, lift.width));
            works[floor].cars.push((facility, strip(car.from, car.to, lift.width)));
            works[floor].adjoin(&mouth);
            self.mark(facility, floor, mouth.edge());
            mouths.push(self.facilities.add_mouth(mouth));
        }
        self.facilities.lifts.push(LiftPlan {
            facility,
            mouths,
            elevations,
            home: floors.iter().position(|&floor| floor == home)?,
            places: places_in(car, lift.width, lift.capacity as usize),
            speed: lift.speed,
            door_time: lift.door_time,
            dwell: lift.dwell,
            flow: lift.specific_flow * lift.door_width,
        });
        Some(())
    }

    pub(super) fn vehicle(&mut self, facility: usize, vehicle: &mut Vehicle, works: &mut [Works]) -> Option<()> {
        let floor = self.only_floor(facility, &mut vehicle.floor)?;
        let times = &vehicle.times;
        if !times.is_sorted_by(|a, b| a < b) || times.iter().any(|time| !(0.0..=1e6).contains(time)) {
            return self.refuse(facility, "times", "has times out of order", "give rising times from 0 to 1000000 s");
        } else if times.windows(2).map(|pair| pair[1] - pair[0]).chain(vehicle.every).any(|gap| gap < vehicle.dwell) {
            let remedy = "shorten \"dwell\", or space the vehicles further apart";
            return self.refuse(facility, "dwell", "is due again before it has left", remedy);
        } else if vehicle.occupied >= vehicle.capacity {
            return self.refuse(facility, "occupied", "is full when it comes", "keep \"occupied\" below \"capacity\"");
        } else if vehicle.occupied > 0 && vehicle.interior.is_some() {
            let remedy = "instead, add a source whose \"vehicle\" and \"route\" both name it";
            return self.refuse(facility, "occupied", "has an interior, so those who ride on need bodies", remedy);
        }
        let mut doors = Vec::new();
        for (index, point) in self.points_near(facility, "doors", floor, &vehicle.doors)?.into_iter().enumerate() {
            let plan = &self.floors[floor];
            let edges = plan.walkable.edges().map(|edge| edge.shifted(plan.origin));
            let edge = edges.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))?;
            let centre = edge.closest_point(point);
            if centre.distance(point) > DOOR_SNAP {
                let cause = format!("has a door at {}, away from the edge of floor {:?}", spell(point), plan.id);
                let remedy = format!("put it on the edge of the walkable area, as at {}", spell(centre));
                return self.refuse(facility, &format!("doors.{index}"), &cause, remedy);
            }
            doors.push(Mouth::new(facility, floor, centre, -edge.along().normalize().perp(), vehicle.door_width));
        }
        let cabin = match &mut vehicle.interior {
            Some(interior) => Some(self.cabin(interior, &doors, &mut works[floor])?),
            None => None,
        };
        if cabin.is_some() {
            vehicle.waiting.get_or_insert_default();
            doors.iter_mut().for_each(|door| door.is_passable = true);
        }

        for corners in cabin.iter().flat_map(|cabin| &cabin.seats).map(|&seat| Bounds::around(seat, 0.2).corners()) {
            (0..4).for_each(|side| self.mark(facility, floor, Segment::new(corners[side], corners[(side + 1) % 4])));
        }
        doors.iter().for_each(|door| self.mark(facility, floor, door.edge()));
        let outline = self.floors[floor].walkable.edges().map(|edge| edge.shifted(self.floors[floor].origin));
        let plan = VehiclePlan {
            facility,
            waiting: vehicle.waiting,
            platform_edges: platform_edges(outline, &doors),
            cabin,
            mouths: doors.into_iter().map(|door| self.facilities.add_mouth(door)).collect(),
            room: vehicle.capacity - vehicle.occupied,
            times: times.clone(),
            every: vehicle.every,
            dwell: vehicle.dwell,
            flow: vehicle.specific_flow * vehicle.door_width,
        };
        self.facilities.vehicles.push(plan);
        Some(())
    }
}

/// Rows of places from the back of a car, as far apart as they can be.
fn places_in(car: Segment, width: f64, count: usize) -> Vec<Point> {
    let spacing = |columns: usize| (width / columns as f64).min(car.length() / count.div_ceil(columns) as f64);
    let columns = (1..=count).max_by(|&a, &b| spacing(a).total_cmp(&spacing(b))).unwrap_or(1);
    let middle = |index: usize, of: usize| (index as f64 + 0.5) / of as f64;
    let place = |index: usize| {
        let aside = car.along().normalize().perp() * width * (middle(index % columns, columns) - 0.5);
        car.at(1.0 - middle(index / columns, count.div_ceil(columns))) + aside
    };
    (0..count).map(place).collect()
}
