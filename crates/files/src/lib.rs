//! Internal to passus: the errors that users see, and the files and folders that hold results.
//!
//! An [`Error`] says why a command failed. If the input is at fault, it lists each [`Problem`] with its place and remedy.
//!
//! Nothing is ever half written. A command claims a [`folder::Destination`], fills a staged folder beside it, and
//! puts that in place when it is whole. A [`StagedFile`] does the same for one file. [`folder::Kind`] lists what each
//! kind of folder may hold, so that a folder which passus did not write is never replaced.

mod error;
pub mod folder;
mod staged_file;

pub use error::{Error, Problem, new_problem};
pub use staged_file::StagedFile;

/// The version of passus, which signs every folder of results.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
