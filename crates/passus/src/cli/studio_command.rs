//! `passus studio`, which serves until it is interrupted.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use clap::Args;
use passus_files::Error;
use passus_studio::Studio;
use serde_json::json;

use super::reply::{Exit, tell};

#[derive(Args)]
pub struct StudioArguments {
    /// The project's folder; the studio reads and writes nothing outside it
    #[arg(default_value = ".")]
    folder: PathBuf,
    /// The port on 127.0.0.1 [default: 7277, or any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and start no browser
    #[arg(long)]
    no_open: bool,
}

fn open_browser(url: &str) -> std::io::Result<()> {
    let program = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let mut browser =
        Command::new(program).arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    std::thread::spawn(move || browser.wait());
    Ok(())
}

pub fn studio(StudioArguments { folder, port, no_open }: StudioArguments, as_json: bool) -> Result<Exit, Error> {
    let studio = port.into_iter().fold(Studio::new(folder), Studio::port).open()?;
    let (interrupt, interrupted) = std::sync::mpsc::channel();
    let (url, _stays_open) = (studio.url(), interrupt.clone());
    super::signals::on_interruption(move || _ = interrupt.send(()));
    let line = if as_json { json!({"url": url}).to_string() } else { format!("The studio is at {url}") };
    let _ = writeln!(std::io::stdout(), "{line}");
    if !no_open && open_browser(url).is_err() {
        tell("No browser could be started, so open that address yourself.");
    }
    tell("Press Ctrl-C to stop.");
    let _ = interrupted.recv();
    tell("\nStopping, and saving any runs so far. Press Ctrl-C again to drop them.");
    Ok(Exit::Interrupted)
}
