//! The project's folder and its files. Paths are relative to that folder.

use serde::{Deserialize, Serialize};

use super::jobs::JobSummary;

/// Asks what the folder holds.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ProjectRequest {}

/// What the folder holds, and what can be begun in it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Listing {
    pub version: &'static str,
    pub folder: String,
    pub entries: Vec<Entry>,
    /// The folder holds more than is listed.
    pub is_cut: bool,
    pub jobs: Vec<JobSummary>,
    pub templates: Vec<Template>,
    /// These maps can be laid under a replay.
    pub maps: Vec<&'static str>,
}

/// A file, or a folder of results.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Entry {
    pub path: String,
    /// It is in seconds since 1970.
    pub changed: Option<f64>,
    #[serde(flatten)]
    pub contents: Contents,
}

/// What an entry holds.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Contents {
    File { kind: FileKind },
    Results(Results),
}

/// What the studio can use a file as.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum FileKind {
    Scenario,
    Plan,
    Picture,
    Recording,
}

/// The main figures of a folder of results.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Results {
    #[cfg_attr(test, ts(type = "\"results\""))]
    pub kind: &'static str,
    /// It says what they are the results of, as in "a run".
    pub noun: &'static str,
    pub status: Option<String>,
    pub egress_time: Option<f64>,
    pub people: Option<u64>,
    pub has_report: bool,
    pub has_replay: bool,
}

/// A scenario to start from.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Template {
    pub name: &'static str,
    pub description: &'static str,
    pub text: &'static str,
}

/// Asks for a file's text.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ReadRequest {
    pub path: String,
}

/// A file's text as it is on the disk.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct StoredText {
    pub text: String,
    pub version: String,
}

/// Replaces a file's text, unless somebody else has changed it.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SaveRequest {
    pub path: String,
    pub text: String,
    /// The edits began from this version.
    pub base: String,
}

/// Whether a text was saved, and the version that the file has now.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SaveOutcome {
    pub version: String,
    pub is_saved: bool,
}

/// Writes a scenario under a free name that begins with the stem.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CreateRequest {
    pub stem: String,
    pub text: String,
}

/// Asks for a free folder for files that are dropped in.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PlaceRequest {
    pub stem: String,
}

/// The name that the server has chosen.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Named {
    pub path: String,
}

/// The reply to an upload, which has a route of its own.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Uploaded {
    pub kind: Option<FileKind>,
}
