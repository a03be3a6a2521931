//! Where a scenario came from, and where it lies, as they stand in the file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Provenance {
    /// The names of the files.
    pub from: Vec<String>,
    /// What something close stands in for, and what was assumed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub approximated: Vec<String>,
    /// What was guessed about units, scale and layers, and how to settle it. Every run warns of each, until it is deleted from this list.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub guessed: Vec<String>,
    /// What would change the result, and is not here. Every run warns of each, until it is deleted from this list.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
}

/// Either a longitude and a latitude, or a projected system.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Georeference {
    /// Of the point (0, 0), in degrees east on WGS 84. The plan's y points north there.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -180, max = 180))]
    pub longitude: Option<f64>,
    /// The same in degrees north.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -90, max = 90))]
    pub latitude: Option<f64>,
    /// The EPSG code of the system that the plan's coordinates are in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsg: Option<u32>,
    /// The easting and the northing of the point (0, 0) in that system, in m. The default is [0, 0].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Underlay {
    /// A PNG, JPEG or WebP file, relative to the scenario.
    pub file: String,
    /// Where its lower left corner lies.
    pub corner: [f64; 2],
    /// How wide it is, in m.
    #[schemars(range(min = 0.01, max = 100_000))]
    pub width: f64,
}
