//! The kinds of folders that passus writes, and their files.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use serde_json::Value;

pub const SCENARIO: &str = "scenario.json";
pub const TRAJECTORIES: &str = "trajectories.parquet";
pub const SUMMARY: &str = "summary.json";
pub const REPORT: &str = "report.html";
pub const MEASUREMENT: &str = "measurements.json";
pub const CHECKS: &str = "checks.json";
pub const ASSIGNMENT: &str = "assignment.json";
pub const LEARNING: &str = "learning.json";
/// The scenarios with an assignment's final plans, for each goal and each change that was tried.
pub const PLANNED: [&str; 5] = ["nash.json", "system.json", "change-1.json", "change-2.json", "change-3.json"];
pub const ENSEMBLE: &str = "ensemble.json";
pub const JOURNAL: &str = "runs.jsonl";
pub const CALIBRATION: &str = "calibration.json";
pub const COMPARISON: &str = "comparison.json";
pub const STUDY: &str = "study.json";
pub const PRESET: &str = "preset.json";
pub const TRACKING: &str = "tracking.json";
pub const TRACKS: &str = "trajectories.csv";
/// A measurement's folder inside a run's.
pub const MEASUREMENTS: &str = "measurements";
const TABLES: [&str; 13] = [
    "areas",
    "crossings",
    "distributions",
    "flows",
    "fundamental_diagram",
    "individuals",
    "lanes",
    "maps",
    "people",
    "queues",
    "steps",
    "travel_times",
    "waiting",
];

/// Sensors are numbered from 1.
pub fn sensor_picture(number: usize) -> String {
    format!("sensor-{number}.png")
}

fn signed(file: &Path) -> Option<Value> {
    let value: Value = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
    value["passus"].is_string().then_some(value)
}

/// The summary of the run in `folder`, if it holds one. A summary alone may be a user's saved output.
pub fn summary_in(folder: &Path) -> Option<Value> {
    signed(&folder.join(SCENARIO)).and_then(|_| signed(&folder.join(SUMMARY)))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Run,
    Measurement,
    Verification,
    Assignment,
    Ensemble,
    Calibration,
    Comparison,
    Tracking,
}

impl Kind {
    pub const ALL: [Self; 8] = [
        Self::Run,
        Self::Measurement,
        Self::Verification,
        Self::Assignment,
        Self::Ensemble,
        Self::Calibration,
        Self::Comparison,
        Self::Tracking,
    ];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Run => "a run",
            Self::Measurement => "a measurement",
            Self::Verification => "a verification",
            Self::Assignment => "a route assignment",
            Self::Ensemble => "an ensemble",
            Self::Calibration => "a calibration",
            Self::Comparison => "a comparison",
            Self::Tracking => "a tracking",
        }
    }

    /// The file of the results, and those of which one must be beside it.
    fn files(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Run => (SUMMARY, &[SCENARIO][..]),
            Self::Measurement => (MEASUREMENT, &["people.csv", "people.json"][..]),
            Self::Verification => (CHECKS, &[REPORT][..]),
            Self::Assignment => (ASSIGNMENT, &[LEARNING][..]),
            Self::Ensemble => (ENSEMBLE, &[JOURNAL][..]),
            Self::Calibration => (CALIBRATION, &[PRESET][..]),
            Self::Comparison => (COMPARISON, &["misfits.csv"][..]),
            Self::Tracking => (TRACKING, &[TRACKS][..]),
        }
    }

    pub(super) fn written_at(self, folder: &Path) -> Option<SystemTime> {
        folder.join(self.files().0).metadata().and_then(|about| about.modified()).ok()
    }

    /// What `--json` printed for a folder of this kind. That file alone may be a user's saved output.
    pub fn results_in(self, folder: &Path) -> Option<Value> {
        if self == Self::Run {
            return summary_in(folder);
        }
        let (results, companions) = self.files();
        signed(&folder.join(results)).filter(|_| companions.iter().any(|name| folder.join(name).exists()))
    }

    pub(super) fn is_in(self, folder: &Path) -> bool {
        self.results_in(folder).is_some()
    }

    pub(super) fn has(self, folder: &Path, name: &str) -> bool {
        // All tables of one measurement have the same format.
        let ending = if folder.join("people.csv").exists() { ".csv" } else { ".json" };
        let is_table = || name.strip_suffix(ending).is_some_and(|stem| TABLES.contains(&stem));
        let is_listed = |results: Value| {
            results["sets"].as_array().is_some_and(|sets| sets.iter().any(|set| set["preset"] == name))
        };
        match self {
            Self::Run => [SCENARIO, TRAJECTORIES, SUMMARY, REPORT, MEASUREMENTS].contains(&name),
            Self::Measurement => [MEASUREMENT, REPORT].contains(&name) || is_table(),
            Self::Verification => [CHECKS, REPORT].contains(&name),
            Self::Assignment => [ASSIGNMENT, LEARNING, SCENARIO, REPORT].contains(&name) || PLANNED.contains(&name),
            Self::Ensemble => [ENSEMBLE, JOURNAL, SCENARIO, REPORT, "runs.csv"].contains(&name),
            Self::Tracking => {
                let sensors = self.results_in(folder).and_then(|results| Some(results["sensors"].as_array()?.len()));
                [TRACKING, TRACKS, TRAJECTORIES, REPORT].contains(&name)
                    || (1..=sensors.unwrap_or(0)).any(|number| sensor_picture(number) == name)
            }
            Self::Calibration => [CALIBRATION, PRESET, STUDY, REPORT, "individuals.csv"].contains(&name),
            Self::Comparison => {
                [COMPARISON, STUDY, REPORT, "misfits.csv"].contains(&name)
                    || self.results_in(folder).is_some_and(is_listed)
            }
        }
    }
}
