//! The command line, from which the help is made.

use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::import_command::ImportArguments;
use super::scenario_arguments::{ScenarioArguments, setting};
use super::serve_command::ServeArguments;
use super::studio_command::StudioArguments;
use super::study_arguments::{CalibrateArguments, CompareArguments, EnsembleArguments};
use super::track_command::TrackArguments;
use super::trajectory_arguments::{ConvertArguments, MeasureArguments, RenderArguments};

const AFTER_HELP: &str = "\
To begin:
  passus studio my-project
or:
  passus new office --out office.json
  passus run office.json

Exit codes: 0 done; 1 failed; 2 bad input or usage; 3 people were stuck; 130 interrupted.";

/// Simulate crowds on foot, and measure real and simulated ones alike.
#[derive(Parser)]
#[command(name = "passus", bin_name = "passus", version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON value on standard output, and nothing else
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Draw, run, watch and compare in the browser
    #[command(after_help = "Example:\n  passus studio my-project")]
    Studio(StudioArguments),
    /// Simulate a scenario, and write its trajectories, summary and report
    #[command(after_help = "Example:\n  passus run office.json --seed 2 --set sources.0.count=90 --out runs/fuller")]
    Run(RunArguments),
    /// List every problem of a scenario, without running it
    #[command(after_help = "Example:\n  passus check office.json")]
    Check(ScenarioArguments),
    /// Print a scenario to start from
    #[command(after_help = "Example:\n  passus new office --out office.json")]
    New {
        /// Which one
        #[arg(default_value = passus_run::templates()[0].name, value_parser = template_names(), ignore_case = true)]
        template: String,
        /// Write it to this new file instead
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Make a scenario from a DXF, GeoJSON or WKT plan, or from one of Vadere or JuPedSim
    #[command(
        after_help = "Examples:\n  passus import hall.dxf --out hall.json\n  passus import hall.dxf --list-layers\n  passus import ground.dxf first.dxf --unit mm --layer 'A-WALL*=walls' --out school.json\n  passus import corridor.scenario --out corridor.json"
    )]
    Import(ImportArguments),
    /// Print the JSON Schema of scenario files, for editors and other programs
    #[command(after_help = "Example:\n  passus schema > passus.schema.json")]
    Schema {
        /// Print that of the study files of calibrate and compare instead
        #[arg(long)]
        study: bool,
        /// Print that of the rig files of track instead
        #[arg(long, conflicts_with = "study")]
        rig: bool,
    },
    /// Write trajectories in another format
    #[command(
        after_help = "Examples:\n  passus convert runs/office office.csv\n  passus convert runs/office office.sqlite --fps 10\n  passus convert traj.txt traj.parquet --fps 16 --unit cm\n  passus convert runs/square square.geojson"
    )]
    Convert(ConvertArguments),
    /// Measure flows, densities, speeds and jams, in a run or a recording
    #[command(
        after_help = "Examples:\n  passus measure runs/office --out office-measured\n  passus measure traj.txt --fps 25 --unit cm --geometry plan.wkt --line -1,0,1,0 \\\n    --area 'POLYGON ((-1 -2, 1 -2, 1 -1, -1 -1, -1 -2))' --frames 500:1500 --out results"
    )]
    Measure(MeasureArguments),
    /// Draw a snapshot, trajectories, a map, the fundamental diagram or a video
    #[command(
        after_help = "Examples:\n  passus render runs/office office.png --at 20\n  passus render runs/office jams.svg --map congestion\n  passus render runs/office office.gif --during 10:40"
    )]
    Render(RenderArguments),
    /// Let people learn their routes from run to run, and write the plans that they end with
    #[command(
        after_help = "Examples:\n  passus assign hall.json --goal nash\n  passus assign hall.json --goal nash,system --out runs/both\n  passus run runs/both"
    )]
    Assign(AssignArguments),
    /// Run a scenario on many seeds and values, and give its figures with confidence intervals
    #[command(
        after_help = "Examples:\n  passus ensemble office.json --runs 100\n  passus ensemble office.json --precision 2%\n  passus ensemble office.json --runs 50 --vary sources.0.count=50,100,150\n  passus ensemble office.json --runs 50 --against wider-doors.json\n  passus ensemble room.json --uncertain sources.0.count=80:120 --uncertain model.mean_speed=1.1:1.5"
    )]
    Ensemble(EnsembleArguments),
    /// Fit a model's parameters to recordings, a speed-density curve or measured figures, and write a preset
    #[command(
        after_help = "Examples:\n  passus calibrate --curve speeds.csv\n  passus calibrate --scenario hall.json --measured egress_time=95 --fit mean_speed=0.8:1.6\n  passus calibrate traj.txt --geometry plan.wkt --model social-force --preset seer-c\n  passus calibrate study.json"
    )]
    Calibrate(CalibrateArguments),
    /// Fit several models to recordings by several measures, and judge each fit on people who were kept aside
    #[command(
        after_help = "Examples:\n  passus compare corridor.txt street.txt --geometry corridor.wkt --geometry street.wkt\n  passus compare traj.txt --model optimal-steps,social-force:seer-c\n  passus compare study.json"
    )]
    Compare(CompareArguments),
    /// Get trajectories from the frames of overhead depth cameras
    #[command(
        after_help = "Examples:\n  passus track rig.json --out runs/site\n  passus track rig.json --during 0:10 --set detection.min_height=0.9\n  passus track rig.json --render runs/corridor\n  passus track rig.json --truth runs/corridor"
    )]
    Track(TrackArguments),
    /// Run a scenario together with modules in other processes, which add, route, move or watch its people
    #[command(after_help = "Example:\n  passus serve hall.json --modules 2 --out runs/hall")]
    Serve(ServeArguments),
    /// Run RiMEA's tests or published experiments, and set their results beside ours
    #[command(
        after_help = "Examples:\n  passus verify rimea\n  passus verify rimea --model social-force --preset seer-b --only 12\n  passus verify papers\n  passus verify papers --only steps/lanes --out lanes"
    )]
    Verify(VerifyArguments),
    /// Print a script with which a shell completes passus's commands and flags
    #[command(after_help = "Example:\n  passus completions bash > ~/.local/share/bash-completion/completions/passus")]
    Completions {
        /// Which shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command
    #[command(after_help = "Examples:\n  passus man | man -l -\n  passus man --out ~/.local/share/man/man1")]
    Man {
        /// Write passus.1, passus-run.1 and the others to this folder
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct AssignArguments {
    #[command(flatten)]
    pub input: ScenarioArguments,
    /// What people learn towards; both give the price of anarchy, and changes that would lower it
    #[arg(long, required = true, value_delimiter = ',', ignore_case = true)]
    pub goal: Vec<GoalName>,
    /// The folder for the results; what it holds for the same scenario is kept [default: runs/NAME-assignment]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Stop after this many rounds at the latest [default: 100]
    #[arg(long, value_name = "N")]
    pub rounds: Option<NonZero<usize>>,
    /// Average the links' times over slices of this length [default: 5]
    #[arg(long, value_name = "SECONDS")]
    pub slice: Option<f64>,
    /// With both goals, try no closing or narrowing, each of which takes another assignment
    #[arg(long)]
    pub no_changes: bool,
    /// Use at most this many threads, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZero<usize>>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum GoalName {
    /// Nash's equilibrium, in which nobody has a quicker way
    Nash,
    /// The system optimum, with the least travel time of all together
    System,
}

#[derive(Args)]
pub struct VerifyArguments {
    /// Which experiments
    #[arg(ignore_case = true)]
    pub suite: Suite,
    /// For rimea, the type of model [default: optimal-steps]
    #[arg(long, value_name = "TYPE")]
    pub model: Option<String>,
    /// For rimea, its preset or preset file [default: standard]
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// For rimea, override a value of each scenario, as in model.wall_distance=0.4; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// For papers, the folder of recorded experiments that tracking is tried on; simulated crowds stand in for those it lacks [default: ../shared/experiments]
    #[arg(long, value_name = "DIR")]
    pub recordings: Option<PathBuf>,
    /// Keep to the checks whose ids begin with this, or to the RiMEA test of this number
    #[arg(long, value_name = "PREFIX")]
    pub only: Option<String>,
    /// Exit with 1 if a check fails; one that cannot be checked is no failure
    #[arg(long)]
    pub strict: bool,
    /// The folder for the page and the checks; an earlier verification there is replaced [default: runs/verify-SUITE]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Suite {
    /// The 16 tests of the RiMEA guideline
    Rimea,
    /// Those of the papers that passus implements
    Papers,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub input: ScenarioArguments,
    /// The run folder; an earlier run there is replaced [default: runs/ and the scenario file's name]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Use at most this many threads, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZero<usize>>,
    /// Write no trajectories, and so no maps and no replay
    #[arg(long)]
    pub no_trajectories: bool,
    /// Write no report
    #[arg(long)]
    pub no_report: bool,
}

fn template_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        passus_run::templates().iter().map(|template| PossibleValue::new(template.name).help(template.description)),
    )
}
