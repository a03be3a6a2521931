//! Everything about a run that is fixed before it starts. [`crate::prepare`] builds it, and nothing changes it.

mod connection;
mod goal;
mod ground;
mod hops;
mod network;
mod place;
mod population;
mod start_area;

use passus_geometry::Point;
use passus_scenario::Layout;

pub(crate) use connection::{Access, Connection, Connections, Traveller, UsualFlow};
pub use goal::Goal;
pub(crate) use goal::{ROOM, SIGHT, THRESHOLD, WAITING};
pub(crate) use ground::{Aim, Ground, Lazy, crossed};
pub use hops::Hop;
pub(crate) use hops::{ACROSS, Hops, Node, room_at};
pub(crate) use network::{Class, FloorMap, Network, counters_of, index_in};
pub(crate) use place::Place;
pub(crate) use population::draw_person;
pub use population::radius_of;
pub(crate) use start_area::{StartArea, TOUCHING};

pub struct World {
    pub layout: Layout,
    pub goals: Vec<Goal>,
    /// The memory of the fields that are solved before the run.
    pub field_bytes: usize,
    pub(crate) network: Network,
    /// Where the people of each source can stand.
    pub(crate) start_areas: Vec<StartArea>,
    /// The places of each source's people. A source with an area and a rate finds them as it goes.
    pub(crate) places: Vec<Vec<Point>>,
    /// The seats and then the standing places inside each vehicle.
    pub(crate) cabins: Vec<Vec<Point>>,
}

impl World {
    /// Counts the people whom the sources hold.
    pub fn people(&self) -> u64 {
        self.layout.sources.iter().map(|source| u64::from(source.count)).sum()
    }

    /// Gives a target as routes name it. A counter stands for its service point.
    pub(crate) fn stop_of(&self, target: usize) -> passus_scenario::Stop {
        use passus_scenario::Stop;
        self.layout.targets[target].counter_of.map_or(Stop::Target(target), Stop::Facility)
    }
}
