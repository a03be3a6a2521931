//! The figures of a measurement, as `measurements.json` holds them.

use std::collections::BTreeMap;

use passus_run::{AreaSummary, LineSummary, TravelSummary};
use serde::Serialize;

/// The result of measuring trajectories. Times are in seconds and lengths in metres. It displays in plain words.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The version of passus.
    pub passus: String,
    /// The run's title, or the file's name.
    pub name: String,
    /// The format that the file was read as.
    pub format: String,
    /// The unit that its positions were read in.
    pub unit: String,
    /// The number of tracks.
    pub people: u64,
    /// The number of positions, without those that were left out.
    pub rows: u64,
    /// The time of the first row.
    pub first: f64,
    /// The time of the last row.
    pub last: f64,
    /// The frames a second that were measured.
    pub fps: f64,
    /// The times of the first and the last frame that were measured.
    pub during: [f64; 2],
    /// Their numbers.
    pub frames: [i64; 2],
    /// The time over which a speed is taken.
    pub speed_window: f64,
    /// They are listed by their ids.
    pub lines: BTreeMap<String, LineSummary>,
    /// They are listed by their ids.
    pub areas: BTreeMap<String, AreaSummary>,
    /// They are listed by their ids.
    pub travel_times: BTreeMap<String, TravelSummary>,
    /// They are listed by the quantity's name, and only if a folder is written, or if there are no lines and areas.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crowd: Option<BTreeMap<String, Spread>>,
    /// The worst first. Only where there is `crowd`, and most people are within the walls.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jams: Option<Vec<Jam>>,
    /// The counts behind the warnings about the rows.
    pub irregularities: Irregularities,
    /// What is irregular about the input, or doubtful about the result.
    pub warnings: Vec<String>,
}

/// How a quantity is spread over everybody's frames or steps. Percentiles are exact to 0.001.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The number of values. Without any, there are no other figures.
    pub count: u64,
    /// Their mean.
    pub mean: Option<f64>,
    /// The 5th percentile.
    pub p5: Option<f64>,
    /// The median.
    pub median: Option<f64>,
    /// The 95th percentile.
    pub p95: Option<f64>,
}

/// A place where at least four people were congested at once, for at least 3 s in all.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Jam {
    /// The floor's id.
    pub floor: String,
    /// Of the spot that was congested longest, in the plan's coordinates.
    pub x: f64,
    /// Of the same spot.
    pub y: f64,
    /// The floor that it covered at some time, in m².
    pub area: f64,
    /// When it began.
    pub first: f64,
    /// When it ended.
    pub last: f64,
    /// How long it lasted, without any pauses in between.
    pub duration: f64,
    /// The most who were congested in it at once.
    pub most_people: u32,
    /// The time that people spent in it, summed over all of them.
    pub person_seconds: f64,
}

/// Counts of what is irregular about the rows.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Irregularities {
    /// Rows that lack a value. They are left out.
    pub incomplete_rows: u64,
    /// Rows for a person and a time that an earlier row has too. They are left out.
    pub duplicate_rows: u64,
    /// Stretches of frames that a track lacks.
    pub gaps: u64,
    /// The tracks that have any.
    pub tracks_with_gaps: u64,
    /// Rows on the very point of another person's.
    pub coincident_rows: u64,
    /// Legs of more than 1 m at more than 15 m/s.
    pub jumps: u64,
    /// Rows in a wall, on one, or beyond the plan. They have no Voronoi cell.
    pub rows_outside_geometry: u64,
}
