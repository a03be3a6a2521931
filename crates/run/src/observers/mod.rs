//! The observers that runs with a summary report to.

mod meter;
mod recorder;
mod watcher;

pub use meter::Meter;
pub use recorder::{Recorder, TrajectoryFile};
pub use watcher::{Progress, RunView, Watcher, progress_at_start, progress_of};
