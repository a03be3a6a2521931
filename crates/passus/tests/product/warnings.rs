//! Nothing is dropped or overridden in silence.

use passus::Status;
use serde_json::{Value, json};

use crate::facilities::{finished, stop, two_rooms};
use crate::support::{Desk, audited, case, from_json, open, simulate};

pub fn fault(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(case(&format!("faults/{name}.json"))).unwrap()).unwrap()
}

/// What `check` says.
fn foreseen(scenario: &Value) -> String {
    let warnings = from_json(scenario).check().unwrap().warnings;
    warnings.iter().map(|warning| warning.cause.as_str()).collect::<Vec<_>>().join("\n")
}

#[test]
fn people_who_never_appear_are_named_by_every_command() {
    let (desk, words) = (Desk::new(), "100 people of source");
    desk.put("phased.json", fault("alarm-drops-later-source").to_string());
    for command in ["check", "run --out a", "ensemble --runs 2 --no-maps --out b", "assign --goal nash --out c"] {
        let warnings = desk.json(&format!("{command} phased.json"))["warnings"].to_string();
        assert!(warnings.matches(words).count() == 1 && warnings.contains("alarm at 0 s"), "{command}: {warnings}");
    }
    for page in ["a", "b", "c"].map(|folder| desk.read(&format!("{folder}/report.html"))) {
        assert!(page.find(words).unwrap() < page.find("<table").unwrap() && page.contains("phased.json"));
    }
}

#[test]
fn a_vehicle_that_opens_at_the_moment_of_an_event_is_there() {
    for time in [0.0, 12.0, 33.3] {
        let mut scenario = fault("alarm-drops-train");
        (scenario["events"][0]["time"], scenario["vehicles"][0]["times"]) = (json!(time), json!([time]));
        let (summary, _) = finished(&scenario);
        assert_eq!((summary.arrived, summary.warnings), (110, vec![]));
        let events = scenario["events"].as_array_mut().unwrap();
        events.extend([json!({"time": 0, "shut": "train"}), json!({"time": time, "open": "train"})]);
        assert_eq!(finished(&scenario).0.arrived, 110);
    }
}

#[test]
fn every_reason_for_an_absence_is_told() {
    let mut scenario = fault("alarm-drops-train");
    scenario["vehicles"][0]["times"] = json!([5]);
    assert!(foreseen(&scenario).starts_with("100 people of source \"source-1\" will never appear, as the alarm"));
    scenario["events"] = json!([{"time": 9, "alarm": {"exits": "exit"}}, {"time": 5, "shut": "train"}]);
    assert!(foreseen(&scenario).contains("vehicle \"train\" is shut from 5 s"));
    assert_eq!(finished(&scenario).0.not_spawned, 100);
    // One is due at each full second, so 11 come in time.
    let mut scenario = two_rooms(2.0, 30, 0);
    (scenario["sources"][0]["rate"], scenario["duration"]) = (json!(1), json!(10.5));
    assert!(foreseen(&scenario).starts_with("19 people of source"));
    assert_eq!(audited(&from_json(&scenario)).0.not_spawned, 19);
    // Only a run can tell that a source has no room, or that one vehicle holds up the next.
    (scenario["sources"][0]["rate"], scenario["sources"][0]["area"]) = (json!(100), json!({"rect": [1, 1, 1.2, 1.2]}));
    scenario["duration"] = json!(5);
    assert!(foreseen(&scenario).is_empty());
    assert!(audited(&from_json(&scenario)).0.warnings[0].contains("still waiting for room"));
    let mut scenario = fault("alarm-drops-train");
    (scenario["vehicles"][0]["times"], scenario["events"][0]["time"]) = (json!([0, 30]), json!(31));
    (scenario["sources"][0]["count"], scenario["sources"][0]["per_vehicle"]) = (json!(120), json!(100));
    scenario["sources"][0]["route"] = json!(["exit"]);
    assert!(finished(&scenario).0.warnings[0].starts_with("20 people of source \"source-1\" never appeared"));
}

#[test]
fn an_overridden_premovement_is_told_and_not_listed_as_in_effect() {
    let desk = Desk::new();
    desk.put("late.json", fault("premovement-ignored").to_string());
    assert!(foreseen(&fault("premovement-ignored")).contains("overrides the \"premovement\" of 10 people"));
    desk.json("run late.json --out out --set model.personal_strength=4.25");
    let page = desk.read("out/report.html");
    assert!(page.contains("instead of the source") && !page.contains(">600.0<"));
    assert!(page.contains(">model.personal_strength</td><td class=\"words\">4.25<"));
    assert!(page.contains("model.personal_strength=4.25") && !page.contains(">model.personal_distance<"));
    // It is over before this alarm, whose own is then of no use to people who leave anyway.
    let mut scenario = fault("premovement-ignored");
    (scenario["sources"][0]["premovement"], scenario["events"][0]["alarm"]["premovement"]) = (json!(5), json!(60));
    assert!(foreseen(&scenario).starts_with("10 people of source \"source-1\" do not wait for the alarm's"));
    (scenario["sources"][0]["premovement"], scenario["sources"][0]["route"]) = (json!(0), Value::Null);
    assert!(foreseen(&scenario).is_empty() && finished(&scenario).0.egress_time > Some(60.0));
}

#[test]
fn other_inputs_without_effect_are_told() {
    let door = json!({"id": "door", "from": [10.1, 4], "to": [10.1, 6]});
    let alarm = json!([{"time": 500, "alarm": {"exits": "right"}}]);
    for (settings, words) in [
        (json!({"doors": [door], "events": [{"time": 2, "open": "door"}]}), "open from the start"),
        (json!({"events": alarm, "duration": 100}), "no event from 500 s on"),
        (json!({"events": alarm}), "everybody had left before the alarm at 500 s"),
        (json!({"doors": [{"from": [10.1, 3], "to": [10.1, 7]}]}), "only the 2.00 m between the walls"),
        (json!({"doors": [door, {"from": [10.1, 4], "to": [10.1, 6]}]}), "lies on door \"door\""),
    ] {
        let mut scenario = two_rooms(2.0, 5, 0);
        settings.as_object().unwrap().iter().for_each(|(key, value)| scenario[key] = value.clone());
        let warnings = simulate(&from_json(&scenario)).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{words}: {warnings:?}");
    }
    let mut scenario =
        open(&case("bottleneck.json"), &[("model.personal_strength", "4"), ("model.preset", "laboratory")]);
    let warnings = scenario.use_model("orca").check().unwrap().warnings;
    assert!(
        ["personal_strength 4", "laboratory"].iter().all(|words| warnings[0].cause.contains(words)),
        "{warnings:?}"
    );
    assert!(from_json(&stop()).use_model("orca").check().unwrap().warnings.is_empty());
}

#[test]
fn a_refuge_that_takes_a_whole_floor_is_warned_of() {
    let mut scenario = fault("refuge-swallows-everybody");
    scenario["sources"].as_array_mut().unwrap().truncate(3);
    scenario["events"][0]["alarm"]["premovement"] = json!(0);
    let summary = simulate(&from_json(&scenario));
    let vanished = summary.targets["refuge L1"].arrived + summary.targets["refuge L2"].arrived;
    let words = format!("{vanished} people vanished at target \"refuge L1\"");
    assert!(
        vanished > 100 && summary.warnings.iter().any(|warning| warning.starts_with(&words)),
        "{:?}",
        summary.warnings
    );
    scenario["sources"].as_array_mut().unwrap().iter_mut().for_each(|source| source["count"] = json!(2));
    assert_eq!(simulate(&from_json(&scenario)).warnings, [""; 0]);
}

#[test]
fn a_long_queue_beside_an_idle_stair_lift_or_target_is_warned_of() {
    let advice = |scenario: &Value| {
        let summary = simulate(&from_json(scenario));
        assert_eq!(summary.status, Status::Finished);
        summary.warnings.into_iter().find(|warning| warning.contains("quickest")).unwrap_or_default()
    };
    let mut stairs = fault("one-of-four-stairs");
    assert!(advice(&stairs).contains("for stair \"sw\", while stair"));
    stairs["sources"][0]["route"] = json!(["sw", "a"]);
    assert_eq!(advice(&stairs), "");
    let mut lift = fault("everybody-takes-the-lift");
    lift["sources"].as_array_mut().unwrap().drain(..5);
    assert!(advice(&lift).contains("for lift \"evac lift\", while stair \"stair A\" was hardly used"));
    lift["populations"]["staff"]["avoids"] = json!(["stairs"]);
    assert_eq!(advice(&lift), "");
    let mut targets = json!({
        "floors": [{"walkable": [{"rect": [0, 0, 20, 10]}, {"rect": [-3, 4, 0, 4.7]}, {"rect": [20, 4, 23, 4.7]}]}],
        "sources": [{"area": {"rect": [0, 0, 9, 10]}, "count": 150, "route": [["west", "east"]]}],
        "targets": [{"id": "west", "area": {"rect": [-3, 4, -2, 5]}}, {"id": "east", "area": {"rect": [22, 4, 23, 5]}}],
    });
    assert!(advice(&targets).contains("for target \"west\", while target \"east\" was hardly used"));
    targets["sources"][0]["area"] = json!({"rect": [0, 0, 20, 10]});
    targets["sources"][0]["count"] = json!(300);
    assert_eq!(advice(&targets), "");
}

#[test]
fn the_reports_exits_include_those_of_diversions() {
    let desk = Desk::new();
    desk.put("divert.json", fault("diversion-exit-missing").to_string());
    let (summary, page) = (desk.json("run divert.json --out out"), desk.read("out/report.html"));
    let people = ["main", "side"].map(|exit| {
        let row = page.split(&format!(">{exit}</td><td>")).nth(1).unwrap();
        row[..row.find('<').unwrap()].parse::<u64>().unwrap()
    });
    assert!(people[1] > 0 && summary["arrived"] == people[0] + people[1], "{people:?}");
}

#[test]
fn facilities_that_are_in_the_way_are_named() {
    let mut scenario = fault("lift-lobby-lock");
    let mut other = scenario["lifts"][0].clone();
    (other["id"], other["from"][0], other["to"][0]) = (json!("twin"), json!(15.6), json!(15.6));
    scenario["lifts"].as_array_mut().unwrap().push(other);
    let message = from_json(&scenario).check().unwrap_err().to_string();
    assert!(message.contains("lift \"twin\" overlaps the car of lift \"lift\""), "{message}");
    (scenario["lifts"][1]["from"][0], scenario["lifts"][1]["to"][0]) = (json!(16.2), json!(16.2));
    assert_eq!(foreseen(&scenario), "");
    // A row of seats that ends at the side of a stepped aisle.
    let rows = json!({
        "floors": [{"walkable": {"rect": [0, 0, 8, 10]}, "obstacles": [{"rect": [1.1, 4, 8, 4.475]}, {"rect": [1.1, 4.925, 8, 5.4]}]}],
        "stairs": [{"id": "aisle", "rise": 1, "width": 1.1, "flights": [{"from": [0.55, 3], "to": [0.55, 7]}]}],
        "sources": [{"positions": [[5, 4.7]], "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [0, 0, 8, 1]}}],
    });
    let message = from_json(&rows).check().unwrap_err().to_string();
    assert!(message.contains("shut in by the sides of stair \"aisle\""), "{message}");
}
