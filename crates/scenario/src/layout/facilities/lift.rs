//! Lifts.

use passus_geometry::{Point, Segment};

use super::changes::{RAILING, strip};
use super::entrance::Entrance;
use super::reader::FacilityReader;
use crate::Lift;

/// A car holds at most this many people per square metre. Lifts are rated for 5 to 7.
const FULLEST_CAR: f64 = 9.0;
/// A lift's door has this width unless it is given, and then fits a narrower car without a word.
const USUAL_DOOR_WIDTH: f64 = 0.9;

/// A lift with one car.
#[derive(Clone)]
pub struct LiftPlan {
    pub facility: usize,
    /// The indices of its doors among the entrances, from the lowest floor up.
    pub entrances: Vec<usize>,
    /// The elevation of each door's floor.
    pub elevations: Vec<f64>,
    /// The door on the floor that the file names first, as an index into `entrances`.
    pub home: usize,
    /// A place to stand for each person that the car holds, beginning at its back.
    pub places: Vec<Point>,
    pub speed: f64,
    pub door_time: f64,
    pub dwell: f64,
    /// The people that pass its door in a second.
    pub flow: f64,
}

pub(super) fn read(reader: &mut FacilityReader, lift: &mut Lift, lifts: &mut Vec<LiftPlan>) -> Option<()> {
    let mut floors = reader.all_floors(&lift.floors)?;
    let home = floors[0];
    let ends = reader.points_near("to", home, &[lift.from, lift.to])?;
    let car = Segment::new(ends[0], ends[1]);
    let area = car.length() * lift.width;
    if car.length() < 0.6 {
        let remedy = "put \"from\" in the middle of its door, and \"to\" in the middle of its back wall";
        return reader.refuse("to", "has no depth", remedy);
    } else if f64::from(lift.capacity) > FULLEST_CAR * area {
        let cause = format!("cannot hold {} people on {area:.1} m²", lift.capacity);
        return reader.refuse("capacity", &cause, "lower the capacity, or enlarge the car");
    }
    floors.sort_by(|&a, &b| reader.floors[a].elevation.total_cmp(&reader.floors[b].elevation));
    let elevations: Vec<_> = floors.iter().map(|&floor| reader.floors[floor].elevation).collect();
    if let Some(same) = elevations.windows(2).position(|pair| pair[0] == pair[1]) {
        let [one, other] = [same, same + 1].map(|stop| &reader.floors[floors[stop]].id);
        let cause = format!("serves floors {one:?} and {other:?}, which are at the same height");
        return reader.refuse("floors", &cause, "name each floor once, and give each its own \"elevation\"");
    }
    if lift.door_width > lift.width && lift.door_width != USUAL_DOOR_WIDTH {
        let own = &reader.label;
        let cause = format!("{} gets a door of {} m, as its car is no wider", own.name, lift.width);
        reader.problems.warning(format!("{}.door_width", own.path), cause, "narrow the door, or widen the car");
    }
    lift.door_width = lift.door_width.min(lift.width);
    let mut entrances = Vec::new();
    for &floor in &floors {
        let entrance = Entrance::new(reader.facility, floor, car.from, car.along().normalize(), lift.door_width);
        reader.changes[floor].cuts.push(strip(
            car.from,
            car.to + entrance.inward * RAILING,
            lift.width + 2.0 * RAILING,
        ));
        reader.changes[floor].shown.push(strip(entrance.at(-RAILING, 0.0), car.to, lift.width));
        reader.changes[floor].shown.push(strip(car.from, car.at(0.5), lift.door_width));
        reader.changes[floor].conveyors.push(strip(car.from, car.to, lift.width));
        reader.changes[floor].cars.push((reader.facility, strip(car.from, car.to, lift.width)));
        reader.changes[floor].adjoin(&entrance);
        reader.mark(floor, entrance.edge());
        entrances.push(reader.add_entrance(entrance));
    }
    lifts.push(LiftPlan {
        facility: reader.facility,
        entrances,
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
