//! Facilities as the engine needs them. All their points are in the plan's coordinates.
//!
//! `table` has one line for each kind, which names the function that reads it. That function gets a `FacilityReader`,
//! through which it adds its entrances and notes its `changes` to the floors. `ground` then applies those of all facilities.

mod changes;
mod door;
mod entrance;
mod flights;
mod ground;
mod interior;
mod lanes;
mod lift;
mod overlaps;
mod passage;
mod reader;
mod table;
mod vehicle;

use std::path::Path;

use passus_geometry::Region;

use super::floor_plan::FloorPlan;
use crate::{Problems, Scenario};
use changes::FloorChanges;
pub use entrance::Entrance;
use ground::Fitter;
pub use interior::CabinPlan;
pub use lift::LiftPlan;
pub use passage::{Pace, PassagePlan, Station};
pub use table::{Facilities, FacilityKind, FacilityPlan};
pub use vehicle::VehiclePlan;

/// Reads all facilities and cuts them out of the floors. It also returns each floor as it is drawn, with its facilities.
pub(super) fn read(
    scenario: &mut Scenario,
    folder: &Path,
    floors: &mut [FloorPlan],
    problems: &mut Problems,
) -> (Facilities, Vec<Region>) {
    let mut changes: Vec<_> = floors.iter().map(|_| FloorChanges::default()).collect();
    let facilities = Facilities::read(scenario, folder, floors, &mut changes, problems);
    let mut fitter = Fitter { floors, facilities: &facilities, problems };
    let drawn = changes.iter().enumerate().map(|(floor, changes)| fitter.apply_changes(floor, changes)).collect();
    changes.iter().enumerate().for_each(|(floor, changes)| fitter.check_shafts(floor, &changes.cars));
    fitter.check_entrances();
    fitter.warn_of_shared_entrances();
    (facilities, drawn)
}
