//! Scenarios of Vadere and JuPedSim. Drawings are tested beside ezdxf, in `peers/`.

use std::io::Write;

use passus::{Error, Import, Scenario, Status};
use serde_json::{Value, json};

use crate::support::{Desk, assert_near, audited, files_in, shared, simulate};

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Value {
    json!({"type": "RECTANGLE", "x": x, "y": y, "width": width, "height": height})
}

/// A floor from (0.5, 0.5) to (29.5, 9.5), where one person walks from x = 2 to a target at x = 26, at 1 m/s.
fn vadere() -> Value {
    json!({"name": "Süd", "scenario": {
        "mainModel": "org.vadere.simulator.models.osm.OptimalStepsModel",
        "attributesModel": {"org.vadere.state.attributes.models.AttributesOSM": {"stepLengthSD": 0}},
        "attributesSimulation": {"finishTime": 100},
        "topography": {
            "attributes": {"bounds": {"x": 0, "y": 0, "width": 30, "height": 10}, "boundingBoxWidth": 0.5},
            "attributesPedestrian": {"radius": 0.2, "speedDistributionMean": 1, "speedDistributionStandardDeviation": 0},
            "targets": [{"id": 1, "shape": rectangle(26.0, 0.5, 1.0, 9.0)}],
            "sources": [{"id": 7, "shape": rectangle(1.8, 4.8, 0.5, 0.5), "targetIds": [1], "spawner": {}}],
        },
    }})
}

fn with(path: &str, value: Value) -> Value {
    let mut file = vadere();
    *path.split('.').fold(&mut file["scenario"], |part, key| &mut part[key]) = value;
    file
}

fn opened(file: &Value) -> Scenario {
    let desk = Desk::new();
    desk.put("plan.scenario", file.to_string());
    Scenario::open(desk.path("plan.scenario")).unwrap_or_else(|error| panic!("{error}"))
}

fn written(desk: &Desk, file: &str) -> Value {
    desk.json(&format!("import {file} --out out.json"));
    serde_json::from_str(&desk.read("out.json")).unwrap()
}

#[test]
fn a_walker_takes_the_time_of_the_way_and_of_its_waits_and_treads() {
    let time = |file: Value| json!(audited(&opened(&file)).0.egress_time);
    assert_near(&time(vadere()), 23.8, 0.8);
    let constant = json!({"type": "org.vadere.state.attributes.distributions.AttributesConstantDistribution", "updateFrequency": 12});
    let waiting = json!([{"id": 1, "shape": rectangle(26.0, 0.5, 1.0, 9.0), "waiter": {"enabled": true, "distribution": constant}}]);
    assert_near(&time(with("topography.targets", waiting)), 35.8, 0.8);
    // 20 treads take 20 steps of 0.697 s, in place of 6 s.
    let stairs =
        json!([{"shape": rectangle(10.0, 0.5, 6.0, 9.0), "treadCount": 20, "upwardDirection": {"x": 1, "y": 0}}]);
    assert_near(&time(with("topography.stairs", stairs)), 23.8 + 13.94 - 6.0, 1.2);
}

#[test]
fn a_least_step_stops_nobody_short_of_their_target() {
    let model = json!({"AttributesOSM": {"minimumStepLength": true, "minStepLength": 0.5}});
    let mut file = with("attributesModel", model);
    let source = &mut file["scenario"]["topography"]["sources"][0];
    (source["shape"], source["spawner"]) =
        (rectangle(1.0, 1.0, 20.0, 8.0), json!({"eventElementCount": 30, "eventPositionRandom": true}));
    assert_eq!(audited(&opened(&file)).0.arrived, 30);
}

#[test]
fn the_flat_form_of_a_spawner_reads_like_the_nested_one() {
    let (shape, desk) = (rectangle(1.0, 1.0, 4.0, 8.0), Desk::new());
    let nested = json!({"id": 7, "shape": shape, "targetIds": [1], "spawner": {
        "constraintsTimeStart": 2, "constraintsTimeEnd": 12, "eventElementCount": 3, "eventPositionRandom": true,
        "distribution": {"type": "AttributesConstantDistribution", "updateFrequency": 5},
    }});
    let flat = json!({"id": 7, "shape": shape, "targetIds": [1],
        "startTime": 2, "endTime": 12, "spawnNumber": 3, "spawnAtRandomPositions": true,
        "interSpawnTimeDistribution": "org.vadere.state.scenario.ConstantDistribution", "distributionParameters": [5],
    });
    let [nested, flat] = [nested, flat].map(|source| {
        desk.put("plan.scenario", with("topography.sources", json!([source])).to_string());
        written(&desk, "plan.scenario")
    });
    assert_eq!(nested, flat);
    let (summary, rows) = audited(&Scenario::open(desk.path("out.json")).unwrap());
    let appearing = (1..=summary.spawned).map(|id| rows.iter().find(|row| u64::from(row.id) == id).unwrap().time);
    assert_eq!(appearing.collect::<Vec<_>>(), [2.0, 2.0, 2.0, 7.0, 7.0, 7.0, 12.0, 12.0, 12.0]);
}

#[test]
fn personal_space_is_vaderes_and_not_the_papers() {
    let desk = Desk::new();
    desk.put("plan.scenario", vadere().to_string());
    let model = &written(&desk, "plan.scenario")["model"];
    assert_near(&model["personal_distance"], 1.2 + 0.2, 1e-9);
    assert_near(&model["intimate_distance"], 0.45 + 0.2, 1e-9);
}

#[test]
fn compact_potentials_count_from_the_centre_unless_bodies_have_a_shell() {
    for has_shell in [false, true] {
        let model = json!({
            "AttributesOSM": {
                "pedestrianPotentialModel": "org.vadere.simulator.models.potential.PotentialFieldPedestrianCompact",
                "obstaclePotentialModel": "org.vadere.simulator.models.potential.PotentialFieldObstacleCompact",
            },
            "AttributesPotentialCompact": {"obstPotentialWidth": 0.8, "useHardBodyShell": has_shell, "visionFieldRadius": 5},
        });
        // The walker starts 0.25 m from a wall, and is pushed to about where its cost ends.
        let mut file = with("attributesModel", model);
        file["scenario"]["topography"]["sources"][0]["shape"] = rectangle(1.8, 0.55, 0.5, 0.5);
        let (summary, rows) = audited(&opened(&file));
        let distance = rows.iter().find(|row| row.position.x > 5.0).unwrap().position.y - 0.5;
        assert_near(&json!(distance), if has_shell { 1.0 } else { 0.8 }, 0.09);
        assert_eq!(summary.arrived, 1);
    }
}

#[test]
fn a_target_changer_sends_its_share_elsewhere() {
    let changer =
        json!({"shape": rectangle(12.0, 0.5, 2.0, 9.0), "nextTarget": [2], "probabilityToChangeTarget": [0.25]});
    let mut file = with("topography.targetChangers", json!([changer]));
    let topography = &mut file["scenario"]["topography"];
    topography["targets"].as_array_mut().unwrap().push(json!({"id": 2, "shape": rectangle(18.0, 0.5, 4.0, 1.0)}));
    topography["attributesPedestrian"] = json!({});
    topography["sources"][0]["shape"] = rectangle(0.5, 0.5, 11.0, 9.0);
    topography["sources"][0]["spawner"]["eventElementCount"] = json!(400);
    let (summary, _) = audited(&opened(&file));
    // 100, with a deviation of 8.7.
    assert_eq!(summary.arrived, 400);
    assert!((74..=126).contains(&summary.targets["2"].arrived), "{summary}");
}

#[test]
fn people_who_are_walled_off_stay_and_give_no_egress_time() {
    let summary = simulate(&opened(&with("topography.obstacles", json!([{"shape": rectangle(9.0, 0.0, 0.1, 10.0)}]))));
    assert_eq!((summary.remaining, summary.egress_time), (1, None));
}

#[test]
fn what_is_missing_stops_a_run_until_it_is_allowed_and_is_warned_of_ever_after() {
    let desk = Desk::new();
    desk.put("plan.scenario", with("attributesPsychology", json!({"usePsychologyLayer": true})).to_string());
    desk.refuses("run plan.scenario", &["psychology", "--allow-missing"]);
    desk.refuses("check plan.scenario", &["psychology"]);
    assert!(desk.json("import plan.scenario --out out.json")["missing"][0].as_str().unwrap().contains("psychology"));
    assert!(std::fs::read(desk.path("out.preview.png")).unwrap().starts_with(b"\x89PNG"));
    for scenario in ["plan.scenario --allow-missing", "out.json", "runs/out"] {
        let summary = desk.json(&format!("run {scenario} --no-report"));
        assert!(summary["arrived"] == 1 && summary["warnings"].to_string().contains("psychology"), "{summary}");
    }
}

#[test]
fn people_off_the_floor_and_waiting_in_batches_are_missing() {
    let (desk, shape) = (Desk::new(), rectangle(50.0, 1.0, 2.0, 2.0));
    let mut file = vadere();
    let topography = &mut file["scenario"]["topography"];
    topography["sources"].as_array_mut().unwrap().push(json!({"id": 8, "shape": shape, "targetIds": [1]}));
    topography["targets"][0]["waiter"] = json!({"enabled": true, "individualWaiting": false, "distribution": {}});
    desk.put("plan.scenario", file.to_string());
    desk.refuses("run plan.scenario", &["source 8", "batches"]);
}

#[test]
fn an_unknown_key_is_named_and_a_faulty_value_has_its_place() {
    let desk = Desk::new();
    desk.put("plan.scenario", with("topography.moats", json!([3])).to_string());
    assert!(desk.json("import plan.scenario --out out.json")["approximated"].to_string().contains("topography.moats"));
    desk.put("plan.scenario", with("topography.attributes.bounds.width", json!("wide")).to_string());
    desk.refuses("run plan.scenario", &["attributes.bounds.width should be a number"]);
}

#[test]
fn an_import_keeps_the_file_that_it_replaces_and_never_its_original() {
    let desk = Desk::new();
    desk.put("plan.scenario", vadere().to_string());
    desk.put("out.json", "my edits");
    written(&desk, "plan.scenario");
    assert_eq!(desk.read("out.earlier.json"), "my edits");
    desk.refuses("import plan.scenario --out plan.scenario", &["--out"]);
}

const CORRIDOR: &str = "POLYGON ((0 0, 30 0, 30 4, 0 4, 0 0))";

fn across(from: f64, to: f64) -> Value {
    json!([[from, 0], [to, 0], [to, 4], [from, 4], [from, 0]])
}

fn jupedsim(people: u32) -> Value {
    json!({
        "exits": {"Süd": {"coordinates": across(26.2, 27.0)}},
        "distributions": {"start": {"coordinates": across(1.7, if people > 1 { 8.0 } else { 2.3 }), "parameters": {"number": people, "v0": 1}}},
    })
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn run_jupedsim(config: &Value) -> Value {
    let desk = Desk::new();
    desk.put(
        "plan.zip",
        zipped(&[("config.json", config.to_string().as_bytes()), ("geometry.wkt", CORRIDOR.as_bytes())]),
    );
    desk.json("run plan.zip --no-report")
}

#[test]
fn zones_checkpoints_and_throttles_take_their_time() {
    let mut config = jupedsim(1);
    assert_near(&run_jupedsim(&config)["egress_time"], 24.0, 0.4);
    config["zones"] = json!({"mud": {"coordinates": across(10.0, 15.0), "speed_factor": 0.5}});
    config["checkpoints"] = json!({"desk": {"coordinates": across(18.0, 19.0), "waiting_time": 7}});
    assert_near(&run_jupedsim(&config)["egress_time"], 24.0 + 5.0 + 7.0, 0.6);
    let mut config = jupedsim(12);
    config["exits"]["Süd"]["enable_throughput_throttling"] = json!(true);
    config["exits"]["Süd"]["max_throughput"] = json!(0.2);
    // The first needs 18 to 21 s, and each of the others leaves 5 s later.
    assert_near(&run_jupedsim(&config)["egress_time"], 19.5 + 55.0, 1.5);
}

#[test]
fn an_obstacle_with_only_a_height_is_a_hole_of_the_geometry() {
    let (desk, mut config) = (Desk::new(), jupedsim(10));
    config["obstacles"] = json!({"kiosk": {"height": 2.5}});
    let with_hole = CORRIDOR.replace("))", "), (15 1, 16 1, 16 2, 15 2, 15 1))");
    for (geometry, area, guesses) in [(with_hole.as_str(), 119.0, 0), (CORRIDOR, 120.0, 1)] {
        let config = config.to_string();
        desk.put("plan.zip", zipped(&[("config.json", config.as_bytes()), ("geometry.wkt", geometry.as_bytes())]));
        let report = desk.json("import plan.zip --out out.json");
        assert_near(&report["walkable_area"], area, 1e-6);
        assert_eq!(report["guessed"].as_array().unwrap().len(), guesses);
        assert_eq!(desk.json("run plan.zip --no-report")["arrived"], 10);
    }
}

#[test]
fn a_folder_and_an_archive_read_the_same_however_they_were_saved() {
    let (desk, config) = (Desk::new(), jupedsim(3).to_string());
    std::fs::create_dir(desk.path("plan")).unwrap();
    desk.put("plan/config.json", &config);
    desk.put("plan/geometry.wkt", CORRIDOR);
    let wide: Vec<u8> = format!("\u{feff}{config}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lower = CORRIDOR.to_lowercase();
    let entries =
        [("Größe/CONFIG.JSON", &wide[..]), ("__MACOSX/._config.json", b"?"), ("Größe/Geometry.wkt", lower.as_bytes())];
    desk.put("plan.ZIP", zipped(&entries));
    let [folder, archive] = ["plan", "plan.ZIP"].map(|name| desk.json(&format!("run {name} --no-report")));
    assert_eq!((&folder["arrived"], &folder["targets"]), (&json!(3), &archive["targets"]));
}

#[test]
fn an_archive_that_leads_outside_or_swells_is_refused() {
    let (desk, config) = (Desk::new(), jupedsim(1).to_string());
    for name in ["../geometry.wkt", "/geometry.wkt", "a\\..\\..\\geometry.wkt"] {
        desk.put("plan.zip", zipped(&[("config.json", config.as_bytes()), (name, CORRIDOR.as_bytes())]));
        desk.refuses("import plan.zip --out out.json", &["leads outside"]);
    }
    desk.put("plan.zip", zipped(&[("config.json", &vec![b' '; 65 << 20])]));
    desk.refuses("import plan.zip --out out.json", &["64 MB"]);
    desk.put("plan.zip", "no archive");
    desk.refuses("run plan.zip", &["cannot read plan.zip"]);
    assert_eq!(files_in(desk.0.path()), [desk.path("plan.zip")]);
}

#[test]
fn every_file_of_vaderes_collection_is_sound_or_names_what_it_lacks() {
    let Some(folder) = shared("other-tools/vadere") else { return };
    let (mut sound, mut refused) = (0, Vec::new());
    for file in files_in(&folder).iter().flat_map(|project| files_in(project)) {
        let imported = Import::new(&file).read().unwrap_or_else(|error| panic!("{error}"));
        let is_beyond_us = |lack: &String| lack.contains(" layer") || lack.contains(" model ");
        match imported.scenario().and_then(|scenario| scenario.check()) {
            _ if imported.missing.iter().any(is_beyond_us) => {}
            Ok(_) => sound += 1,
            Err(Error::Input(problems)) => refused.push(problems[0].cause.clone()),
            Err(other) => panic!("{other}"),
        }
    }
    assert!(sound > 0 && sound >= 9 * refused.len(), "{sound} are sound, and these are not: {refused:#?}");
}

#[test]
fn the_exit_selection_test_takes_as_long_as_in_vadere() {
    let Some(folder) = shared("other-tools/vadere/TestOSM") else { return };
    let file = files_in(&folder)
        .into_iter()
        .find(|file| file.to_string_lossy().contains("rimea_11_exit_selection_nelder_mead"));
    let summary = simulate(&Scenario::open(file.unwrap()).unwrap());
    assert_eq!(summary.status, Status::Finished);
    assert_near(&json!(summary.egress_time), 230.8, 23.08);
}
