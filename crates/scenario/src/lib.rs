//! Internal to passus: the scenario file, its JSON Schema, its checks and their messages.
//!
//! In goes a scenario's text. Out come a [`Scenario`] with every default written in, the [`Layout`] that it describes,
//! and its [`Problems`]. Reading goes on after a problem, with a stand-in for the faulty value, so one pass finds all.
//!
//! - `document` parses the text and remembers where each value stood, and `paths` finds values by their dotted paths.
//! - `format` has the file's types, with `shape` and `quantity`. Their doc comments are the text of the schema.
//! - `conform` holds a value against a schema, and `problem` collects what is wrong.
//! - `layout` turns the file's types into working types: shapes become regions, and names become indices.
//! - `matrix_file` reads trips from CSV, through `csv_rows`.
//! - `random` has the keyed random streams that all draws come from.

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
