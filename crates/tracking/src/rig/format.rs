//! A rig file as it stands. The comments here become the schema's descriptions.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

fn one() -> u64 {
    1
}

/// Depth sensors above one floor, and how people are found in their frames.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RigFile {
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
    /// The floor that people walk on, as WKT or a WKT file. Heads outside it are dropped, and the trajectories carry it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub walkable: Option<String>,
    #[schemars(length(min = 1, max = 256))]
    pub sensors: Vec<SensorFile>,
    #[serde(default)]
    pub detection: DetectionSettings,
    #[serde(default)]
    pub tracking: TrackingSettings,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SensorFile {
    /// What messages call it. The default is its number, from 1.
    #[serde(default)]
    pub id: String,
    /// The folder of its 16-bit depth PNGs, or a list like TUM's depth.txt, relative to the rig file.
    pub frames: String,
    /// Frames a second, if the files' names end in frame numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 1000))]
    pub fps: Option<f64>,
    /// The unit of timestamps that are whole numbers. Those with a decimal point are in seconds by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// Seconds that are added to its timestamps, if its clock differs from the others'.
    #[serde(default)]
    #[schemars(range(min = -1e10, max = 1e10))]
    pub time_offset: f64,
    pub intrinsics: Intrinsics,
    /// The pixel value of one metre: 5000 in TUM's recordings, and 1000 for millimetres.
    #[schemars(range(min = 1, max = 100_000))]
    pub depth_scale: f64,
    /// Where it hangs and looks. Give this or `matches`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pose: Option<PoseFile>,
    /// Three or more points that are known both in the world and to the sensor, and do not lie on one line.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(max = 1000))]
    pub matches: Option<Vec<Match>>,
    /// A frame, or a folder of frames, with nobody in it. Without it the background is learned from the recording.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub background: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
}

/// A pinhole camera, in pixels. Depth is measured along its axis.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Intrinsics {
    #[schemars(range(min = 8, max = 4096))]
    pub width: usize,
    #[schemars(range(min = 8, max = 4096))]
    pub height: usize,
    /// The focal lengths.
    #[schemars(range(min = 10, max = 20_000))]
    pub fx: f64,
    #[schemars(range(min = 10, max = 20_000))]
    pub fy: f64,
    /// The principal point.
    #[schemars(range(min = 0, max = 4096))]
    pub cx: f64,
    #[schemars(range(min = 0, max = 4096))]
    pub cy: f64,
}

/// The world has z up, and the floor at z = 0. The sensor has x to the right, y down and z ahead.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PoseFile {
    /// In m.
    pub position: [f64; 3],
    /// Degrees from the world's x to the picture's x, counter-clockwise from above.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -360, max = 360))]
    pub heading: Option<f64>,
    /// Degrees from straight down towards the top of the picture.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -180, max = 180))]
    pub tilt: Option<f64>,
    /// In place of `heading` and `tilt`, the rotation from the sensor to the world as `[qx, qy, qz, qw]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quaternion: Option<[f64; 4]>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Match {
    /// In m.
    pub world: [f64; 3],
    /// In the sensor's coordinates, in m. Give this or `pixel`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub camera: Option<[f64; 3]>,
    /// The column, the row and the value of its pixel in a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pixel: Option<[f64; 3]>,
}

/// Lengths are in m.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DetectionSettings {
    /// A point counts if it is this much nearer than the background.
    #[schemars(range(min = 0.01, max = 2))]
    pub background_margin: f64,
    /// Points below this are cut off, so nobody shorter is found. 0.9 includes most children.
    #[schemars(range(min = 0.3, max = 3))]
    pub min_height: f64,
    #[schemars(range(min = 0.5, max = 3))]
    pub max_height: f64,
    /// How many points are clustered.
    #[schemars(range(min = 20, max = 5000))]
    pub sample: usize,
    /// No two sampled points of a cluster are further apart.
    #[schemars(range(min = 0.1, max = 2))]
    pub shoulder_width: f64,
    /// A point joins the nearest cluster whose centre is within this.
    #[schemars(range(min = 0.05, max = 2))]
    pub assignment_radius: f64,
    /// A cluster must show the sensor this many m².
    #[schemars(range(min = 0, max = 1))]
    pub min_area: f64,
    /// The percentile of a cluster's heights that is its head.
    #[schemars(range(min = 50, max = 100))]
    pub percentile: f64,
    /// Clusters are parted between tops that are this far apart, and dropped without one. 0 is the thesis's method alone.
    #[schemars(range(min = 0, max = 1))]
    pub head_spacing: f64,
}

impl Default for DetectionSettings {
    fn default() -> Self {
        Self {
            background_margin: 0.15,
            min_height: 1.5,
            max_height: 2.1,
            sample: 500,
            shoulder_width: 0.6,
            assignment_radius: 0.4,
            min_area: 0.006,
            percentile: 95.0,
            head_spacing: 0.2,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TrackingSettings {
    /// From how many of its latest detections a track is predicted.
    #[schemars(range(min = 1, max = 100))]
    pub history: usize,
    /// How far from that a detection may be, in m. It widens by half a metre for each second of a gap.
    #[schemars(range(min = 0.02, max = 2))]
    pub gate: f64,
    /// The longest gap that is bridged, in s.
    #[schemars(range(min = 0.01, max = 10))]
    pub max_gap: f64,
    /// Tracks of fewer seconds are dropped.
    #[schemars(range(min = 0, max = 60))]
    pub min_duration: f64,
    /// The p of the smoothing spline. 1 smooths nothing.
    #[schemars(range(min = 0.01, max = 1))]
    pub smoothing: f64,
}

impl Default for TrackingSettings {
    fn default() -> Self {
        Self { history: 5, gate: 0.25, max_gap: 0.5, min_duration: 0.3, smoothing: 0.98 }
    }
}
