//! `passus track`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use passus_files::Error;
use passus_run::Status;
use passus_tracking::USUAL_HEIGHTS;
use serde_json::json;

use super::progress::StudyWatcher;
use super::reply::{Exit, Reply, warn};
use super::scenario_arguments::{default_out, setting};
use super::trajectory_arguments::{InputArguments, Unit, range};
use super::trajectory_commands::trajectories;
use crate::track::{CheckedRig, Track};

const OF_TRAJECTORIES: &str = "For --truth and --render";

#[derive(Args)]
pub struct TrackArguments {
    /// The rig file, with each sensor's frames, intrinsics, depth scale and pose
    rig: PathBuf,
    /// The folder for the results; an earlier tracking there is replaced [default: runs/NAME-tracking]
    #[arg(long, value_name = "DIR", conflicts_with_all = ["poses", "render"])]
    out: Option<PathBuf>,
    /// Override a value of the rig, as in detection.min_height=0.9; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Keep to this time, in seconds
    #[arg(long, value_name = "FROM:TO", value_parser = span, allow_hyphen_values = true)]
    during: Option<[f64; 2]>,
    /// Draw each sensor's frame at this time [default: the one with the most people]
    #[arg(long, value_name = "SECONDS", conflicts_with_all = ["poses", "render"])]
    at: Option<f64>,
    /// Only print the sensors' poses and the residuals of their matches
    #[arg(long, group = "extra")]
    poses: bool,
    /// Evaluate against these true trajectories
    #[arg(long, value_name = "TRAJECTORIES", groups = ["extra", "given"])]
    truth: Option<PathBuf>,
    /// Do not track, but write the frames that the sensors would record of these trajectories
    #[arg(long, value_name = "TRAJECTORIES", groups = ["extra", "given"])]
    render: Option<PathBuf>,
    /// The heights of the people who are rendered [default: 1.52:1.96]
    #[arg(long, value_name = "MIN:MAX", value_parser = heights, requires = "render")]
    heights: Option<[f64; 2]>,
    /// Use at most this many threads, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// The frames a second of a file that states none
    #[arg(long, value_name = "N", requires = "given", help_heading = OF_TRAJECTORIES)]
    fps: Option<f64>,
    /// The unit of a file that states none
    #[arg(long, ignore_case = true, requires = "given", help_heading = OF_TRAJECTORIES)]
    unit: Option<Unit>,
    /// The floor, where there are several
    #[arg(long, value_name = "ID", allow_negative_numbers = true, requires = "given", help_heading = OF_TRAJECTORIES)]
    floor: Option<String>,
}

fn span(text: &str) -> Result<[f64; 2], &'static str> {
    range::<f64>(text).ok().filter(|[from, to]| from < to).ok_or("give both ends, the earlier first, like 10:40")
}

fn heights(text: &str) -> Result<[f64; 2], &'static str> {
    range(text)
        .ok()
        .filter(|&[least, most]| 0.5 <= least && least <= most && most <= 2.5)
        .ok_or("give two from 0.5 to 2.5 m, like 1.1:1.9")
}

pub fn track(arguments: TrackArguments) -> Result<Reply, Error> {
    let TrackArguments { rig, out, set, during, at, poses, truth, render, heights, threads, fps, unit, floor } =
        arguments;
    let checked = CheckedRig::open(&rig, &set)?;
    let open =
        |path| trajectories(InputArguments { trajectories: path, unit, geometry: None, floor: floor.clone() }, fps);
    if poses {
        let poses = checked.poses();
        warn(&poses.warnings);
        return Ok(Reply::done(poses.to_string(), json!(poses)));
    }
    let mut watcher = StudyWatcher::start("Stopping.");
    let watch = move |progress: passus_study::StudyProgress| watcher.watch(progress);
    if let Some(path) = render {
        return Ok(match checked.film(&open(path), during, heights.unwrap_or(USUAL_HEIGHTS), threads, watch)? {
            Some(frames) => Reply::done(
                format!("Wrote {frames} frames. Track them: passus track {}", rig.display()),
                json!({"frames": frames}),
            ),
            None => Reply { exit: Exit::Interrupted, text: "No frames were kept.".into(), json: json!({"frames": 0}) },
        });
    }
    let out = out.unwrap_or_else(|| default_out(&rig, "-tracking"));
    let tracked =
        checked.track(&Track { out: &out, truth: truth.map(open), during, picture_at: at, threads }, watch)?;
    warn(&tracked.warnings);
    let exit = if tracked.status == Status::Interrupted { Exit::Interrupted } else { Exit::Done };
    Ok(Reply {
        exit,
        text: format!("{tracked}\nOpen the report: {}", out.join("report.html").display()),
        json: json!(tracked),
    })
}
