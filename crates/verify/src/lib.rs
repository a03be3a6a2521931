//! Internal to passus: the papers' experiments and the standards' tests, run again.
//!
//! Each experiment in `papers` or `rimea` builds its scenarios, runs them as trials that are kept in memory, and gives
//! checks and figures. `experiment` says what these are. A new one is a file, and a line in its folder's list.
//!
//! [`Verify`] runs all of a suite, or with [`Verify::only`] a single test, and writes the checks and their page.

mod egress;
mod experiment;
mod page;
mod papers;
mod results;
mod rimea;
mod scenarios;
mod suite;
mod trial;

pub use results::{Check, CheckCount, CheckKind, Verification};
pub use suite::Verify;
