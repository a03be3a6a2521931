//! The table of the kinds of facility, and the lists that reading them fills.

use std::collections::HashSet;
use std::path::Path;

use passus_geometry::{Point, Segment};

use super::changes::FloorChanges;
use super::entrance::Entrance;
use super::lift::{self, LiftPlan};
use super::passage::PassagePlan;
use super::reader::{FacilityReader, Label};
use super::vehicle::{self, VehiclePlan};
use super::{door, flights, lanes};
use crate::layout::floor_plan::FloorPlan;
use crate::{Problems, Scenario};

/// Makes [`FacilityKind`] and [`Facilities::read`] of one line for each kind.
macro_rules! facility_kinds {
    ($($kind:ident: $key:ident, $read:path => $list:ident, joins_floors: $joins_floors:literal;)*) => {
        /// Each kind of facility has a list of its own in the scenario.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum FacilityKind {
            $($kind,)*
        }

        impl FacilityKind {
            /// The scenario's key for each kind.
            pub(crate) const LISTS: &[(&str, Self)] = &[$((stringify!($key), Self::$kind),)*];

            /// Whether a facility of this kind can lead from one floor to another.
            pub fn can_join_floors(self) -> bool {
                match self {
                    $(Self::$kind => $joins_floors,)*
                }
            }
        }

        impl Facilities {
            /// Reads the scenario's facilities, and notes in `changes` what they do to each floor.
            pub(super) fn read(
                scenario: &mut Scenario,
                folder: &Path,
                floors: &[FloorPlan],
                changes: &mut [FloorChanges],
                problems: &mut Problems,
            ) -> Self {
                let mut plans = Self::default();
                let mut taken: HashSet<_> = scenario.targets.iter().map(|target| target.id.clone()).collect();
                $(for (number, item) in scenario.$key.iter_mut().enumerate() {
                    let kind = FacilityKind::$kind;
                    if let Some(facility) = plans.register(kind, number, &mut item.id, &mut taken, problems) {
                        let label = plans.all[facility].label();
                        let (entrances, marks) = (&mut plans.entrances, &mut plans.all[facility].marks);
                        let mut reader =
                            FacilityReader { facility, label, folder, floors, changes, entrances, marks, problems };
                        $read(&mut reader, item, &mut plans.$list);
                    }
                })*
                plans
            }
        }
    };
}

// A line gives the kind, its key on `Scenario`, the function that reads one item, and the list of `Facilities` that
// this function adds to. Facilities are numbered in this order, and results depend on it, so a new kind goes last.
facility_kinds! {
    Stair: stairs, flights::read_stair => passages, joins_floors: true;
    Ramp: ramps, flights::read_ramp => passages, joins_floors: true;
    Escalator: escalators, flights::read_escalator => passages, joins_floors: true;
    Lift: lifts, lift::read => lifts, joins_floors: true;
    Door: doors, door::read => passages, joins_floors: false;
    Turnstile: turnstiles, lanes::read_turnstile => passages, joins_floors: false;
    Meander: meanders, lanes::read_meander => passages, joins_floors: false;
    Vehicle: vehicles, vehicle::read => vehicles, joins_floors: false;
    ServicePoint: service_points, lanes::read_service_point => passages, joins_floors: false;
}

impl FacilityKind {
    fn key(self) -> &'static str {
        Self::LISTS[self as usize].0
    }

    /// What messages call a facility of this kind, such as "service point".
    pub fn noun(self) -> String {
        self.key().trim_end_matches('s').replace('_', " ")
    }
}

/// What facilities of every kind have.
#[derive(Clone)]
pub struct FacilityPlan {
    pub id: String,
    /// Where it stands in the file.
    pub path: String,
    pub kind: FacilityKind,
    /// Its lines in a drawing, each with the index of its floor.
    pub marks: Vec<(usize, Segment)>,
}

impl FacilityPlan {
    /// What messages call it, such as `stair "north"`.
    pub fn name(&self) -> String {
        format!("{} {:?}", self.kind.noun(), self.id)
    }

    pub(crate) fn label(&self) -> Label {
        Label { name: self.name(), path: self.path.clone() }
    }
}

/// All facilities of a scenario. One with errors is in `all`, but may lack its entrances and its plan in the other lists.
#[derive(Clone, Default)]
pub struct Facilities {
    /// A facility's index, wherever one is given, is its place in this list.
    pub all: Vec<FacilityPlan>,
    /// An entrance's index, wherever one is given, is its place in this list.
    pub entrances: Vec<Entrance>,
    pub passages: Vec<PassagePlan>,
    pub lifts: Vec<LiftPlan>,
    pub vehicles: Vec<VehiclePlan>,
}

impl Facilities {
    /// Where a floor's model must stop, relative to `origin`.
    pub fn edges_on(&self, floor: usize, origin: Point) -> Vec<Segment> {
        let entrances = self
            .entrances
            .iter()
            .filter(|entrance| entrance.floor == floor && !entrance.is_outside && !entrance.is_passable);
        entrances.map(|entrance| entrance.edge().shifted(-origin)).collect()
    }

    /// Gives a facility its id and its index. The index is returned if the facility's values are sound.
    fn register(
        &mut self,
        kind: FacilityKind,
        number: usize,
        id: &mut String,
        taken: &mut HashSet<String>,
        problems: &mut Problems,
    ) -> Option<usize> {
        let path = format!("{}.{number}", kind.key());
        if id.is_empty() {
            *id = format!("{}-{}", kind.noun().replace(' ', "-"), number + 1);
        }
        if !taken.insert(id.clone()) {
            let cause = format!("duplicate id: two targets or facilities are called {id:?}");
            problems.error(format!("{path}.id"), cause, "give each its own id");
        }
        let is_sound = !problems.has_error_at(&path);
        self.all.push(FacilityPlan { id: id.clone(), path, kind, marks: Vec::new() });
        is_sound.then_some(self.all.len() - 1)
    }
}
