//! What the stepping models share: who takes a step when, and how it is carried out. Any way of
//! deciding goes with any locomotion (Seitz 2016, table 5.1).

mod clock;
mod collision;
mod cuts;
pub mod decision;
mod fields;
mod floor_walkers;
mod forces;
pub mod gait;
pub mod model;
pub mod neighbourhood;
mod pass;
pub mod rules;
pub mod situation;
mod slowdown;
mod strip;
mod swapping;
mod sweep;
#[cfg(test)]
mod tests;
mod turn;
pub mod walker;
