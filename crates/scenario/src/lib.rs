//! Internal to passus: the scenario file, its JSON Schema, its checks and their messages.
//!
//! Reading goes on after a problem, with a stand-in for the faulty value, so that one pass finds all.

mod conform;
mod csv_rows;
mod document;
mod format;
mod layout;
mod matrix_file;
mod paths;
mod problem;
mod quantity;
mod random;
mod shape;

pub use conform::conform;
pub use csv_rows::csv_rows;
pub use document::{Document, Place};
pub use format::*;
pub use layout::*;
pub use paths::Found;
pub use problem::{Problem, Problems, Severity, nearest_name};
pub use quantity::{Limits, Quantity};
pub use random::Random;
pub use shape::{Shape, spell};
