//! The known trajectories that frames are rendered from, or that tracks are judged by.

use passus_files::Error;
use passus_results::{Trajectories, TrajectoryInput, unreadable};
use passus_tracking::Truth;

/// Timestamps from here on count from 1970 or from a boot, so the trajectories' time begins with the recording.
pub const EPOCH: f64 = 1e5;

/// One floor's people. `start` is taken from times that count from the same epoch.
pub fn truth_of(trajectories: &Trajectories, start: f64) -> Result<Truth, Error> {
    let trajectories = TrajectoryInput::from(trajectories.clone());
    let table = trajectories.subject(1.0)?.table;
    let start = if table.index.span()[0] >= EPOCH { start } else { 0.0 };
    Truth::of(&table, trajectories.choose_floor(&table)?, start).map_err(unreadable(&trajectories.file()))
}
