//! From the file's types to working types: shapes become regions, names become indices, and every
//! default is written into the scenario.

mod arrivals;
mod demand;
mod diversions;
mod events;
mod facilities;
mod floors;
mod measurements;
mod overruled;
mod plans;
pub(crate) mod populations;
mod routes;
mod shares;
mod sources;
mod storeys;
mod ties;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use geo::{MapCoords, Polygon, Translate};
use passus_geometry::{Bounds, Point, Region};
use wkt::ToWkt;

pub use arrivals::Schedule;
pub use diversions::{DiversionPlan, Diversions};
pub use events::{Action, EventPlan};
pub use facilities::{
    CabinPlan, Facilities, FacilityKind, FacilityPlan, LiftPlan, Mouth, Pace, PassagePlan, Station, VehiclePlan,
    ZonePlan,
};
pub use floors::FloorPlan;
pub use measurements::{AreaPlan, LinePlan, TravelPlan};
pub use overruled::people_of_sources;
pub use plans::{Gateway, Plans, Stage, Via};
pub use populations::{PopulationPlan, Speeds};
pub use routes::{Leg, Search, Stop, Way};
pub use sources::{Entry, SourcePlan};
pub use storeys::Storeys;
pub use ties::{Calling, Ties};

use crate::shape::spell;
use crate::{
    FORMAT, Georeference, Limits, Population, Problems, Quantity, Scenario, Shape, Signal, Target, nearest_name,
};

/// What a scenario describes. Where there were errors, floors and targets have an empty area,
/// facilities have no parts, and sources and measurements are left out.
pub struct Layout {
    pub seed: u64,
    pub duration: Option<f64>,
    pub floors: Vec<FloorPlan>,
    /// Those of the file, then the counters of service points.
    pub targets: Vec<TargetPlan>,
    pub facilities: Facilities,
    pub zones: Vec<ZonePlan>,
    pub diversions: Diversions,
    /// In order of time.
    pub events: Vec<EventPlan>,
    pub sources: Vec<SourcePlan>,
    pub gateways: Vec<Gateway>,
    pub plans: Arc<Plans>,
    pub lines: Vec<LinePlan>,
    pub areas: Vec<AreaPlan>,
    pub travel_times: Vec<TravelPlan>,
    /// Whether a program may send anybody to any target, and shut it. Each then needs a field of its own.
    pub is_steered: bool,
}

pub struct TargetPlan {
    pub id: String,
    pub floor: usize,
    pub area: Region,
    pub wait: Quantity,
    pub capacity: Option<u32>,
    pub flow: Option<f64>,
    pub signal: Option<Signal>,
    /// The service point whose counter this is.
    pub counter_of: Option<usize>,
}

impl Layout {
    /// `preset` gives the speed and radius that populations leave out.
    pub fn new(scenario: &mut Scenario, preset: &Population, folder: &Path, problems: &mut Problems) -> Self {
        if scenario.format > u64::from(FORMAT) {
            let cause = format!("the file has format {}, and this passus reads format {FORMAT}", scenario.format);
            problems.error("format", cause, "install a newer passus");
        }
        check_origin(scenario, problems);
        let (floors, targets, facilities) = Default::default();
        let mut reader = Reader { folder, problems, seed: scenario.seed, floors, targets, facilities };
        reader.check_ids("floors", "floor", scenario.floors.iter_mut().map(|floor| &mut floor.id));
        reader.check_ids("sources", "source", scenario.sources.iter_mut().map(|source| &mut source.id));
        reader.check_ids("targets", "target", scenario.targets.iter_mut().map(|target| &mut target.id));
        reader.check_ids("measurements.lines", "line", scenario.measurements.lines.iter_mut().map(|line| &mut line.id));
        reader.check_ids("measurements.areas", "area", scenario.measurements.areas.iter_mut().map(|area| &mut area.id));
        reader.floors = each("floors", &mut scenario.floors).map(|(path, floor)| reader.floor(floor, &path)).collect();
        let drawn = reader.facilities(scenario);
        reader.targets =
            each("targets", &mut scenario.targets).map(|(path, target)| reader.target(target, &path)).collect();
        reader.counters(&scenario.service_points);
        let events = reader.events(&mut scenario.events);
        let sources = reader.sources(scenario, preset);
        let gateways = reader.gateways(&mut scenario.intermediate_targets, &sources);
        let plans = Arc::new(reader.plans(&mut scenario.plans, &gateways, &sources));
        let zones = reader.zones(&mut scenario.zones);
        let diversions = reader.diversions(&mut scenario.diversions, &sources);
        // Nobody starts on a stair or a landing, but instruments may lie there.
        reader.floors.iter_mut().zip(drawn).for_each(|(floor, drawn)| floor.walkable = drawn);
        reader.regions(&mut scenario.floors);
        let duration = scenario.duration;
        let measurements = &mut scenario.measurements;
        let lines = each("measurements.lines", &mut measurements.lines)
            .filter_map(|(path, line)| {
                reader.line(line, &path).inspect(|line| reader.check_line_is_before_exits(line, &sources, &path))
            })
            .collect();
        let areas = each("measurements.areas", &mut measurements.areas)
            .filter_map(|(path, area)| reader.area(area, duration, &path))
            .collect();
        reader.check_ids(
            "measurements.travel_times",
            "travel time",
            measurements.travel_times.iter_mut().map(|travel| &mut travel.id),
        );
        let travel_times = each("measurements.travel_times", &mut measurements.travel_times)
            .filter_map(|(path, travel)| reader.travel(travel, &measurements.lines, &path))
            .collect();
        let Reader { seed, floors, targets, facilities, .. } = reader;
        let mut layout = Self {
            seed,
            duration,
            floors,
            targets,
            facilities,
            zones,
            diversions,
            events,
            sources,
            gateways,
            plans,
            lines,
            areas,
            travel_times,
            is_steered: false,
        };
        layout.hold_all_routes();
        layout.warn_of_idle_outer_doors(problems);
        layout.warn_of_overruled(problems);
        layout
    }

    /// Every place that ends a route, a diversion or the alarm's way out, in order.
    pub fn exits(&self) -> Vec<Stop> {
        let ways = (0..self.sources.len() + self.diversions.ways.len()).map(|number| self.way(number));
        let alarms = self.events.iter().filter_map(|event| match &event.action {
            Action::Alarm { exits, .. } => Some(exits),
            _ => None,
        });
        let mut stops: Vec<_> = ways.filter_map(|way| way.legs().last()).chain(alarms).flat_map(Leg::stops).collect();
        stops.sort_unstable();
        stops.dedup();
        stops
    }

    /// A door with floor on one side only is an exit. If nobody is sent there, it was probably meant to join two rooms.
    fn warn_of_idle_outer_doors(&self, problems: &mut Problems) {
        let exits = self.exits();
        let is_idle = |facility: usize| exits.binary_search(&Stop::Facility(facility)).is_err();
        for mouth in self.facilities.mouths.iter().filter(|mouth| mouth.is_outside && is_idle(mouth.facility)) {
            let door = &self.facilities.all[mouth.facility];
            let cause = format!("{} has floor on one side only, and no route ends there", door.name());
            problems.warning(door.path.clone(), cause, "end a route with it, or leave a gap in the wall for it");
        }
    }

    /// What messages call a target or a facility.
    pub fn name_of(&self, stop: Stop) -> String {
        match stop {
            Stop::Target(index) => format!("target {:?}", self.targets[index].id),
            Stop::Facility(index) => self.facilities.all[index].name(),
        }
    }

    /// Ways are numbered by source, and the diversions' follow.
    pub fn way(&self, number: usize) -> &Way {
        self.sources.get(number).map_or_else(|| &self.diversions.ways[number - self.sources.len()].0, |own| &own.way)
    }

    pub fn fastest_free_speed(&self) -> f64 {
        self.sources.iter().map(|source| source.people.fastest()).fold(0.0, f64::max)
    }

    /// The same in the fastest zone.
    pub fn fastest_speed(&self) -> f64 {
        self.fastest_free_speed() * self.zones.iter().map(|zone| zone.speed_factor).fold(1.0, f64::max)
    }
}

fn check_origin(scenario: &Scenario, problems: &mut Problems) {
    for (index, missing) in scenario.imported.iter().flat_map(|imported| &imported.missing).enumerate() {
        let remedy = "its results are not those of the original; delete this entry once you have made up for it";
        problems.warning(format!("imported.missing.{index}"), format!("it was imported without {missing}"), remedy);
    }
    for (index, guess) in scenario.imported.iter().flat_map(|imported| &imported.guessed).enumerate() {
        let remedy = "import it again in that way, or delete this entry if the guess is right";
        problems.warning(format!("imported.guessed.{index}"), format!("the import had to guess: {guess}"), remedy);
    }
    let is_whole = |Georeference { longitude, latitude, epsg, offset }| {
        matches!((longitude, latitude, epsg, offset), (Some(_), Some(_), None, None) | (None, None, Some(_), _))
    };
    if !scenario.georeference.is_none_or(is_whole) {
        let remedy = "give either \"longitude\" and \"latitude\", or \"epsg\"";
        problems.error("georeference", "this does not name one place", remedy);
    }
}

fn each<'a, T>(path: &'a str, items: &'a mut [T]) -> impl Iterator<Item = (String, &'a mut T)> {
    items.iter_mut().enumerate().map(move |(index, item)| (format!("{path}.{index}"), item))
}

/// The widest that a floor or any shape may be, in metres.
const LARGEST_EXTENT: f64 = 10_000.0;

fn bounds_of(polygons: &[Polygon]) -> Option<Bounds> {
    Bounds::of(polygons.iter().flat_map(|polygon| polygon.exterior().coords()).map(|corner| corner.x_y().into()))
}

fn region_at(origin: Point, polygons: &[Polygon]) -> Region {
    Region::from_polygons(polygons.iter().map(|polygon| polygon.translate(-origin.x, -origin.y)))
}

/// The region of a WKT text and the point that it is relative to: `origin`, or else the whole metres
/// below and left of it. A failure is a cause and its remedy.
pub fn region_from_wkt(text: &str, origin: Option<Point>) -> Result<(Point, Region), (String, String)> {
    let polygons = Shape::Wkt(text.into()).polygons(Path::new(""))?;
    let bounds = bounds_of(&polygons).expect("the shape has an area");
    if let Some(fault) = too_large(bounds) {
        return Err(fault);
    }
    let origin = origin.unwrap_or(bounds.min.floor());
    let region = Some(region_at(origin, &polygons).sealed()).filter(|region| region.area() > 1e-6);
    Ok((origin, region.ok_or(("the shape has no area".into(), "give lengths in metres".into()))?))
}

/// A region in the plan's coordinates, to the micrometre.
pub fn region_to_wkt(region: &Region, origin: Point) -> String {
    let rounded = |value: f64| (value * 1e6).round() / 1e6;
    let polygons =
        region.polygons().map_coords(|at| geo::coord! { x: rounded(at.x + origin.x), y: rounded(at.y + origin.y) });
    if let [only] = &polygons.0[..] { only.wkt_string() } else { polygons.wkt_string() }
}

fn too_large(bounds: Bounds) -> Option<(String, String)> {
    let size = bounds.size();
    let cause = format!(
        "the shape is too large: it spans {:.0} m by {:.0} m, and the limit is {LARGEST_EXTENT} m",
        size.x, size.y
    );
    let remedy = "lengths are in metres: if it was drawn in millimetres, divide them by 1000";
    (size.max_element() > LARGEST_EXTENT).then(|| (cause, remedy.into()))
}

struct Reader<'a> {
    folder: &'a Path,
    problems: &'a mut Problems,
    seed: u64,
    floors: Vec<FloorPlan>,
    targets: Vec<TargetPlan>,
    facilities: Facilities,
}

impl Reader<'_> {
    fn check_ids<'a>(&mut self, path: &str, noun: &str, ids: impl Iterator<Item = &'a mut String>) {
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
    fn floor_of(&mut self, name: &mut Option<String>, path: &str) -> Option<usize> {
        let name = name.get_or_insert_with(|| self.floors[0].id.clone());
        self.floor_called(name, &format!("{path}.floor"))
    }

    fn floor_called(&mut self, name: &str, path: &str) -> Option<usize> {
        let index = self.floors.iter().position(|floor| floor.id == name);
        if index.is_none() {
            let ids: Vec<_> = self.floors.iter().map(|floor| floor.id.as_str()).collect();
            self.problems.error(path, format!("there is no floor {name:?}"), nearest_name(name, &ids));
        }
        index.filter(|&index| !self.floors[index].walkable.is_empty())
    }

    fn polygons(&mut self, shape: &mut Shape, path: &str) -> Option<Vec<Polygon>> {
        if self.problems.spoil(path) {
            return None;
        }
        let polygons =
            shape.polygons(self.folder).map_err(|(cause, remedy)| self.problems.error(path, cause, remedy)).ok()?;
        self.check_extent(bounds_of(&polygons)?, path).then_some(polygons)
    }

    fn check_extent(&mut self, bounds: Bounds, path: &str) -> bool {
        too_large(bounds).map(|(cause, remedy)| self.problems.error(path, cause, remedy)).is_none()
    }

    /// The part of a shape that lies on a floor's walkable area.
    fn area_on(&mut self, floor: Option<usize>, shape: &mut Shape, owner: &str, path: &str) -> Option<Region> {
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

    fn target(&mut self, target: &mut Target, path: &str) -> TargetPlan {
        target.wait.check(Limits::DELAY, &format!("{path}.wait"), self.problems);
        let floor = self.floor_of(&mut target.floor, path);
        let area = self.area_on(floor, &mut target.area, &format!("target {:?}", target.id), &format!("{path}.area"));
        TargetPlan {
            id: target.id.clone(),
            floor: floor.unwrap_or(0),
            area: area.unwrap_or_default(),
            wait: target.wait.clone(),
            capacity: target.capacity,
            flow: target.flow,
            signal: target.signal,
            counter_of: None,
        }
    }
}
