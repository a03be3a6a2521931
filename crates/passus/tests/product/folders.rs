//! The commands and the run folder: what is written, and what is never lost.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{files_in, passus, rows_of};

/// A folder with `room.json`, and a finished run of it in `runs/room`.
fn project() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    passus(folder.path(), &["new", "--out", "room.json"]).expect(0);
    passus(folder.path(), &["run", "room.json"]).expect(0);
    folder
}

fn contents(folder: &Path) -> Vec<(String, Vec<u8>)> {
    files_in(folder)
        .iter()
        .map(|file| (file.file_name().unwrap().to_str().unwrap().into(), fs::read(file).unwrap()))
        .collect()
}

fn names(folder: &Path) -> Vec<String> {
    files_in(folder).iter().map(|file| file.file_name().unwrap().to_str().unwrap().into()).collect()
}

fn json_file(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_run_folder_holds_what_json_prints_and_repeats_without_its_inputs() {
    let project = tempfile::tempdir().unwrap();
    let (here, out) = (project.path(), project.path().join("first"));
    fs::write(here.join("room.json"), passus(here, &["new"]).stdout).unwrap();
    fs::write(here.join("plan.wkt"), "POLYGON ((0 0, 15 0, 15 8, 0 8, 0 0))").unwrap();
    let from_file = "floors.0.walkable={\"file\": \"plan.wkt\"}";
    let printed = passus(here, &["run", "room.json", "--out", "first", "--seed", "7", "--set", from_file, "--json"])
        .expect(0)
        .json();
    assert_eq!(names(&out), ["report.html", "scenario.json", "summary.json", "trajectories.parquet"]);
    assert_eq!(printed, json_file(&out.join("summary.json")));
    let scenario = json_file(&out.join("scenario.json"));
    assert!(
        scenario["seed"] == 7
            && scenario["populations"]["default"]["radius"] == 0.2
            && scenario["model"]["search"] == "tuned"
    );

    fs::remove_file(here.join("plan.wkt")).unwrap();
    passus(here, &["run", "first/scenario.json", "--out", "second"]).expect(0);
    for name in ["scenario.json", "trajectories.parquet"] {
        assert!(fs::read(out.join(name)).unwrap() == fs::read(here.join("second").join(name)).unwrap(), "{name}");
    }
    // The reports differ only in the rows that name the file and the settings.
    let [first, second] = ["first", "second"].map(|folder| {
        let page = fs::read_to_string(here.join(folder).join("report.html")).unwrap();
        let (before, rest) = page.split_once("Scenario file").unwrap();
        let (origin, after) = rest.split_once("Walkable area").unwrap();
        (origin.to_owned(), [before, after].concat())
    });
    assert!(first.0.contains("room.json") && first.0.contains("seed=7") && second.0.contains("first/scenario.json"));
    assert!(first.1 == second.1);
}

#[test]
fn a_new_run_replaces_an_old_one_entirely() {
    let project = project();
    passus(project.path(), &["run", "room.json", "--no-trajectories", "--no-report"]).expect(0);
    assert_eq!(names(&project.path().join("runs/room")), ["scenario.json", "summary.json"]);
    assert_eq!(names(&project.path().join("runs")), ["room"]);
    assert!(
        passus(project.path(), &["convert", "runs/room", "out.csv"]).expect(2).stderr.contains("kept no trajectories")
    );
}

#[test]
fn nothing_that_passus_did_not_write_is_replaced() {
    let project = project();
    let here = project.path();
    fs::create_dir(here.join("mine")).unwrap();
    fs::copy(here.join("runs/room/summary.json"), here.join("mine/summary.json")).unwrap();
    fs::copy(here.join("room.json"), here.join("mine/scenario.json")).unwrap();
    fs::write(here.join("runs/room/notes.txt"), "keep me").unwrap();
    let before = [contents(&here.join("mine")), contents(&here.join("runs/room"))];
    for out in ["mine", "runs/room", "room.json", "."] {
        passus(here, &["run", "room.json", "--out", out]).expect(2);
    }
    passus(here, &["new", "office", "--out", "room.json"]).expect(2);
    assert!(before == [contents(&here.join("mine")), contents(&here.join("runs/room"))]);
    assert_eq!(fs::read_to_string(here.join("room.json")).unwrap(), passus::templates()[0].text);
}

#[test]
fn convert_writes_the_stored_rows_or_even_frames() {
    let project = project();
    let table = |arguments: &[&str]| -> Vec<[f64; 4]> {
        passus(project.path(), &[&["convert", "runs/room", "out.csv"], arguments].concat()).expect(0);
        let text = fs::read_to_string(project.path().join("out.csv")).unwrap();
        let numbers = |line: &str| {
            line.strip_suffix(",ground").unwrap().split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<_>>()
        };
        text.strip_prefix("id,t,x,y,floor\n").unwrap().lines().map(|line| numbers(line).try_into().unwrap()).collect()
    };
    let rows = rows_of(&project.path().join("runs/room"));
    assert!(table(&[]).into_iter().eq(rows.iter().map(|row| [
        row.id.into(),
        row.time,
        row.position.x,
        row.position.y
    ])));
    let leaves = rows.iter().rfind(|row| row.id == 1).unwrap().time;
    let times: Vec<_> = table(&["--fps", "4"]).iter().filter(|row| row[0] == 1.0).map(|row| row[1]).collect();
    assert_eq!(times, (0..=(leaves * 4.0) as u32).map(|frame| f64::from(frame) / 4.0).collect::<Vec<_>>());
    passus(project.path(), &["convert", "room.json", "out.csv"]).expect(2);
    passus(project.path(), &["convert", "runs/room", "out.xlsx"]).expect(2);
}

#[test]
fn with_json_every_command_prints_one_value() {
    let project = project();
    for (arguments, code, key) in [
        (&["check", "room.json"][..], 0, "people"),
        (&["schema"], 0, "$schema"),
        (&["convert", "runs/room", "out.csv"], 0, "rows"),
        (&["check", "missing.json"], 2, "error"),
        (&["run"], 2, "error"),
    ] {
        assert!(
            passus(project.path(), &[arguments, &["--json"]].concat()).expect(code).json().get(key).is_some(),
            "{arguments:?}"
        );
    }
    for template in passus::templates() {
        assert_eq!(passus(project.path(), &["new", template.name, "--json"]).expect(0).json()["format"], 1);
    }
}

#[cfg(unix)]
mod signals {
    use std::process::{Child, Command, Stdio};

    use super::*;
    use crate::support::{Finished, command};

    /// A run over `runs/room` that would take days, once it has written some trajectories.
    fn endless_run(here: &Path) -> Child {
        // A suite in the background ignores SIGINT, and so would the run. A handler is not inherited.
        let _ = ctrlc::set_handler(|| std::process::exit(130));
        passus(here, &["new", "loop", "--out", "loop.json"]).expect(0);
        let mut run = command(here, ["run", "loop.json", "--set", "duration=1e6", "--out", "runs/room", "--json"]);
        let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let has_rows =
            |folder: &Path| folder.join("run/trajectories.parquet").metadata().is_ok_and(|file| file.len() > 100_000);
        while !files_in(&here.join("runs")).iter().any(|folder| has_rows(folder)) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        child
    }

    #[test]
    fn ctrl_c_leaves_a_partial_run_that_says_so_and_keeps_the_whole_one() {
        let project = project();
        let (here, out) = (project.path(), project.path().join("runs/room"));
        let whole = contents(&out);
        let child = endless_run(here);
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        let summary = Finished::from(child.wait_with_output().unwrap()).expect(130).json();
        assert_eq!((&summary, &summary["status"]), (&json_file(&out.join("summary.json")), &"interrupted".into()));
        assert_eq!(rows_of(&out).last().unwrap().time, summary["end_time"]);
        assert!(fs::read_to_string(out.join("report.html")).unwrap().contains("these results are partial"));
        assert!(contents(&here.join("runs/room.earlier")) == whole);
    }

    #[test]
    fn a_killed_run_leaves_the_earlier_one_whole_and_is_cleared_away() {
        let project = project();
        let whole = contents(&project.path().join("runs/room"));
        let mut child = endless_run(project.path());
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(contents(&project.path().join("runs/room")) == whole);
        passus(project.path(), &["run", "room.json"]).expect(0);
        assert_eq!(names(&project.path().join("runs")), ["room"]);
    }

    #[test]
    fn a_failed_write_leaves_earlier_results_whole() {
        let project = project();
        let here = project.path();
        passus(here, &["convert", "runs/room", "runs/out.csv"]).expect(0);
        let read_all = || {
            (contents(&here.join("runs/room")), fs::read(here.join("runs/out.csv")).unwrap(), names(&here.join("runs")))
        };
        let whole = read_all();
        for arguments in ["run room.json --seed 2", "convert runs/room runs/out.csv --fps 10"] {
            // A limit on the size of files makes writes fail as a full disk does.
            let script = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {arguments}");
            let output = Command::new("sh")
                .current_dir(here)
                .args(["-c", &script, env!("CARGO_BIN_EXE_passus")])
                .output()
                .unwrap();
            assert!(Finished::from(output).expect(1).stderr.contains("cannot write"));
            assert!(read_all() == whole);
        }
    }
}
