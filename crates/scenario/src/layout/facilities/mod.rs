//! Facilities as the engine needs them. All their points are in the plan's coordinates.

mod flights;
mod ground;
mod interior;
mod lanes;
mod overlaps;
mod transport;

use std::collections::HashSet;

use passus_geometry::{Point, Region, Segment};

use super::{Reader, each};
use crate::shape::checked_point;
use crate::{Scenario, Waiting, Zone};
use ground::Works;
pub use interior::CabinPlan;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FacilityKind {
    Stair,
    Ramp,
    Escalator,
    Lift,
    Door,
    Turnstile,
    Meander,
    Vehicle,
    ServicePoint,
}

impl FacilityKind {
    /// The scenario's key for each kind.
    pub(crate) const LISTS: [(&str, Self); 9] = [
        ("stairs", Self::Stair),
        ("ramps", Self::Ramp),
        ("escalators", Self::Escalator),
        ("lifts", Self::Lift),
        ("doors", Self::Door),
        ("turnstiles", Self::Turnstile),
        ("meanders", Self::Meander),
        ("vehicles", Self::Vehicle),
        ("service_points", Self::ServicePoint),
    ];

    pub fn can_join_floors(self) -> bool {
        matches!(self, Self::Stair | Self::Ramp | Self::Escalator | Self::Lift)
    }

    pub fn noun(self) -> String {
        let (list, _) = Self::LISTS.iter().find(|(_, kind)| *kind == self).expect("all kinds are listed");
        list.trim_end_matches('s').replace('_', " ")
    }
}

#[derive(Clone)]
pub struct FacilityPlan {
    pub id: String,
    /// Where it stands in the file.
    pub path: String,
    pub kind: FacilityKind,
    /// Its lines in a drawing, each with its floor.
    pub marks: Vec<(usize, Segment)>,
}

impl FacilityPlan {
    pub fn name(&self) -> String {
        format!("{} {:?}", self.kind.noun(), self.id)
    }
}

/// Where a facility adjoins a floor.
#[derive(Clone, Copy, Debug)]
pub struct Mouth {
    pub facility: usize,
    pub floor: usize,
    pub centre: Point,
    /// A unit vector from the floor into the facility.
    pub inward: Point,
    pub width: f64,
    pub is_on_landing: bool,
    /// The far side of a door in an outer wall, where there is no floor.
    pub is_outside: bool,
    /// A door into a vehicle's interior, where the floor goes on.
    pub is_passable: bool,
}

impl Mouth {
    fn new(facility: usize, floor: usize, centre: Point, inward: Point, width: f64) -> Self {
        Self { facility, floor, centre, inward, width, is_on_landing: false, is_outside: false, is_passable: false }
    }

    pub fn edge(&self) -> Segment {
        Segment::new(self.at(0.0, -self.width / 2.0), self.at(0.0, self.width / 2.0))
    }

    /// The point this far out on the floor, and this far to the left of somebody who comes in.
    pub fn at(&self, out: f64, left: f64) -> Point {
        self.centre - self.inward * out + self.inward.perp() * left
    }
}

/// A tread, or a place along a ramp or a lane.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub centre: Point,
    /// A unit vector to the left, on the way from the passage's first mouth.
    pub left: Point,
    /// The floor that it is drawn and recorded on.
    pub floor: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    Treads,
    Slope,
    /// At this speed along the slope, unless it has stopped.
    Belt(f64),
    SingleFile,
}

/// A way from one mouth to another: a flight, a lane, or a door, which has no stations.
#[derive(Clone)]
pub struct PassagePlan {
    pub facility: usize,
    pub mouths: [usize; 2],
    pub stations: Vec<Station>,
    pub width: f64,
    /// On the plan, and upwards from the first mouth.
    pub length: f64,
    pub rise: f64,
    pub pace: Pace,
    /// People a second, if that is set.
    pub flow: Option<f64>,
    pub one_way: bool,
}

#[derive(Clone)]
pub struct LiftPlan {
    pub facility: usize,
    /// From the lowest floor up.
    pub mouths: Vec<usize>,
    pub elevations: Vec<f64>,
    /// An index into `mouths`.
    pub home: usize,
    /// One for each person that it holds, from the back.
    pub places: Vec<Point>,
    pub speed: f64,
    pub door_time: f64,
    pub dwell: f64,
    pub flow: f64,
}

#[derive(Clone)]
pub struct VehiclePlan {
    pub facility: usize,
    pub mouths: Vec<usize>,
    /// The places that those who ride on leave free.
    pub room: u32,
    times: Vec<f64>,
    every: Option<f64>,
    pub dwell: f64,
    /// Through each door.
    pub flow: f64,
    pub waiting: Option<Waiting>,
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
    pub(super) fn first_from(&self, time: f64) -> usize {
        let (listed, last) = (self.times.partition_point(|&due| due < time), self.times.len() - 1);
        match self.every {
            Some(every) if listed > last => last + ((time - self.times[last]) / every).ceil() as usize,
            _ => listed,
        }
    }
}

#[derive(Clone, Default)]
pub struct Facilities {
    pub all: Vec<FacilityPlan>,
    pub mouths: Vec<Mouth>,
    pub passages: Vec<PassagePlan>,
    pub lifts: Vec<LiftPlan>,
    pub vehicles: Vec<VehiclePlan>,
}

impl Facilities {
    /// Where a floor's model must stop, relative to `origin`.
    pub fn edges_on(&self, floor: usize, origin: Point) -> Vec<Segment> {
        let mouths = self.mouths.iter().filter(|mouth| mouth.floor == floor && !mouth.is_outside && !mouth.is_passable);
        mouths.map(|mouth| mouth.edge().shifted(-origin)).collect()
    }
    fn add_mouth(&mut self, mouth: Mouth) -> usize {
        self.mouths.push(mouth);
        self.mouths.len() - 1
    }
}

#[derive(Clone)]
pub struct ZonePlan {
    pub id: String,
    pub floor: usize,
    pub area: Region,
    pub speed_factor: f64,
    pub tread: Option<f64>,
}

impl Reader<'_> {
    /// Reads all facilities and cuts them out of the floors. Returns each floor as it is drawn.
    pub(super) fn facilities(&mut self, scenario: &mut Scenario) -> Vec<Region> {
        let mut works: Vec<_> = self.floors.iter().map(|_| Works::default()).collect();
        let mut taken: HashSet<_> = scenario.targets.iter().map(|target| target.id.clone()).collect();
        macro_rules! read {
            ($list:ident, $read:ident) => {
                for (number, item) in scenario.$list.iter_mut().enumerate() {
                    if let Some(facility) = self.enlist(stringify!($list), number, &mut item.id, &mut taken) {
                        self.$read(facility, item, &mut works);
                    }
                }
            };
        }
        read!(stairs, stair);
        read!(ramps, stair);
        read!(escalators, escalator);
        read!(lifts, lift);
        read!(doors, door);
        read!(turnstiles, lane);
        read!(meanders, lane);
        read!(vehicles, vehicle);
        read!(service_points, service_point);
        let drawn = works.iter().enumerate().map(|(floor, works)| self.carry_out(floor, works)).collect();
        works.iter().enumerate().for_each(|(floor, works)| self.check_shafts(floor, &works.cars));
        self.check_mouths();
        self.warn_of_shared_mouths();
        drawn
    }

    /// Gives a facility its index, which is returned if its values are sound.
    fn enlist(&mut self, list: &str, number: usize, id: &mut String, taken: &mut HashSet<String>) -> Option<usize> {
        let (_, kind) = *FacilityKind::LISTS.iter().find(|(key, _)| *key == list)?;
        let path = format!("{list}.{number}");
        if id.is_empty() {
            *id = format!("{}-{}", kind.noun().replace(' ', "-"), number + 1);
        }
        if !taken.insert(id.clone()) {
            let cause = format!("duplicate id: two targets or facilities are called {id:?}");
            self.problems.error(format!("{path}.id"), cause, "give each its own id");
        }
        let is_sound = !self.problems.spoil(&path);
        self.facilities.all.push(FacilityPlan { id: id.clone(), path, kind, marks: Vec::new() });
        is_sound.then_some(self.facilities.all.len() - 1)
    }

    /// Notes that a facility, followed by `cause`, is at fault in its value `key`.
    fn refuse<T>(&mut self, facility: usize, key: &str, cause: &str, remedy: impl Into<String>) -> Option<T> {
        let plan = &self.facilities.all[facility];
        let path = if key.is_empty() { plan.path.clone() } else { format!("{}.{key}", plan.path) };
        self.problems.error(path, format!("{} {cause}", plan.name()), remedy);
        None
    }

    /// A facility's floor, which must be sound and have ends.
    fn floor_for(&mut self, facility: usize, key: &str, name: &str) -> Option<usize> {
        let floor = self.floor_called(name, &format!("{}.{key}", self.facilities.all[facility].path))?;
        match self.floors[floor].period {
            Some(_) => self.refuse(facility, key, "lies on a periodic floor", "use a floor that is not periodic"),
            None => Some(floor),
        }
    }

    fn only_floor(&mut self, facility: usize, name: &mut Option<String>) -> Option<usize> {
        let name = name.get_or_insert_with(|| self.floors[0].id.clone());
        self.floor_for(facility, "floor", name)
    }

    fn all_floors(&mut self, facility: usize, names: &[String]) -> Option<Vec<usize>> {
        let floor = |(index, name): (usize, &String)| self.floor_for(facility, &format!("floors.{index}"), name);
        names.iter().enumerate().map(floor).collect::<Vec<_>>().into_iter().collect()
    }

    /// A facility's points, which must lie in the neighbourhood of a floor.
    fn points_near(&mut self, facility: usize, key: &str, floor: usize, list: &[[f64; 2]]) -> Option<Vec<Point>> {
        const FAR: f64 = 1000.0;
        let bounds = self.floors[floor].bounds();
        let near = |&point: &[f64; 2]| {
            checked_point(point).ok().filter(|point| point.distance(point.clamp(bounds.min, bounds.max)) < FAR)
        };
        list.iter().map(near).collect::<Option<_>>().or_else(|| {
            let cause = format!("lies far from floor {:?}", self.floors[floor].id);
            self.refuse(facility, key, &cause, "give its points in metres, in the coordinates of the plan")
        })
    }

    fn mark(&mut self, facility: usize, floor: usize, line: Segment) {
        self.facilities.all[facility].marks.push((floor, line));
    }

    pub(super) fn zones(&mut self, zones: &mut [Zone]) -> Vec<ZonePlan> {
        self.check_ids("zones", "zone", zones.iter_mut().map(|zone| &mut zone.id));
        let plan = |(path, zone): (String, &mut Zone)| {
            let floor = self.floor_of(&mut zone.floor, &path);
            let area = self.area_on(floor, &mut zone.area, &format!("zone {:?}", zone.id), &format!("{path}.area"))?;
            let Zone { speed_factor, tread, .. } = *zone;
            Some(ZonePlan { id: zone.id.clone(), floor: floor?, area, speed_factor, tread })
        };
        each("zones", zones).filter_map(plan).collect()
    }
}
