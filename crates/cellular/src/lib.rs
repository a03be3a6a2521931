//! Internal to passus: the models that move people between cells or areas.
//!
//! [`floor_field`] and [`counterflow`] are cellular automata on squares of 0.4 m, which `cells` lays over a floor.
//! [`network`] is macroscopic: its people have no bodies, and cross areas at the speed that the density allows.
//!
//! Each model is a folder whose `kind` describes it to the table of models. Each implements the engine's `Model`
//! itself, and keeps its people in a `Roster`.

mod cells;
pub mod counterflow;
pub mod floor_field;
pub mod network;
