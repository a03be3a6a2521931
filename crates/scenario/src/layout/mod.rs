//! From the file's types to working types: shapes become regions, names become indices, and every
//! default is written into the scenario.

mod arrivals;
mod contents;
mod demand;
mod diversions;
mod events;
mod facilities;
mod floor_plan;
mod floors;
mod measurements;
mod overruled;
mod plans;
pub(crate) mod populations;
mod reader;
mod routes;
mod saved_plans;
mod shapes;
mod shares;
mod source_plan;
mod sources;
mod storeys;
mod target_plan;
mod targets;
mod ties;
mod zones;

use std::path::Path;
use std::sync::Arc;

use crate::problem::each;
use crate::{FORMAT, Georeference, Population, Problems, Scenario};
pub use arrivals::Schedule;
pub use contents::Layout;
pub use diversions::{DiversionPlan, Diversions};
pub use events::{Action, EventPlan};
pub use facilities::{
    CabinPlan, Entrance, Facilities, FacilityKind, FacilityPlan, LiftPlan, Pace, PassagePlan, Station, VehiclePlan,
};
pub use floor_plan::FloorPlan;
pub use measurements::{AreaPlan, LinePlan, TravelPlan};
pub use overruled::people_of_sources;
pub use plans::{Gateway, Plans, Stage, Via};
pub use populations::{PopulationPlan, Speeds};
use reader::Reader;
pub use routes::{Leg, Search, Stop, Storeys, Way};
pub use shapes::{region_from_wkt, region_to_wkt};
pub use source_plan::{Entry, SourcePlan};
pub use target_plan::TargetPlan;
pub use ties::{HelpRole, Ties};
pub use zones::ZonePlan;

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
        let (facilities, drawn) = facilities::read(scenario, folder, &mut reader.floors, reader.problems);
        reader.facilities = facilities;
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
        layout.settle_storeys_of_all_routes();
        layout.warn_of_idle_outer_doors(problems);
        layout.warn_of_overruled(problems);
        layout
    }

    /// A door with floor on one side only is an exit. If nobody is sent there, it was probably meant to join two rooms.
    fn warn_of_idle_outer_doors(&self, problems: &mut Problems) {
        let exits = self.exits();
        let is_idle = |facility: usize| exits.binary_search(&Stop::Facility(facility)).is_err();
        for entrance in
            self.facilities.entrances.iter().filter(|entrance| entrance.is_outside && is_idle(entrance.facility))
        {
            let door = &self.facilities.all[entrance.facility];
            let cause = format!("{} has floor on one side only, and no route ends there", door.name());
            problems.warning(door.path.clone(), cause, "end a route with it, or leave a gap in the wall for it");
        }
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
