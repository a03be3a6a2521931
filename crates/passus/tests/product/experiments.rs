//! Recorded experiments and other tools' files, against the values that PedPy gives for them.

use std::path::Path;

use passus::{Measure, Trajectories, Unit};
use serde_json::{Value, json};

use crate::support::{Desk, assert_near, files_in, shared};

fn measure(folder: &Path, reference: &Value, frames: [&Value; 2]) -> Measure {
    let given = &reference["parameters"];
    let unit = if given["unit"] == "cm" { Unit::Centimetre } else { Unit::Metre };
    let file = Trajectories::new(folder.join(reference["file"].as_str().unwrap()));
    let [from, to]: [[f64; 2]; 2] = serde_json::from_value(given["line"].clone()).unwrap();
    Measure::new(file.fps(given["fps"].as_f64().unwrap()).unit(unit).geometry(folder.join("geometry.wkt")))
        .line(from, to)
        .area(given["area"].as_str().unwrap())
        .frames(frames[0].as_i64().unwrap(), frames[1].as_i64().unwrap())
        .frame_step(given["frame_step"].as_u64().unwrap() as u32)
}

#[test]
fn every_experiment_gives_its_reference() {
    let Some(experiments) = shared("experiments") else { return };
    let folders: Vec<_> = files_in(&experiments).into_iter().filter(|path| path.is_dir()).collect();
    assert!(folders.len() > 20);
    for folder in folders {
        println!("{}", folder.display());
        let reference: Value = serde_json::from_slice(&std::fs::read(folder.join("reference.json")).unwrap()).unwrap();
        let (range, expected, desk) = (&reference["parameters"]["frame_range"], &reference["results"], Desk::new());
        let ours = json!(measure(&folder, &reference, [&range[0], &range[1]]).execute().unwrap());
        let one = &expected["voronoi_density_one_frame"];
        let at_one = json!(measure(&folder, &reference, [&one["frame"]; 2]).out(desk.path("out")).execute().unwrap());
        for (place, key) in [
            ("/people", "persons"),
            ("/rows", "rows"),
            ("/lines/1/crossings", "crossings"),
            ("/irregularities/rows_outside_geometry", "rows_outside_geometry"),
            ("/irregularities/tracks_with_gaps", "tracks_with_frame_gaps"),
        ] {
            assert_eq!(ours.pointer(place).unwrap(), &expected[key], "{key}");
        }
        let (line, area) = (&ours["lines"]["1"], &ours["areas"]["1"]);
        for (value, theirs) in [
            (&line["first"], &expected["first_crossing_s"]),
            (&line["last"], &expected["last_crossing_s"]),
            (&line["flow"], &expected["mean_flow"]),
            (&line["flow_10_90"], &expected["flow_10_90"]),
            (&area["density"], &expected["classic_density"]),
            (&area["voronoi_density"], &expected["voronoi_density"]),
            (&area["speed"], &expected["mean_speed_samples"]),
            (&area["speed_by_frame"], &expected["mean_speed_frames"]),
            (&area["voronoi_speed"], &expected["voronoi_speed"]),
            (&at_one["areas"]["1"]["voronoi_density"], &one["value"]),
        ] {
            assert_near(value, theirs.as_f64().unwrap(), 1e-6 * theirs.as_f64().unwrap());
        }
        let frame = |row: &Value| (row["t_s"].as_f64().unwrap() * ours["fps"].as_f64().unwrap()).round() as i64;
        assert_eq!(
            json!(desk.table("out/crossings.csv").iter().map(frame).collect::<Vec<_>>()),
            reference["crossing_frames"]
        );
    }
}

#[test]
fn other_tools_files_are_read_whole() {
    let Some(samples) = shared("other-tools/trajectories") else { return };
    let desk = Desk::new();
    // Counted with other programs. Each of Vadere's 20 tracks has one more row than steps.
    for (file, format, people, rows, first) in [
        ("crowdit.csv.gz", "crowd:it CSV", 20, 791, [0.0, 0.0, 40.64, 35.44]),
        ("jupedsim_v2.sqlite", "JuPedSim SQLite", 75, 65482, [1.0, 0.0, 2.1569, 2.659]),
        ("pathfinder.csv", "Pathfinder CSV", 150, 12_120, [0.0, 0.0, -10.114044, -2.057823]),
        ("pathfinder.json", "Pathfinder JSON", 11, 163, [0.0, 0.0, -3.417, 3.96]),
        ("vadere_postvis.traj", "Vadere", 20, 470 + 20, [1.0, 0.4, 2.556629741868144, 7.096775246629484]),
    ] {
        let measured = Measure::new(Trajectories::new(samples.join(file))).execute().unwrap();
        assert_eq!((measured.format.as_str(), measured.people, measured.rows), (format, people, rows));
        assert_eq!(
            passus::Convert::new(passus::Trajectories::new(samples.join(file)))
                .execute(desk.path("out.csv"))
                .unwrap()
                .rows,
            rows
        );
        let row = &desk.table("out.csv")[0];
        assert_eq!(["id", "t", "x", "y"].map(|column| row[column].as_f64().unwrap()), first);
    }
}
