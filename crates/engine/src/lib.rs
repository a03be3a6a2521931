//! Internal to passus: the clock, and the systems that take people through a building.
//!
//! A layout goes in, and a [`Simulation`] gives the rows of the trajectories, one interval at a time. The engine knows
//! no model by name and does no I/O. Each part below uses only those above it.
//!
//! | Part | Job |
//! | --- | --- |
//! | `model`, `influence` | What the engine asks of a [`Model`], and what the social layer tells it |
//! | `world` | What is fixed before the run: the fields, and the graph of targets and facilities |
//! | `routes` | Ways through that graph |
//! | `state` | Plain data about the people and the building at one moment |
//! | `output` | Rows, counts, and named columns for each person |
//! | `crowd` | The five parts above, lent together to a system that changes where people go |
//! | `speed`, `orders`, `errands`, `tasks`, `ties` | The changes to one person that systems are made of |
//! | `wayfinding` | From a person, their destination and what they know, to their next goal |
//! | `systems` | Sources, walking, targets, timers, events, the alarm, and the watch for locks |
//! | `behaviours` | Groups, helping and errands, behind one trait |
//! | `facilities` | Stairs, doors, lifts and vehicles, behind one trait |
//! | `steering` | What another program does to a run |
//! | `prepare` | Builds and checks a [`World`] |
//! | `simulation` | The loop, as a list of stages |

mod behaviours;
mod crowd;
mod errands;
mod facilities;
mod influence;
mod memory;
mod model;
mod occupancy;
mod orders;
mod output;
mod periodic;
mod prepare;
mod routes;
mod simulation;
mod speed;
mod state;
mod steering;
mod systems;
mod tasks;
#[cfg(test)]
mod tests;
mod ties;
mod wayfinding;
mod world;

pub use facilities::{Curve, Meter};
pub use influence::{Membership, Pull, SocialInfluence};
pub use memory::{LOOK_AHEAD, recycle, reserve_briefly};
pub use model::{Footfall, Model, Order, Person, Purpose, speed_on_treads};
pub use output::{Cell, Departure, Exchange, NeedlessQueue, PersonTable, Tally, Use, Waits};
pub use periodic::wrap;
pub use routes::{Costs, Link, Origin, Pass, Trip, Way};
pub use simulation::{Ending, Simulation};
pub use steering::placing::{Newcomer, Seen};
pub use systems::stuck::StuckPerson;
pub use wayfinding::rule::{Chooser, Fork, RouteRule};
pub use world::{Goal, Hop, World, radius_of};
