//! Internal to passus: the clock, the crowd, sources, targets, routes and facilities.
//!
//! The engine knows no model by name and does no I/O.

mod cabins;
mod crowd;
mod facilities;
mod goal;
mod ground;
mod inclination;
mod memory;
mod model;
mod occupancy;
mod packing;
mod release;
mod routes;
mod simulation;
mod standing;
mod stuck;
mod tally;
mod world;

pub use crowd::{Chooser, Fork, RouteRule};
pub use facilities::{Curve, Meter};
pub use goal::Goal;
pub use inclination::{Inclination, Kin, Pull};
pub use memory::{LOOK_AHEAD, recycle, reserve_briefly};
pub use model::{Footfall, Model, Order, Person, Purpose, speed_on_treads};
pub use routes::{Costs, Hop, Link, NeedlessQueue, Origin, Pass, Trip, Way};
pub use simulation::{Ending, Newcomer, Seen, Simulation};
pub use stuck::StuckPerson;
pub use tally::{Departure, Exchange, Tally, Use, Waits};
pub use world::{World, radius_of, wrap};
