//! Runs, ensembles and assignments that are under way.

use std::num::NonZero;

use passus_run::Status;
use serde::{Deserialize, Serialize};

use super::problems::Problem;
use super::scenes::LiveScene;

/// Starts a job on a saved scenario.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StartRequest {
    pub path: String,
    pub work: Work,
}

/// What a job does. A run without a speed is as fast as it goes.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Work {
    Run { speed: Option<f64> },
    Ensemble { runs: NonZero<usize> },
    Assignment { nash: bool, system: bool },
}

/// Asks how far a job is, after it has carried out the command.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct JobRequest {
    pub id: usize,
    /// The page has this many rows of counts already.
    pub since: usize,
    pub command: Option<Command>,
}

/// What a watcher can tell a job.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Command {
    Pause,
    Resume,
    Step,
    Speed(Option<f64>),
    Stop,
}

/// How far a job is. Once it is over, it has either a status or problems.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct JobSummary {
    pub id: usize,
    #[cfg_attr(test, ts(type = "Work[\"kind\"]"))]
    pub kind: &'static str,
    pub scenario: String,
    /// Its results go into this folder.
    pub out: String,
    /// This much is done, from 0 to 1, if that is known.
    pub share: Option<f64>,
    pub message: String,
    #[cfg_attr(test, ts(type = "string | null"))]
    pub status: Option<Status>,
    pub problems: Option<Vec<Problem>>,
    pub is_stopping: bool,
    pub is_paused: bool,
    /// Without one, it is as fast as it goes.
    pub speed: Option<f64>,
    /// Watchers are shown this time, in seconds.
    pub time: f64,
    /// There are chunks up to this time, in seconds.
    pub ready: f64,
}

/// How far a job is, with what its watchers draw.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct JobReport {
    #[serde(flatten)]
    pub summary: JobSummary,
    /// Each row has the time, those who are there, those who have arrived, and each line's crossings.
    pub counts: Option<Vec<Vec<f64>>>,
    /// It comes only with the first counts.
    pub scene: Option<LiveScene>,
}

/// Asks for a chunk of a live run.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct LiveRequest {
    pub id: usize,
    pub number: usize,
}
