//! Ways through the building's graph of targets, openings and facilities (Seer 2015, section 4.2.3).
//!
//! Nothing here knows of the people in a run. [`crate::wayfinding`] picks a way for each of them.

mod book;
mod cache;
mod conditions;
mod plan;
mod router;
mod spots;
mod trip;

pub(crate) use book::{Knowledge, RouteBook};
pub(crate) use cache::{PlanCache, PlanKey};
pub(crate) use conditions::{Conditions, SHUT_FOR_NOW};
pub(crate) use plan::{Choice, Plan};
pub(crate) use router::Router;
pub use router::{Costs, Link, Origin, Way};
pub(crate) use spots::{place_at, place_in, standing_places};
pub use trip::{Pass, Trip};
