//! The figures of a run, as `summary.json` holds them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;
use serde_json::Value;

/// The result of a run. Times are in seconds and lengths in metres. It displays in plain words.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of passus.
    pub passus: String,
    /// The scenario's title.
    pub name: String,
    /// The scenario's seed.
    pub seed: u64,
    /// How the run ended.
    pub status: Status,
    /// People who have appeared.
    pub spawned: u64,
    /// People who have reached their last target and left.
    pub arrived: u64,
    /// People whom a program that steered the run took out of it.
    #[serde(skip_serializing_if = "is_zero")]
    pub removed: u64,
    /// People who were still there at the end.
    pub remaining: u64,
    /// People whom their source had not yet released, or never did because of an alarm.
    pub not_spawned: u64,
    /// Those of the remaining who were stuck.
    pub stuck: Vec<Stuck>,
    /// When the run ended.
    pub end_time: f64,
    /// When the last person arrived. None unless everybody did.
    pub egress_time: Option<f64>,
    /// What became of the injured, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub helping: Option<Helping>,
    /// Footfalls, including those on the spot.
    pub steps: u64,
    /// The time that people spent in the run, summed over all of them.
    pub agent_seconds: f64,
    /// They are listed by their ids.
    pub targets: BTreeMap<String, TargetSummary>,
    /// Stairs, doors, lifts, vehicles and all other facilities, by id.
    pub facilities: BTreeMap<String, FacilitySummary>,
    /// They are listed by their ids.
    pub lines: BTreeMap<String, LineSummary>,
    /// They are listed by their ids.
    pub areas: BTreeMap<String, AreaSummary>,
    /// They are listed by their ids.
    pub travel_times: BTreeMap<String, TravelSummary>,
    /// What is doubtful about the scenario.
    pub warnings: Vec<String>,
    /// The only part that differs between two runs of the same scenario.
    pub timing: Timing,
    /// Where the folder's earlier run was moved, as an interrupted run does not replace a whole one.
    #[serde(skip)]
    pub earlier_run: Option<PathBuf>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Everybody arrived.
    Finished,
    /// The scenario's duration was over.
    DurationReached,
    /// People were stuck.
    Stuck,
    /// It was stopped from outside, and its results are partial.
    Interrupted,
}

/// Somebody who could not go on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stuck {
    /// Their id in the trajectories.
    pub id: u32,
    /// The floor's id.
    pub floor: String,
    /// In the plan's coordinates.
    pub x: f64,
    /// In the plan's coordinates.
    pub y: f64,
    /// When they were last seen to make progress.
    pub since: f64,
    /// Whether no way leads to their destination any more, as events have cut them off or the last vehicle has left.
    pub trapped: bool,
    /// Whether they are injured or were sought, and nobody came for them.
    pub left_behind: bool,
}

/// The help that injured people got.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Helping {
    /// How many people the sources hold who cannot walk alone.
    pub injured: u64,
    /// Those of them whom somebody came to.
    pub helped: u64,
    /// When the last person arrived, even if others were left behind.
    pub last_arrival: Option<f64>,
}

/// The use of a target.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TargetSummary {
    /// People who left through it.
    pub arrived: u64,
    /// How often somebody reached it, on their way or at its end.
    pub visits: u64,
    /// How much longer they took than alone, since their previous target or facility. None without visits.
    pub mean_wait: Option<f64>,
    /// The longest of these waits.
    pub max_wait: Option<f64>,
}

/// The use of a facility.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FacilitySummary {
    /// Such as "stair", "door" or "service point".
    pub kind: String,
    /// How often somebody got through it, or boarded. Flights in a row count once.
    pub people: u64,
    /// Those of them who left the run there.
    pub arrived: u64,
    /// When the first was through.
    pub first: Option<f64>,
    /// When the last was.
    pub last: Option<f64>,
    /// People a second, from the first to the last.
    pub flow: Option<f64>,
    /// The same without the first and the last tenth of the people.
    pub flow_10_90: Option<f64>,
    /// The most people a second that it lets through, if the scenario or a default sets that.
    pub flow_limit: Option<f64>,
    /// How much longer they took than alone, from their previous target or facility to the end of this one.
    pub mean_wait: Option<f64>,
    /// The longest of these waits.
    pub max_wait: Option<f64>,
    /// The most people who were in it at once. For a lift or a vehicle, the most places that they took.
    pub most_inside: u64,
    /// Each vehicle that left, and each stop of a lift at which somebody got in or out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub departures: Vec<Departure>,
}

/// A vehicle or a lift leaves a stop.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Departure {
    /// When its doors had closed.
    pub time: f64,
    /// People who got out there.
    pub alighted: u32,
    /// People who got in.
    pub boarded: u32,
    /// People who were waiting for it, and did not get in.
    pub left_behind: u32,
    /// How those who got out of a vehicle passed its doors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alighting: Option<Exchange>,
    /// The same for those who got in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub boarding: Option<Exchange>,
}

/// The people who passed a vehicle's doors in one direction. Flows are in people a second, through all its doors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exchange {
    /// The time from the doors' opening until 95% of them were through. Those who were left behind do not count.
    pub time_95: f64,
    /// From a quarter of them to three quarters.
    pub flow_25_75: Option<f64>,
    /// That over the width of all doors.
    pub specific_flow: Option<f64>,
    /// For each tenth of them. Empty, as the other flows are None, for fewer than twenty.
    pub flow_by_decile: Vec<Option<f64>>,
}

/// The count at a measurement line.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LineSummary {
    /// Each person's first crossing, in either direction.
    pub crossings: u64,
    /// The time of the first.
    pub first: Option<f64>,
    /// The time of the last.
    pub last: Option<f64>,
    /// People a second, from the first to the last.
    pub flow: Option<f64>,
    /// The same without the first and the last tenth of the people.
    pub flow_10_90: Option<f64>,
    /// The width that was given, or the length of the line's stretches between walls through which somebody came.
    pub width: f64,
    /// `flow` over `width`.
    pub specific_flow: Option<f64>,
    /// As seen from the line's first point, looking at its second.
    pub left_to_right: DirectionSummary,
    /// The other direction.
    pub right_to_left: DirectionSummary,
    /// The mean of Seitz's queue measure, where frames were measured and somebody crossed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queue_measure: Option<f64>,
    /// The mean magnitude of Seitz's lane measure, where frames were measured and people crossed both ways.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lane_measure: Option<f64>,
}

/// The figures of a [`LineSummary`] for those whose first crossing went one way.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DirectionSummary {
    /// How many they are.
    pub crossings: u64,
    /// The time of the first.
    pub first: Option<f64>,
    /// The time of the last.
    pub last: Option<f64>,
    /// People a second, from the first to the last.
    pub flow: Option<f64>,
    /// The same without the first and the last tenth of the people.
    pub flow_10_90: Option<f64>,
    /// `flow` over the line's whole width.
    pub specific_flow: Option<f64>,
}

/// The times from one line to another.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TravelSummary {
    /// The passages from the first line to the second. Somebody who passes twice counts twice.
    pub people: u64,
    /// None if there was nobody, as are the others.
    pub mean: Option<f64>,
    /// The shortest.
    pub min: Option<f64>,
    /// The median.
    pub median: Option<f64>,
    /// The longest.
    pub max: Option<f64>,
}

/// The means in a measurement area.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AreaSummary {
    /// People per m². None if the run ended before the measuring began.
    pub density: Option<f64>,
    /// In m/s. None if nobody was there.
    pub speed: Option<f64>,
    /// Only where frames were measured. In JSON, its figures stand beside the others.
    #[serde(flatten)]
    pub by_frames: Option<AreaByFrames>,
}

/// The means in an area that need frames. The Voronoi figures also need walls or a cut-off.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AreaByFrames {
    /// People per m², with everybody spread over their Voronoi cell.
    pub voronoi_density: Option<f64>,
    /// The people inside over the sum of their cells, in the frames in which there were any.
    pub cell_density: Option<f64>,
    /// People per m², with everybody spread as a Gaussian bell.
    pub gaussian_density: Option<f64>,
    /// In m/s, with each point of the area taking the speed of the cell that it is in.
    pub voronoi_speed: Option<f64>,
    /// The mean of each frame's mean speed, where an empty frame counts as 0.
    pub speed_by_frame: Option<f64>,
}

/// Time on the wall clock.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// Checking the scenario, solving its fields and placing its people.
    pub setup_s: f64,
    /// Simulating, measuring and writing the trajectories.
    pub loop_s: f64,
}

/// A summary's figures by their paths, such as `lines.door.flow`.
pub fn figures_by_path(summary: &Summary) -> BTreeMap<String, Option<f64>> {
    fn collect(path: &str, value: &Value, figures: &mut BTreeMap<String, Option<f64>>) {
        match value {
            Value::Object(members) => {
                members.iter().for_each(|(key, own)| collect(&format!("{path}.{key}"), own, figures))
            }
            Value::Number(_) | Value::Null => drop(figures.insert(path[1..].into(), value.as_f64())),
            _ => {}
        }
    }
    let mut figures = BTreeMap::new();
    collect("", &serde_json::json!(summary), &mut figures);
    figures.retain(|path, _| path != "seed" && !path.starts_with("timing."));
    figures
}
