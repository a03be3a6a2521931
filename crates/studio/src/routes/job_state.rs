//! What a job's thread shares with the requests that ask about it.

use std::collections::VecDeque;

use passus_run::Status;

use crate::messages::problems::Problem;
use crate::messages::scenes::LiveScene;
use crate::pace::Pace;

/// What watchers get.
#[derive(Default)]
pub struct Broadcast {
    pub scene: Option<LiveScene>,
    /// Rows of the time, those who are there, those who have arrived, and each line's crossings.
    pub counts: Vec<Vec<f64>>,
    /// Only the latest chunks are kept, each with its number.
    pub chunks: VecDeque<(usize, Vec<u8>)>,
}

pub struct State {
    pub pace: Pace,
    pub is_stopping: bool,
    pub share: f64,
    pub message: String,
    pub broadcast: Broadcast,
    pub outcome: Option<Result<Status, Vec<Problem>>>,
}
