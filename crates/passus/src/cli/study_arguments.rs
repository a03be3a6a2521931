//! The flags of the commands that make many runs.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use passus_study::Precision;

use super::scenario_arguments::{ScenarioArguments, setting};

#[derive(Args)]
pub struct EnsembleArguments {
    #[command(flatten)]
    pub input: ScenarioArguments,
    /// The number of seeds for each case; with --precision, the most [default: 100, or 2000]
    #[arg(long, value_name = "N")]
    pub runs: Option<NonZero<usize>>,
    /// Make a case of each value, as in sources.0.count=50,100,150; several give all combinations
    #[arg(long, value_name = "PATH=A,B,C", value_parser = setting)]
    pub vary: Vec<(String, String)>,
    /// Draw this value anew for each run, and give its Sobol indices; may be repeated
    #[arg(long, value_name = "PATH=MIN:MAX|A,B,C", value_parser = setting)]
    pub uncertain: Vec<(String, String)>,
    /// Run this scenario too, on the same seeds and values, and give the difference
    #[arg(long, value_name = "SCENARIO")]
    pub against: Option<PathBuf>,
    /// Stop once the mean and the 95th percentile are known this well, as in 2% or 1.5
    #[arg(long, value_name = "MARGIN", value_parser = precision)]
    pub precision: Option<Precision>,
    /// The figure of a run's summary that the ensemble is about, as in lines.door.flow
    #[arg(long, value_name = "PATH", default_value = "egress_time")]
    pub figure: String,
    /// Make no maps of jams, which saves time
    #[arg(long)]
    pub no_maps: bool,
    /// The folder for the results; the runs that it holds are not made again [default: runs/NAME-ensemble]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Make at most this many runs at once, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZero<usize>>,
}

#[derive(Args)]
pub struct StudyArguments {
    /// A study file (.json), or any number of trajectory files and run folders
    #[arg(value_name = "STUDY | RECORDINGS")]
    pub inputs: Vec<PathBuf>,
    /// How values are searched for: nelder-mead or evolution, or to calibrate social force also regression [default: nelder-mead]
    #[arg(long)]
    pub method: Option<String>,
    /// Try at most this many sets of values in a search [default: by the number of parameters]
    #[arg(long, value_name = "N")]
    pub evaluations: Option<u32>,
    /// Try each on this many seeds [default: 1]
    #[arg(long, value_name = "N")]
    pub seeds: Option<u32>,
    /// Use this seed instead of the study's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Override a value of the study, as in model.time_step=0.05 or data.0.kept_aside=0.5; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// The folder for the results; an earlier one of this kind is replaced [default: in runs/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Use at most this many threads, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZero<usize>>,
    /// A WKT file of the walkable area, or a scenario
    #[arg(long, value_name = "FILE", help_heading = FOR_RECORDINGS)]
    pub geometry: Vec<String>,
    /// The frames a second of a file that states none
    #[arg(long, value_name = "N", help_heading = FOR_RECORDINGS)]
    pub fps: Vec<f64>,
    /// The unit of a file that states none: m, cm, mm or ft
    #[arg(long, help_heading = FOR_RECORDINGS)]
    pub unit: Vec<String>,
    /// The floor to replay, where there are several
    #[arg(long, value_name = "ID", allow_negative_numbers = true, help_heading = FOR_RECORDINGS)]
    pub floor: Vec<String>,
    /// Simulate all people together, or each alone among the recorded others [default: together]
    #[arg(long, value_name = "together|alone", help_heading = FOR_RECORDINGS)]
    pub replay: Vec<String>,
}

const FOR_RECORDINGS: &str = "For recordings, once for all or once for each";

#[derive(Args)]
pub struct CalibrateArguments {
    /// Fit to speed against density: a CSV file, or "weidmann"; may be repeated
    #[arg(long, value_name = "FILE")]
    pub curve: Vec<String>,
    /// Fit to figures that were measured where this scenario takes place
    #[arg(long, value_name = "FILE", requires = "measured")]
    pub scenario: Option<String>,
    /// One of them, by its path in a run's summary, as in egress_time=95 or lines.door.flow=1.9; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = measured, requires = "scenario")]
    pub measured: Vec<(String, f64)>,
    /// The type of model [default: optimal-steps]
    #[arg(long, value_name = "TYPE")]
    pub model: Option<String>,
    /// The preset or preset file to start from [default: standard]
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// A parameter to fit, as in personal_strength or personal_strength=10:60; may be repeated [default: the model's main ones]
    #[arg(long, value_name = "KEY[=MIN:MAX]", value_parser = bounded, value_delimiter = ',')]
    pub fit: Vec<(String, Vec<f64>)>,
    #[command(flatten)]
    pub study: StudyArguments,
    /// What is compared: trajectories, trajectories-with-overlap, walking-times or fundamental-diagram [default: trajectories]
    #[arg(long, help_heading = FOR_RECORDINGS)]
    pub objective: Vec<String>,
}

#[derive(Args)]
pub struct CompareArguments {
    /// A model to compare, as in orca or social-force:seer-c; may be repeated [default: Seer's seven]
    #[arg(long, value_name = "TYPE[:PRESET]", value_delimiter = ',')]
    pub model: Vec<String>,
    #[command(flatten)]
    pub study: StudyArguments,
}

fn measured(text: &str) -> Result<(String, f64), &'static str> {
    let found = text.rsplit_once('=').and_then(|(path, value)| Some((path.trim().into(), finite(value)?)));
    found.ok_or("write it like egress_time=95.5")
}

fn precision(text: &str) -> Result<Precision, &'static str> {
    let found = match text.trim().strip_suffix('%') {
        Some(percent) => finite(percent).map(|percent| Precision::Relative(percent / 100.0)),
        None => finite(text.trim().trim_end_matches('s')).map(Precision::Absolute),
    };
    found.ok_or("write it like 2%, or like 1.5 in the figure's unit")
}

/// The values of a list, in which commas within brackets or quotes part nothing.
pub fn listed(text: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0, false, false);
    let is_separator = |character: char| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        depth += i32::from(!is_quoted) * (i32::from("[{(".contains(character)) - i32::from("]})".contains(character)));
        character == ',' && depth == 0 && !is_quoted
    };
    text.split(is_separator).map(str::trim).filter(|value| !value.is_empty()).collect()
}

pub fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

fn bounded(text: &str) -> Result<(String, Vec<f64>), &'static str> {
    let (key, bounds) = text.split_once('=').map_or((text, None), |(key, bounds)| (key, Some(bounds)));
    let bounds = bounds.map_or(Some(Vec::new()), |bounds| bounds.split(':').map(finite).collect());
    let key = key.trim().trim_start_matches("model.");
    bounds
        .filter(|_| !key.is_empty() && !key.contains('.'))
        .map(|bounds| (key.into(), bounds))
        .ok_or("write it like personal_strength=10:60")
}
