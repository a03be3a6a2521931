//! Plain data about the people and the building at one moment of a run, with no caches or scratch buffers.
//!
//! [`Occupant`] answers questions about one person. The systems that change the state are elsewhere.

mod body;
mod companions;
mod errand;
mod journey;
mod occupant;
mod party;
mod people;
mod progress;
mod run;
mod social;
mod steering;
mod target_queue;
mod timers;
mod trips;

pub(crate) use errand::{Errand, Phase};
pub(crate) use journey::{EVACUATING, Journey, Task, Transit};
pub(crate) use occupant::Occupant;
pub(crate) use party::{Group, Party};
pub(crate) use people::People;
pub(crate) use progress::Progress;
pub(crate) use run::{BoardingDelay, State};
pub(crate) use social::{SocialState, Stranded};
pub(crate) use steering::Visit;
pub(crate) use target_queue::TargetQueue;
pub(crate) use timers::Timer;
pub(crate) use trips::{Tour, Trips};
