//! The flags of the commands that read trajectories.

use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
pub enum Unit {
    M,
    Cm,
    Mm,
    Ft,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Tables {
    Csv,
    Json,
}

#[derive(Args)]
pub struct InputArguments {
    /// A run folder, or a file: Parquet, CSV, PeTrack or Jülich text, Jülich HDF5, JuPedSim, Vadere, Pathfinder, crowd:it, Viswalk or SUMO
    #[arg(id = "input", value_name = "TRAJECTORIES")]
    pub trajectories: PathBuf,
    /// The unit of the file's positions, where it states none; all flags are in metres
    #[arg(long, ignore_case = true)]
    pub unit: Option<Unit>,
    /// A WKT file of the walkable area, crowd:it's .floor file, or a scenario [default: that of the run or in the file]
    #[arg(long, value_name = "FILE")]
    pub geometry: Option<PathBuf>,
    /// Of several floors, the one to put lines, areas and WKT on, to draw or to write
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub floor: Option<String>,
}

#[derive(Args)]
pub struct ConvertArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// The file to write: .csv, .txt (PeTrack) or .traj (Vadere), perhaps with .gz; .parquet; .sqlite (JuPedSim); .geojson
    pub out: PathBuf,
    /// Write this many evenly timed frames a second; also the rate of a file that states none
    #[arg(long, value_name = "N")]
    pub fps: Option<f64>,
    /// The rate of a file that states none, if it differs from --fps
    #[arg(long, value_name = "N")]
    pub input_fps: Option<f64>,
    /// Move each track onto its cubic smoothing spline; a P of 1 changes nothing [default P: 0.98]
    #[arg(long, value_name = "P", num_args = 0..=1, default_missing_value = "0.98", value_parser = smoothing)]
    pub smooth: Option<f64>,
}

#[derive(Args)]
pub struct InstrumentArguments {
    /// The file's frames a second, where it states none; a file with times is sampled at this rate
    #[arg(long, value_name = "N")]
    pub fps: Option<f64>,
    /// A line to count at; may be repeated [default: the scenario's lines and areas]
    #[arg(long, value_name = "X1,Y1,X2,Y2", value_parser = four_numbers, allow_hyphen_values = true)]
    pub line: Vec<[f64; 4]>,
    /// An area to measure in, as WKT or as XMIN,YMIN,XMAX,YMAX; may be repeated
    #[arg(long, value_name = "WKT", value_parser = area, allow_hyphen_values = true)]
    pub area: Vec<String>,
    /// Keep to these frames, both included; lines always count throughout
    #[arg(long, value_name = "A:B", value_parser = range::<i64>, allow_hyphen_values = true)]
    pub frames: Option<[i64; 2]>,
    /// The same in seconds
    #[arg(long, value_name = "FROM:TO", value_parser = range::<f64>, allow_hyphen_values = true, conflicts_with = "frames")]
    pub during: Option<[f64; 2]>,
    /// Take speeds from K frames before to K frames after [default: 5, or what suits the rate]
    #[arg(long, value_name = "K", help_heading = "Method")]
    pub frame_step: Option<u32>,
    /// Cut Voronoi cells to this radius [default: none, and 1.5 for maps]
    #[arg(long, value_name = "METRES", help_heading = "Method")]
    pub voronoi_cutoff: Option<f64>,
    /// The standard deviation of a person in the Gaussian density [default: 0.7]
    #[arg(long, value_name = "METRES", help_heading = "Method")]
    pub gaussian_sigma: Option<f64>,
    /// The side of the maps' cells [default: 0.2, or more on a large floor]
    #[arg(long, value_name = "METRES", help_heading = "Method")]
    pub cell_size: Option<f64>,
    /// People are congested from this many per m² on [default: 2]
    #[arg(long, value_name = "DENSITY", help_heading = "Method")]
    pub jam_density: Option<f64>,
    /// People are congested up to this many m/s [default: 0.5]
    #[arg(long, value_name = "SPEED", help_heading = "Method")]
    pub jam_speed: Option<f64>,
}

#[derive(Args)]
pub struct MeasureArguments {
    #[command(flatten)]
    pub input: InputArguments,
    #[command(flatten)]
    pub instruments: InstrumentArguments,
    /// Time people between two lines, by their ids; may be repeated [default: from each --line to the next, and back]
    #[arg(long, value_name = "FROM,TO", value_parser = two_ids)]
    pub travel: Vec<[String; 2]>,
    /// Write the report and the tables to this folder; an earlier measurement there is replaced
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    pub out: Option<PathBuf>,
    /// The format of the tables [default: csv]
    #[arg(long, value_name = "FORMAT", ignore_case = true, requires = "out", help_heading = "Output")]
    pub tables: Option<Tables>,
    /// Also write a row for each person and frame, and one for each step
    #[arg(long, requires = "out", help_heading = "Output")]
    pub individuals: bool,
    /// The length of the intervals in the table of flows
    #[arg(long, value_name = "SECONDS", requires = "out", help_heading = "Output")]
    pub interval: Option<f64>,
}

#[derive(Args)]
pub struct RenderArguments {
    #[command(flatten)]
    pub input: InputArguments,
    /// The file to write: .png or .svg for a picture, .gif or .mp4 (needs ffmpeg) for a video
    pub out: PathBuf,
    /// Show the people at this time [default: a busy moment]
    #[arg(long, value_name = "SECONDS", group = "view", allow_negative_numbers = true)]
    pub at: Option<f64>,
    /// Show everybody's path
    #[arg(long, group = "view")]
    pub trajectories: bool,
    /// Show a map
    #[arg(long, value_name = "KIND", group = "view", value_parser = PossibleValuesParser::new(passus_results::Render::maps()), ignore_case = true)]
    pub map: Option<String>,
    /// The value that the map's scale reaches, to give two maps the same [default: the highest]
    #[arg(long, value_name = "VALUE", requires = "map")]
    pub scale_top: Option<f64>,
    /// Show the fundamental diagram of the areas
    #[arg(long, group = "view")]
    pub diagram: bool,
    /// The width in pixels [default: 1600 for PNG, 960 for video]
    #[arg(long, value_name = "N")]
    pub width: Option<u32>,
    /// How many times faster than life a video is [default: so that it lasts at most 30 s]
    #[arg(long, value_name = "N")]
    pub speed: Option<f64>,
    #[command(flatten)]
    pub instruments: InstrumentArguments,
}

fn split<T: FromStr, const N: usize>(text: &str, separator: char) -> Option<[T; N]> {
    text.split(separator).map(|part| part.trim().parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The value may be left out, so a file that follows the flag is taken for it.
fn smoothing(text: &str) -> Result<f64, &'static str> {
    text.parse().map_err(|_| {
        "the word after --smooth is taken as its number P, such as 0.98; put --smooth after the files, or write --smooth=0.98"
    })
}

fn four_numbers(text: &str) -> Result<[f64; 4], &'static str> {
    split(text, ',').ok_or("give four numbers with decimal points, like -1.5,0,1.5,0")
}

fn area(text: &str) -> Result<String, &'static str> {
    if text.contains('(') {
        return Ok(text.into());
    }
    let [x0, y0, x1, y1] =
        four_numbers(text).map_err(|_| "write it like 'POLYGON ((0 0, 2 0, 2 1, 0 0))' or like 0,0,2,1")?;
    Ok(format!("POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"))
}

pub fn range<T: FromStr>(text: &str) -> Result<[T; 2], &'static str> {
    split(text, ':').ok_or("give both ends, like 100:500")
}

fn two_ids(text: &str) -> Result<[String; 2], &'static str> {
    split(text, ',').ok_or("give the ids of two lines, like 1,2")
}
