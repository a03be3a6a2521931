//! From a person, their destination and what they know, to their next goal.
//!
//! `choosing` takes the shortest way. `quickest`, `planned` and `rule` are the other kinds of route choice.

pub(crate) mod choosing;
pub(crate) mod diversions;
pub(crate) mod footfalls;
pub(crate) mod heading;
pub(crate) mod legs;
pub(crate) mod planned;
pub(crate) mod plans;
pub(crate) mod quickest;
pub(crate) mod rule;
pub(crate) mod searching;
pub(crate) mod sharing;
#[cfg(test)]
mod tests;
mod tour;
