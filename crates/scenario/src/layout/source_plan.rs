//! A source as the engine needs it, and the draft that it is made from.

use std::sync::Arc;

use passus_geometry::{Point, Region};

use super::routes::SharedWay;
use super::ties::HelpRole;
use super::{PopulationPlan, Schedule, Ties, Way};
use crate::{Late, Quantity, Random};

pub(super) const MOST_PEOPLE: u64 = 10_000_000;

/// People who share a population and a way. A source of the file with several of either becomes several plans with one
/// id.
#[derive(Clone)]
pub struct SourcePlan {
    pub id: String,
    /// Where the source stands in the file.
    pub path: String,
    /// Where its route or heading stands in the file.
    pub way_path: String,
    pub floor: usize,
    pub entry: Entry,
    /// The id of its first person. People are numbered from 1, source by source.
    pub first_id: u32,
    pub count: u32,
    pub people: Arc<PopulationPlan>,
    pub schedule: Schedule,
    pub premovement: Quantity,
    pub way: Way,
    pub ties: Ties,
}

/// Where a source's people appear. Areas and positions are relative to the floor's origin.
#[derive(Clone)]
pub enum Entry {
    Area(Region),
    Positions(Vec<Point>),
    /// They alight from the vehicle of this index in `Facilities::vehicles`. The schedule holds the time of the vehicle
    /// that brings each person.
    Vehicle(usize),
}

/// A source or a trip, before it is split by shares.
pub(super) struct Draft {
    pub id: String,
    pub path: String,
    /// This stream decides who belongs to which share.
    pub lot: Random,
    pub floor: usize,
    pub entry: Entry,
    pub count: u32,
    pub people: Vec<(f64, Arc<PopulationPlan>)>,
    pub schedule: Schedule,
    pub premovement: Quantity,
    pub ways: Vec<SharedWay>,
    pub per_vehicle: Option<u32>,
    /// Whether they arrive at random.
    pub is_random: bool,
    pub late: Option<Late>,
    pub ties: Ties,
}

impl SourcePlan {
    /// The ids of the sources that its people search for.
    pub(super) fn seeks(&self) -> impl Iterator<Item = &String> {
        self.way.legs().iter().filter_map(|leg| leg.search.as_ref()?.sought.as_ref())
    }

    pub(super) fn searches(&self) -> bool {
        self.way.legs().iter().any(|leg| leg.search.is_some())
    }

    pub(super) fn helps(&self, other: &Self) -> bool {
        let crowd = |source: &Self| source.ties.crowd.map(|(number, _)| number);
        other.ties.injured_share > 0.0 && crowd(self) == crowd(other) && self.ties.count(HelpRole::Helper) > 0
    }
}
