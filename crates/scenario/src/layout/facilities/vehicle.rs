//! Trains and buses.

use passus_geometry::{Bounds, Segment};

use super::entrance::Entrance;
use super::interior::{CabinPlan, platform_edges, read_cabin};
use super::reader::FacilityReader;
use crate::{Vehicle, Waiting, spell};

/// How far from the platform's edge a vehicle's door may be drawn.
const DOOR_SNAP: f64 = 0.5;

/// A train or a bus that stops at one platform by a timetable.
#[derive(Clone)]
pub struct VehiclePlan {
    pub facility: usize,
    /// The indices of its doors among the entrances.
    pub entrances: Vec<usize>,
    /// How many places are not taken by those who ride on.
    pub room: u32,
    times: Vec<f64>,
    every: Option<f64>,
    pub dwell: f64,
    /// The people that pass each door in a second.
    pub flow: f64,
    pub waiting: Option<Waiting>,
    /// The stretches of the floor's outline that it stops at.
    pub platform_edges: Vec<Segment>,
    pub cabin: Option<CabinPlan>,
}

impl VehiclePlan {
    /// When the vehicle of this number, counted from 0, is due, if there is one.
    pub fn due(&self, number: usize) -> Option<f64> {
        let last = self.times.len() - 1;
        self.times.get(number).copied().or_else(|| Some(self.times[last] + (number - last) as f64 * self.every?))
    }

    /// The number of the first vehicle that is due at `time` or later.
    pub(crate) fn first_from(&self, time: f64) -> usize {
        let (listed, last) = (self.times.partition_point(|&due| due < time), self.times.len() - 1);
        match self.every {
            Some(every) if listed > last => last + ((time - self.times[last]) / every).ceil() as usize,
            _ => listed,
        }
    }
}

pub(super) fn read(reader: &mut FacilityReader, vehicle: &mut Vehicle, vehicles: &mut Vec<VehiclePlan>) -> Option<()> {
    let floor = reader.only_floor(&mut vehicle.floor)?;
    let times = &vehicle.times;
    if !times.is_sorted_by(|a, b| a < b) || times.iter().any(|time| !(0.0..=1e6).contains(time)) {
        return reader.refuse("times", "has times out of order", "give rising times from 0 to 1000000 s");
    } else if times.windows(2).map(|pair| pair[1] - pair[0]).chain(vehicle.every).any(|gap| gap < vehicle.dwell) {
        let remedy = "shorten \"dwell\", or space the vehicles further apart";
        return reader.refuse("dwell", "is due again before it has left", remedy);
    } else if vehicle.occupied >= vehicle.capacity {
        return reader.refuse("occupied", "is full when it comes", "keep \"occupied\" below \"capacity\"");
    } else if vehicle.occupied > 0 && vehicle.interior.is_some() {
        let remedy = "instead, add a source whose \"vehicle\" and \"route\" both name it";
        return reader.refuse("occupied", "has an interior, so those who ride on need bodies", remedy);
    }
    let mut doors = Vec::new();
    for (index, point) in reader.points_near("doors", floor, &vehicle.doors)?.into_iter().enumerate() {
        let plan = &reader.floors[floor];
        let edges = plan.walkable.edges().map(|edge| edge.shifted(plan.origin));
        let edge = edges.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))?;
        let centre = edge.closest_point(point);
        if centre.distance(point) > DOOR_SNAP {
            let cause = format!("has a door at {}, away from the edge of floor {:?}", spell(point), plan.id);
            let remedy = format!("put it on the edge of the walkable area, as at {}", spell(centre));
            return reader.refuse(&format!("doors.{index}"), &cause, remedy);
        }
        doors.push(Entrance::new(reader.facility, floor, centre, -edge.along().normalize().perp(), vehicle.door_width));
    }
    let cabin = match &mut vehicle.interior {
        Some(interior) => Some(read_cabin(reader, interior, &doors)?),
        None => None,
    };
    if cabin.is_some() {
        vehicle.waiting.get_or_insert_default();
        doors.iter_mut().for_each(|door| door.is_passable = true);
    }

    for corners in cabin.iter().flat_map(|cabin| &cabin.seats).map(|&seat| Bounds::around(seat, 0.2).corners()) {
        (0..4).for_each(|side| reader.mark(floor, Segment::new(corners[side], corners[(side + 1) % 4])));
    }
    doors.iter().for_each(|door| reader.mark(floor, door.edge()));
    let outline = reader.floors[floor].walkable.edges().map(|edge| edge.shifted(reader.floors[floor].origin));
    let plan = VehiclePlan {
        facility: reader.facility,
        waiting: vehicle.waiting,
        platform_edges: platform_edges(outline, &doors),
        cabin,
        entrances: doors.into_iter().map(|door| reader.add_entrance(door)).collect(),
        room: vehicle.capacity - vehicle.occupied,
        times: times.clone(),
        every: vehicle.every,
        dwell: vehicle.dwell,
        flow: vehicle.specific_flow * vehicle.door_width,
    };
    vehicles.push(plan);
    Some(())
}
