//! Internal to passus: the table of pedestrian models, and a scenario's choice among them.
//!
//! The models live in the crates of their families: `passus-stepping`, `passus-continuous` and `passus-cellular`.
//! `table` lists them, and a new model needs one line there.
//!
//! [`Choice`] reads the `model` sections of a scenario. It checks each against its model's schema, fills in the
//! values of the preset or the preset file, and builds the model. Where floors or regions have models of their own,
//! it builds a `Mixed`, which hands people over between them. [`switch_type`] rewrites a section for another model.

mod choice;
mod mixed;
mod people;
mod preset_file;
mod schema;
mod switching;
mod table;
#[cfg(test)]
mod tests;

pub use choice::{Choice, Dial, OffPreset};
pub use passus_continuous::external::{
    Neighbour, Outlook, Parameter, Plugin, Plugins, RULE_PREFIX, Scenery, Service, Surroundings, VelocityModel,
};
pub use passus_modelling::{Execution, Vectors};
pub use preset_file::is_preset_file;
pub use schema::scenario_schema;
pub use switching::switch_type;
