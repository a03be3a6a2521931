//! Internal to passus: the models that give each person a velocity in every time step.
//!
//! A model here is a `Law`: a function from a person and their view of the people and walls around them to a
//! velocity. `integrator` does the rest. It sorts people into a grid, shares them out between threads, compiles
//! the law for each set of vector instructions, and keeps bodies out of walls.
//!
//! Each model is a folder whose `kind` describes it to the table of models. [`external`] stands for the models
//! and the route rules that another program supplies.

pub mod collision_free_speed;
pub mod external;
pub mod gradient_navigation;
mod integrator;
pub mod orca;
pub mod social_force;
