//! Route choice (Seer 2015, section 4.2.3): a graph of targets, openings and facilities across floors.

mod alternatives;
mod congestion;
mod gates;
mod hops;
mod network;
mod plan;
mod reachability;
mod router;
mod streams;
mod thinking;
mod trip;

pub use alternatives::NeedlessQueue;
pub(crate) use alternatives::{Queue, needless_queues};
pub(crate) use congestion::Congestion;
pub(crate) use hops::ACROSS;
pub use hops::Hop;
pub(crate) use network::{Network, Owner, index_in};
pub(crate) use plan::{Choice, Conditions, Place, Plan, PlanKey, SHUT_FOR_NOW};
pub(crate) use reachability::{check_diversions, check_onward, check_rooms, no_way, place_in, shut_in_by_facilities};
pub(crate) use router::Router;
pub use router::{Costs, Link, Origin, Way};
pub use trip::{Pass, Trip};
