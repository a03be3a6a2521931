//! A scenario as it stands in the editor.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::foreign::Overlay;
use super::problems::Problem;
use super::scenes::Floor;

/// Asks for the JSON Schema of scenarios.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SchemaRequest {}

/// Checks the scenario that a file would hold with this text.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CheckRequest {
    pub path: String,
    pub text: String,
    /// A deep check is that of `passus check`. The other leaves out the fields, and so is quick enough for every edit.
    pub deep: bool,
}

/// What a check has found.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Check {
    pub problems: Vec<Problem>,
    /// A deep check of a sound scenario counts them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub people: Option<u64>,
    /// A deep check of a sound scenario gives the walkable area, in m².
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub area: Option<f64>,
    /// A quick check draws them. They are null if the scenario cannot be laid out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub floors: Option<Option<Vec<Floor>>>,
    /// It comes with the floors, and has its preset's values filled in.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional, type = "Record<string, unknown> | null"))]
    pub model: Option<Option<Map<String, Value>>>,
}

/// Lets the first person of a scenario with this text walk.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ProbeRequest {
    pub path: String,
    pub text: String,
}

/// The path that one person walks, and the field that they set out on.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Probe {
    /// Each point is a floor's number, x and y.
    pub path: Vec<(usize, f64, f64)>,
    /// They arrive after this many seconds, if at all.
    pub time: Option<f64>,
    pub field: Option<Overlay>,
}
