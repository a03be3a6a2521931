//! The command line, from which the help is made.

use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Parser, Subcommand};

const AFTER_HELP: &str = "\
To begin:
  passus new office --out office.json
  passus run office.json

Exit codes: 0 done; 1 failed; 2 bad input or usage; 3 people were stuck; 130 interrupted.";

/// Simulate crowds on foot.
#[derive(Parser)]
#[command(name = "passus", version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON value on standard output, and nothing else
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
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
        #[arg(default_value = passus::templates()[0].name, value_parser = template_names(), ignore_case = true)]
        template: String,
        /// Write it to this new file instead
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Print the JSON Schema of scenario files, for editors and other programs
    #[command(after_help = "Example:\n  passus schema > passus.schema.json")]
    Schema,
    /// Write a run's trajectories as CSV, with the columns id,t,x,y,floor
    #[command(after_help = "Example:\n  passus convert runs/office office.csv --fps 10")]
    Convert {
        /// A run folder, or its trajectories.parquet
        trajectories: PathBuf,
        /// The CSV file to write
        out: PathBuf,
        /// Write this many evenly timed frames a second, instead of the footfalls
        #[arg(long, value_name = "N")]
        fps: Option<f64>,
    },
}

#[derive(Args)]
pub struct ScenarioArguments {
    /// A scenario file, or a run folder
    pub scenario: PathBuf,
    /// Use this seed instead of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use this type of model instead of the scenario's
    #[arg(long, value_name = "TYPE")]
    pub model: Option<String>,
    /// Override a value of the scenario, as in sources.0.count=90; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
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
    /// Write no trajectories, and so no replay
    #[arg(long)]
    pub no_trajectories: bool,
    /// Write no report
    #[arg(long)]
    pub no_report: bool,
}

fn template_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        passus::templates().iter().map(|template| PossibleValue::new(template.name).help(template.description)),
    )
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (path, value) =
        text.split_once('=').filter(|(path, _)| !path.trim().is_empty()).ok_or("write it like sources.0.count=90")?;
    Ok((path.trim().replace('[', ".").replace(']', ""), value.trim().into()))
}
