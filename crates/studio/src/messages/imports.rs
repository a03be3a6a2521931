//! Imports of drawings and of other tools' scenarios.

use passus_run::{DrawingLayer, Imported};
use serde::{Deserialize, Serialize};

use super::files::Named;
use super::problems::Problem;

/// Tries out an import, or writes its scenario.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct ImportRequest {
    /// Several files are several floors.
    pub files: Vec<String>,
    pub unit: Option<String>,
    /// This many start in each source that states no count.
    pub people: Option<u32>,
    /// Each is a layer's name and the role that it is given.
    pub layers: Vec<(String, String)>,
    /// The scenario's name begins with this. Without it, nothing is written.
    pub stem: Option<String>,
}

/// A request with a stem is answered with the scenario's name, and any other with a trial.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub enum ImportOutcome {
    Tried(Box<Trial>),
    Written(Named),
}

/// What an import would give. It has either notes or problems.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Trial {
    #[cfg_attr(test, ts(type = "Array<{ name: string, role: string, holds: Record<string, number> }>"))]
    pub layers: Vec<DrawingLayer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub notes: Option<Notes>,
    pub problems: Vec<Problem>,
}

/// What became of each part of the files.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Notes {
    format: &'static str,
    carried: Vec<String>,
    repaired: Vec<String>,
    approximated: Vec<String>,
    guessed: Vec<String>,
    ignored: Vec<String>,
    missing: Vec<String>,
}

impl From<Imported> for Notes {
    fn from(Imported { format, carried, repaired, approximated, guessed, ignored, missing, .. }: Imported) -> Self {
        Self { format, carried, repaired, approximated, guessed, ignored, missing }
    }
}
