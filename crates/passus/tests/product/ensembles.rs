//! Many runs: their statistics against hand-worked ones, and resuming.

use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Desk, assert_near, case, command};

/// One person whose egress time is their pre-movement and a fixed walk.
fn lone_walker(desk: &Desk, premovement: Value) {
    let scenario = json!({
        "model": {"stride_sd": 0},
        "populations": {"default": {"speed": 1}},
        "floors": [{"walkable": {"rect": [0, 0, 4, 2]}}],
        "sources": [{"positions": [[0.5, 1]], "premovement": premovement, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [3, 0, 4, 2]}}],
    });
    desk.put("lone.json", scenario.to_string());
}

fn room(desk: &Desk, name: &str, door: f64) {
    let scenario = json!({
        "floors": [{"walkable": [{"rect": [0, 0, 6, 6]}, {"rect": [6, 3.0 - door / 2.0, 9, 3.0 + door / 2.0]}]}],
        "sources": [{"area": {"rect": [0, 0, 6, 6]}, "count": 40, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [8.5, 0, 9, 6]}}],
    });
    desk.put(name, scenario.to_string());
}

fn egress(reply: &Value, case: usize) -> &Value {
    &reply["cases"][case]["figures"]["egress_time"]
}

/// One 95% interval in twenty misses, so this takes three standard errors and not two.
fn holds(estimate: &Value, truth: f64) -> bool {
    let [low, value, high] = ["low", "value", "high"].map(|key| estimate[key].as_f64().unwrap());
    (value - 1.5 * (value - low)..=value + 1.5 * (high - value) + 1e-9).contains(&truth)
}

#[test]
fn the_intervals_hold_a_known_distribution_and_narrow_to_the_precision() {
    let desk = Desk::new();
    lone_walker(&desk, json!({"uniform": {"min": 0, "max": 100}}));
    let walk = desk.json("run lone.json --set sources.0.premovement=0 --no-report")["egress_time"].as_f64().unwrap();
    let reply = desk.json("ensemble lone.json --precision 4 --out many");
    let statistics = egress(&reply, 0);
    for (key, truth) in [("mean", 50.0 + walk), ("sd", 100.0 / 12f64.sqrt()), ("p95", 95.0 + walk)] {
        assert!(holds(&statistics[key], truth), "{key}: {statistics}");
    }
    // (1.96 · 28.9 / 4)² is 200.
    assert!(
        (170..=280).contains(&reply["runs"].as_u64().unwrap()) && reply["precision_reached"] == true,
        "{}",
        reply["runs"]
    );
    assert_near(&statistics["mean"]["high"], statistics["mean"]["value"].as_f64().unwrap(), 4.0);
    assert_eq!(desk.json("ensemble lone.json --precision 1% --runs 80 --out many")["precision_reached"], false);
}

#[test]
fn each_run_is_that_of_its_seed_and_threads_change_nothing() {
    let desk = Desk::new();
    room(&desk, "room.json", 0.8);
    desk.json("ensemble room.json --runs 3 --seed 7 --vary sources.0.count=5,40 --threads 1 --out one");
    desk.json("ensemble room.json --runs 3 --seed 7 --vary sources.0.count=5,40 --threads 3 --out three");
    for file in ["ensemble.json", "runs.csv", "runs.jsonl", "report.html"] {
        assert_eq!(desk.read(&format!("one/{file}")), desk.read(&format!("three/{file}")));
    }
    let last = desk.table("one/runs.csv").pop().unwrap();
    assert_eq!((&last["seed"], &last["sources.0.count"]), (&json!(9.0), &json!(40.0)));
    assert_near(
        &last["egress_time"],
        desk.json("run room.json --seed 9 --no-report")["egress_time"].as_f64().unwrap(),
        1e-6,
    );
    let page = desk.read("one/report.html");
    assert!(
        page.contains("sources.0.count=5: no place in any run had")
            && page.contains("Inputs of")
            && page.matches("The share of 3 runs").count() == 1
    );
}

#[test]
fn two_layouts_are_compared_seed_by_seed() {
    let desk = Desk::new();
    lone_walker(&desk, json!({"uniform": {"min": 0, "max": 100}}));
    desk.put(
        "later.json",
        desk.read("lone.json").replace("\"route\"", "\"start\": 2, \"route\"").replacen('{', "{\"seed\": 50,", 1),
    );
    // The two seconds would drown in the spread of unpaired runs.
    let difference = &desk.json("ensemble lone.json --against later.json --runs 5")["cases"][1]["difference"];
    ["value", "low", "high"].iter().for_each(|key| assert_near(&difference["mean"][key], 2.0, 1e-6));
}

#[test]
fn sobols_indices_are_the_shares_of_a_sum() {
    let desk = Desk::new();
    lone_walker(&desk, json!(0));
    let reply = desk.json("ensemble lone.json --runs 150 --no-maps --uncertain sources.0.start=0:30 --uncertain sources.0.premovement=0:10");
    let indices = reply["cases"][0]["sensitivity"].as_array().unwrap();
    assert_eq!(
        indices.iter().map(|own| &own["input"]).collect::<Vec<_>>(),
        ["sources.0.start", "sources.0.premovement", "seed"]
    );
    for (own, share) in indices.iter().zip([0.9, 0.1, 0.0]) {
        for estimate in [&own["first_order"], &own["total"]] {
            assert!(holds(estimate, share) || estimate["value"].as_f64().unwrap().abs() + share < 1e-6, "{own}");
            assert_near(&estimate["low"], estimate["high"].as_f64().unwrap(), 0.5);
        }
    }
}

#[test]
fn stuck_and_failed_runs_are_counted_and_leave_no_mean() {
    let desk = Desk::new();
    room(&desk, "room.json", 0.45);
    std::fs::copy(case("hard/narrow-door.json"), desk.path("narrow.json")).unwrap();
    let reply = desk.run("ensemble narrow.json --runs 2 --no-maps --vary model.type=optimal-steps,floor-field-automaton --json --out stuck").expect(3).json();
    assert_eq!([&reply["cases"][0]["finished"], &reply["cases"][1]["stuck"], &egress(&reply, 1)["missing"]], [2, 2, 2]);
    assert!(egress(&reply, 1)["mean"]["value"].is_null() && egress(&reply, 1)["p95"]["value"].is_null());
    assert!(desk.read("stuck/report.html").contains("--seed 2") && desk.table("stuck/runs.csv").len() == 4);

    // The wider bodies do not fit through the door.
    let reply = desk
        .run("ensemble room.json --runs 6 --set sources.0.count=3 --uncertain model.radius=0.15:0.3 --json")
        .expect(1)
        .json();
    let case = &reply["cases"][0];
    assert!(
        case["failed"].as_u64() > Some(0) && case["finished"].as_u64().unwrap() + case["failed"].as_u64().unwrap() == 6,
        "{case}"
    );
    assert!(reply["troubles"][0]["error"].is_string() && case["sensitivity"] == json!([]));
}

#[test]
fn a_killed_ensemble_goes_on_without_repeating_a_run() {
    let desk = Desk::new();
    room(&desk, "room.json", 1.0);
    let line = "ensemble room.json --runs 40 --threads 1 --no-maps --out";
    let mut child = command(desk.0.path(), line.split(' ').chain(["killed"]))
        .stderr(Stdio::null())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let lines =
        || std::fs::read_to_string(desk.path("killed.unfinished.jsonl")).unwrap_or_default().matches('\n').count();
    while lines() < 4 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let done = lines() - 1;
    desk.put("killed.unfinished.jsonl", desk.read("killed.unfinished.jsonl") + "{\"key\":\"torn");
    assert_eq!(desk.json(&format!("{line} killed"))["simulated"], 40 - done);
    desk.json(&format!("{line} whole"));
    assert_eq!(desk.read("killed/runs.csv"), desk.read("whole/runs.csv"));
    assert!(!desk.path("killed.unfinished.jsonl").exists());
    assert_eq!(desk.json("ensemble room.json --runs 42 --no-maps --out whole")["simulated"], 2);
    assert_eq!(desk.json("ensemble room.json --runs 2 --no-maps --out whole --set sources.0.count=5")["simulated"], 2);
    assert_eq!(desk.json(&format!("{line} whole"))["simulated"], 0);
}

#[test]
fn bad_requests_are_refused_before_any_run() {
    let desk = Desk::new();
    room(&desk, "room.json", 1.0);
    desk.refuses("ensemble room.json --vary sources.0.cont=1,2", &["cont", "did you mean \"count\""]);
    desk.refuses("ensemble room.json --vary sources.0.count=10,-3", &["-3"]);
    desk.refuses("ensemble room.json --uncertain sources.0.count=9:3", &["lower first"]);
    desk.refuses("ensemble room.json --figure egres_time", &["did you mean \"egress_time\""]);
    desk.refuses("ensemble room.json --vary seed=1,2", &["--seed"]);
    desk.put("mine.unfinished.jsonl", "my notes");
    desk.refuses("ensemble room.json --out mine", &["not an ensemble"]);
    assert!(!desk.path("runs").exists() && desk.read("mine.unfinished.jsonl") == "my notes");
}
