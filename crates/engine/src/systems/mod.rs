//! The systems that take people through a run, from their source to their last target.

pub(crate) mod alarm;
pub(crate) mod entering;
pub(crate) mod events;
pub(crate) mod leaving;
pub(crate) mod roles;
pub(crate) mod sources;
pub(crate) mod stuck;
mod targets;
#[cfg(test)]
mod tests;
pub(crate) mod timers;
pub(crate) mod visits;
pub(crate) mod walking;
