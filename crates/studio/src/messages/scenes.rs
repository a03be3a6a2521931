//! What the viewers show of live runs and replays.

use serde::{Deserialize, Serialize};

use super::foreign::{Coordinates, FlatFloor, Overlay};

/// A floor with what it needs to be shown in three dimensions.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Floor {
    #[serde(flatten)]
    pub flat: FlatFloor,
    pub origin: [f64; 2],
    pub elevation: f64,
    pub slopes: Vec<Slope>,
    /// These segments are the entrances of facilities.
    pub openings: Coordinates,
    /// On a floor with slopes, these triangles are what the slopes leave.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub level_ground: Option<Coordinates>,
    /// These segments are the edges of the level ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub level_walls: Option<Coordinates>,
}

/// A flight or a landing, which rises along its middle line. It is relative to its floor's origin.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Slope {
    pub from: [f64; 2],
    pub to: [f64; 2],
    pub width: f64,
    pub heights: [f64; 2],
    /// For each even part of its length, it tells whether people there are recorded on this floor.
    pub holds: Vec<bool>,
}

/// What is needed to show the chunks of a live run or a replay.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Scene {
    pub floors: Vec<Floor>,
    /// The first chunk begins at this time, in seconds.
    pub start: f64,
    /// Each chunk lasts this many seconds.
    pub chunk_length: f64,
    /// Chunks count these from 1.
    pub targets: Vec<String>,
    /// Chunks count these from 0.
    pub roles: Vec<&'static str>,
    pub people: u64,
}

/// The scene of a run that is under way.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct LiveScene {
    #[serde(flatten)]
    pub scene: Scene,
    /// The crossings of these lines are counted.
    pub lines: Vec<String>,
}

/// What to replay, and what its file does not say.
#[derive(Clone, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Recording {
    pub path: String,
    pub fps: Option<f64>,
    pub unit: Option<String>,
    pub geometry: Option<String>,
}

/// The scene of a finished run or a recording.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct ReplayScene {
    #[serde(flatten)]
    pub scene: Scene,
    pub name: String,
    pub end: f64,
    /// Only a run in which everybody arrived has one.
    pub egress_time: Option<f64>,
    pub warnings: Vec<String>,
}

/// Asks for a chunk of a replay.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ChunkRequest {
    pub recording: Recording,
    pub number: usize,
}

/// The legs of a few seconds, as `chunker` packs them. They are sent as bytes, and not as JSON.
pub struct Chunk(pub Vec<u8>);

/// Asks for a map of one floor of a replay.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct MapRequest {
    pub recording: Recording,
    pub name: String,
    pub floor: usize,
}

/// A map, with the words that explain it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct MapOverlay {
    #[serde(flatten)]
    pub overlay: Overlay,
    pub caption: String,
}
