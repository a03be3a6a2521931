//! A run that is under way: its caller steps it, and may look at it and steer it in between.

mod commands;
mod looking;
mod motions;
mod steering;
mod stepping;

pub use commands::Command;
pub use looking::{Columns, id_of};
pub use stepping::{Finished, Session};
