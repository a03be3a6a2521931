//! A study file as it stands. The comments here become the schema's descriptions.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::calibration::Measure;

fn one() -> u64 {
    1
}

/// Each parameter with its least and greatest value, or with `[]` for the usual ones.
pub type Bounds = BTreeMap<String, Vec<f64>>;

/// Models, and the data that they are fitted to.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StudyFile {
    /// Where an editor finds this schema. passus ignores it.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    /// The version of the file format.
    #[serde(default = "one")]
    #[schemars(range(min = 1))]
    pub format: u64,
    /// A title for the report.
    #[serde(default)]
    pub name: String,
    /// The same study and seed always give the same fit.
    #[serde(default = "one")]
    pub seed: u64,
    /// For `calibrate`, the model and the values that the search starts from, as in a scenario.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub model: Map<String, Value>,
    /// For `calibrate`, the parameters to fit, each with `[min, max]` or `[]`. The default is the model's main ones.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub fit: Bounds,
    /// For `compare`, the models. The default is Seer's seven.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<Contender>,
    /// How the best values are found.
    #[serde(default)]
    pub method: Method,
    /// The most sets of values that one search tries.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 10, max = 100_000))]
    pub evaluations: Option<usize>,
    /// On how many seeds each set is tried.
    #[serde(default = "one")]
    #[schemars(range(min = 1, max = 1000))]
    pub seeds: u64,
    /// Recordings, speed-density curves and measured figures.
    #[schemars(length(min = 1))]
    pub data: Vec<DataItem>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Contender {
    /// What the tables call it. The default is its type and preset.
    #[serde(default)]
    pub name: String,
    /// As in a scenario.
    pub model: Map<String, Value>,
    /// The parameters to fit, each with `[min, max]` or `[]`. The default is the model's main ones.
    #[serde(default)]
    pub fit: Bounds,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Nelder-Mead, from the model's values.
    #[default]
    NelderMead,
    /// An evolutionary search, and then Nelder-Mead.
    Evolution,
    /// Least squares on recorded accelerations, for social force.
    Regression,
}

/// One of `recording`, `curve` and `scenario`, with the keys that go with it.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DataItem {
    /// What the report calls it.
    #[serde(default)]
    pub id: String,
    /// Whether it is fitted, or kept aside to judge the fit.
    #[serde(default, rename = "use")]
    pub purpose: Purpose,
    /// How much its misfit counts. The default is 1.
    #[schemars(range(min = 0.001, max = 1000))]
    pub weight: Option<f64>,
    /// A trajectory file or a run folder, relative to the study.
    pub recording: Option<String>,
    /// The recording's frames a second, where it states none.
    pub fps: Option<f64>,
    /// The unit of its positions, where it states none.
    pub unit: Option<LengthUnit>,
    /// A WKT file of its walkable area, or a scenario.
    pub geometry: Option<String>,
    /// The floor that is replayed, where there are several.
    pub floor: Option<String>,
    /// In s. Of a recording, only those who appear in this time are simulated. For a curve, it is when speeds are measured.
    pub during: Option<[f64; 2]>,
    /// The share of a recording's people, the latest, who are kept aside for validation. The default is 0.3.
    #[schemars(range(min = 0, max = 0.9))]
    pub kept_aside: Option<f64>,
    /// What is compared between a recording and its replay. The default is "trajectories".
    pub objective: Option<Objective>,
    /// How it is replayed. The default is "together".
    pub replay: Option<ReplayKind>,
    /// Where the free speeds in a replay come from. The default is "recorded".
    pub free_speeds: Option<FreeSpeeds>,
    /// The two lines between which people are timed, each as `[x1, y1, x2, y2]`. The default is 4 m apart across the main direction.
    pub lines: Option<[[f64; 4]; 2]>,
    /// Where the fundamental diagram is measured. The default is between those default lines.
    pub area: Option<Area>,
    /// The p of the smoothing spline. 1 leaves the tracks as they are, and the default is 0.98.
    #[schemars(range(min = 0.01, max = 1))]
    pub smoothing: Option<f64>,
    /// Of the kernel for walking times, in s. The default is 0.09.
    #[schemars(range(min = 0.02, max = 100))]
    pub bandwidth: Option<f64>,
    /// Speed against density.
    pub curve: Option<CurveSource>,
    /// Of the endless corridor in which a curve is simulated, in m. The default is 4.
    #[schemars(range(min = 0.4, max = 100))]
    pub width: Option<f64>,
    /// Its length, in m. The default is 20.
    #[schemars(range(min = 6, max = 1000))]
    pub length: Option<f64>,
    /// Whether half of the people walk the other way.
    pub two_way: Option<bool>,
    /// A scenario, or its file relative to the study. Its `model` is replaced.
    pub scenario: Option<ScenarioSource>,
    /// Values that override the scenario's, by their paths.
    pub set: Option<Map<String, Value>>,
    /// What was measured, by the paths of a run's summary, such as "egress_time" or "lines.door.flow_10_90".
    pub measured: Option<BTreeMap<String, f64>>,
    /// The error that counts as a misfit of 1. The default is 0.05 m/s for a curve, and 5% of a measured figure.
    #[schemars(range(min = 1e-6))]
    pub tolerance: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    #[default]
    Calibration,
    Validation,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum LengthUnit {
    M,
    Cm,
    Mm,
    Ft,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    Trajectories,
    TrajectoriesWithOverlap,
    WalkingTimes,
    FundamentalDiagram,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ReplayKind {
    /// All people are simulated at once.
    Together,
    /// One at a time, among the others as they were recorded.
    Alone,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum FreeSpeeds {
    /// The 90th percentile of each person's recorded speeds.
    Recorded,
    /// Drawn from the model's preset.
    Model,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Area {
    /// `[xmin, ymin, xmax, ymax]`.
    Rect([f64; 4]),
    Wkt(String),
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum CurveSource {
    /// Rows of `[density, speed]`.
    Points(Vec<[f64; 2]>),
    /// "weidmann", or a CSV file with the columns density and speed.
    Named(String),
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum ScenarioSource {
    File(String),
    Whole(Map<String, Value>),
}

/// The name that a file has for one of these.
pub fn name_of(choice: impl Serialize) -> String {
    serde_json::json!(choice).as_str().unwrap_or_default().into()
}

impl StudyFile {
    /// For the folder of results, without the keys that were left out.
    pub(super) fn stored(&self) -> Value {
        let mut whole = serde_json::json!(self);
        let items = whole["data"].as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut);
        items.for_each(|item| item.retain(|_, value| !value.is_null()));
        whole
    }
}

impl Objective {
    pub fn measure(self) -> Measure {
        match self {
            Self::Trajectories => Measure::Trajectories,
            Self::TrajectoriesWithOverlap => Measure::TrajectoriesWithOverlap,
            Self::WalkingTimes => Measure::WalkingTimes,
            Self::FundamentalDiagram => Measure::Diagram,
        }
    }
}
