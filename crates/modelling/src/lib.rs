//! Internal to passus: what the families of pedestrian models share.
//!
//! A model describes itself to the table of models with a [`Kind`]: its name, its [`Preset`]s, the schema and the
//! checks of its parameters ([`Reviewed`]), and a function that builds it. It is given an [`Execution`], which lends
//! it threads and runs its [`Kernel`]s with the widest vector instructions that the processor has.
//!
//! The rest are building blocks. [`lanes`] is arithmetic on sixteen numbers at a time, [`NeighbourGrid`] and
//! [`NearWalls`] find the people and the walls around somebody, and a [`Roster`] keeps people by floor and by slot.
//!
//! The families call these in their inner loops, so whatever is small and not generic must be `#[inline]`.

mod domain;
mod execution;
mod kind;
pub mod lanes;
mod near_walls;
mod neighbour_grid;
mod parameters;
mod preset;
mod random_turn;
mod roster;

pub use domain::ModelDomain;
pub use execution::{Execution, Kernel, Vectors};
pub use kind::{Build, Kind, warn_of_dynamic_fields};
pub use near_walls::{NearWalls, WallRange, with_overhang};
pub use neighbour_grid::{NeighbourGrid, UNITS_PER_METRE, units};
pub use parameters::{Reviewed, Unused, read_parameters};
pub use preset::Preset;
pub use random_turn::random_turn;
pub use roster::{Member, Roster};
