//! `passus serve`, which waits for its modules and then runs.

use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use passus_files::Error;
use serde_json::{Value, json};

use super::progress::{Watcher, is_interrupted};
use super::reply::{Exit, Reply, reply_to_run, tell};
use super::scenario_arguments::{ScenarioArguments, default_out, open};
use super::study_arguments::finite;
use crate::serve::{News, Serve, Served};

#[derive(Args)]
pub struct ServeArguments {
    #[command(flatten)]
    input: ScenarioArguments,
    /// Begin once this many modules are there, and that of each model of the type "external"
    #[arg(long, value_name = "N", default_value = "1")]
    modules: NonZero<usize>,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Give modules their turn this often, in simulated time [default: after each of the model's intervals]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    step: Option<f64>,
    /// End the run if a module takes longer than this to answer
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: f64,
    /// The run folder; an earlier run there is replaced [default: runs/ and the scenario file's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Use at most this many threads, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    finite(text).filter(|seconds| (0.001..=1e6).contains(seconds)).ok_or("give from 0.001 to 1000000 seconds")
}

pub fn serve(arguments: ServeArguments, as_json: bool) -> Result<Reply, Error> {
    let ServeArguments { input, modules, port, step, timeout, out, threads } = arguments;
    let (scenario, out) = (open(&input.scenario, &input)?, out.unwrap_or_else(|| default_out(&input.scenario, "")));
    let (port, modules, timeout) = (port.unwrap_or(0), modules.get(), Duration::from_secs_f64(timeout));
    let serve = Serve { scenario: &scenario, out: &out, port, modules, timeout, step, threads, is_interrupted };
    let has_spoken = std::cell::Cell::new(false);
    let announce = |news: News| match news {
        News::Listening(url) => {
            let line = if as_json { json!({"url": url}).to_string() } else { format!("Waiting for modules at {url}") };
            has_spoken.set(writeln!(std::io::stdout(), "{line}").is_ok());
        }
        News::Registered(name) => tell(format!("The module {name:?} is there.")),
        News::Refused(reason) => tell(format!("warning: {reason}")),
    };
    let mut watcher = Watcher::in_lines();
    let reply = match serve.execute(announce, move |progress| watcher.watch(progress)) {
        Err(error) => error.into(),
        Ok(None) => Reply { exit: Exit::Interrupted, text: String::new(), json: Value::Null },
        Ok(Some(Served { mut summary, fault: Some(fault), .. })) => {
            summary.warnings.remove(0);
            let reply = Reply { exit: Exit::Failed, ..reply_to_run(&summary, &out, true) };
            tell(format!("error: {fault}\n  help: mend the module; the results up to then are in {}", out.display()));
            reply
        }
        Ok(Some(Served { summary, was_shut_down, .. })) => {
            let reply = reply_to_run(&summary, &out, true);
            Reply {
                exit: if was_shut_down && matches!(reply.exit, Exit::Interrupted) { Exit::Done } else { reply.exit },
                ..reply
            }
        }
    };
    // The address was the one JSON value.
    Ok(if as_json && has_spoken.get() { Reply { text: String::new(), json: Value::Null, ..reply } } else { reply })
}
