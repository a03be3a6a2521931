//! Bad input is refused with its place, cause and remedy; ordinary variants read like clean files.

use passus::{Error, Problem, Scenario};
use serde_json::{Value, json};

use crate::support::{case, files_in, from_json, open, passus, simulate};

fn problems(scenario: &Scenario) -> Vec<Problem> {
    match scenario.check() {
        Err(Error::Input(problems)) => problems,
        other => panic!("{other:?}"),
    }
}

#[test]
fn each_bad_case_is_refused_with_its_line_cause_and_remedy() {
    let expected = [
        ("bow-tie", 7, "crosses itself at (5, 5)", "corners in order"),
        ("duplicate-id", 24, "two targets are called \"exit\"", "its own id"),
        ("misspelt-key", 8, "unknown key \"obstacels\"", "\"obstacles\""),
        ("negative-speed", 25, "speed of -1 m/s", "from 0.05 to 10 m/s"),
        ("overfull", 14, "1000 people do not fit on the 16.0 m²", "lower the count"),
        ("target-outside", 21, "\"exit\" lies outside", "(0, 0) to (10, 10)"),
        ("too-large", 7, "too large", "millimetres"),
        ("unknown-target", 15, "unknown target \"exti\"", "did you mean \"exit\""),
        ("unreachable", 19, "is 0.20 m wide", "more than 0.4 m"),
    ];
    assert_eq!(files_in(&case("bad")).len(), expected.len());
    let folder = tempfile::tempdir().unwrap();
    for (name, line, cause, remedy) in expected {
        let path = case(&format!("bad/{name}.json"));
        for command in ["check", "run"] {
            let refusal = passus(folder.path(), &[command, path.to_str().unwrap(), "--json"]).expect(2);
            for part in [&format!("{name}.json:{line}:"), cause, remedy] {
                assert!(refusal.stderr.contains(part), "{part} is not in {}", refusal.stderr);
            }
            assert_eq!(refusal.stderr.matches("error:").count(), 1, "{}", refusal.stderr);
        }
    }
    assert!(files_in(folder.path()).is_empty());
}

#[test]
fn all_problems_of_a_file_are_listed_at_once_and_none_twice() {
    let scenario = Scenario::parse(
        r#"{
        "duration": "60",
        "floors": [{"walkable": {"rect": [0, 0, 10, 10]}, "obstacles": [{"rect": [6, 0, 6.2, 10]},
            {"circel": {"center": [1, 1], "radius": 0.2}}]}],
        "populations": {"slow": {"speed": -1}},
        "sources": [
            {"area": {"rect": [0, 0, 4, 4]}, "count": 1000, "population": "slow",
             "route": ["exti"]},
            {"area": {"rect": [0, 5, 4, 9]}, "count": 5, "route": ["exit"]},
            {"positions": [[8, 8]], "route": ["exit"], "start": 1, "start": 2}
        ],
        "targets": [{"id": "exit", "area": {"rect": [9, 0, 10, 10]}},
            {"id": "other"}],
        "model": {"preset": "standart",
            "wall_strenght": 3}
    }"#,
    );
    let found: Vec<_> =
        problems(&scenario).into_iter().map(|problem| (problem.line.unwrap(), problem.path.unwrap())).collect();
    let expected = [
        (2, "duration"),
        (4, "floors.0.obstacles.1.circel"),
        (5, "populations.slow.speed"),
        (7, "sources.0.count"),
        (8, "sources.0.route.0"),
        (9, "sources.1.route.0"),
        (10, "sources.2.start"),
        (13, "targets.1.area"),
        (14, "model.preset"),
        (15, "model.wall_strenght"),
    ];
    assert_eq!(found, expected.map(|(line, path)| (line, path.to_owned())));
}

#[test]
fn a_faulty_override_is_named_as_such() {
    for (path, value, cause) in [
        ("sources.0.count", "many", "must be a whole number"),
        ("sources.3.count", "5", "no item 3"),
        ("model.type", "optimal-step", "no model"),
        ("sources.0.positions", "[[1, 1], [1.1, 1]]", "2 positions"),
        ("floors.0.walkable", "{\"file\": \"nowhere.wkt\"}", "cannot read"),
        ("format", "2", "format 2"),
        ("floors.0.obstacles.0", "POLYGON ((1 1, 2 1, 2 2), (5 5, 6 5, 6 6))", "hole at (5, 5)"),
    ] {
        let found = problems(&open(&case("bottleneck.json"), &[(path, value)]));
        assert!(found.len() == 1 && found[0].cause.contains(cause), "{found:?}");
    }
    let text = problems(&open(&case("bottleneck.json"), &[("sed", "2")]))[0].to_string();
    assert_eq!(text, "error: unknown key \"sed\"\n  set by: sed=2\n  help: did you mean \"seed\"?");
}

#[test]
fn a_room_without_a_way_out_is_left_empty_with_a_warning() {
    let scenario = open(&case("bottleneck.json"), &[("floors.0.obstacles.0", "{\"rect\": [2, 0, 2.2, 10]}")]);
    let summary = simulate(&scenario);
    assert_eq!((summary.arrived, summary.warnings.len()), (180, 1));
    assert!(summary.warnings[0].contains("no way to its targets"));
}

#[test]
fn what_would_silently_spoil_a_figure_gets_a_warning() {
    assert!(simulate(&open(&case("bottleneck.json"), &[])).warnings.is_empty());
    for (path, value, warning) in [
        ("measurements.lines.0", r#"{"id": "late", "from": [17.9, 0], "to": [17.9, 10]}"#, "may count too few"),
        ("floors.0.obstacles.0", r#"{"rect": [1000, 0, 1500, 400]}"#, "lies off the floor"),
        ("populations.elderly.speed", "0.8", "no source uses"),
        ("targets.0.area", r#"{"rect": [0, 4, 0.05, 5]}"#, "more than a door of its size passes"),
    ] {
        let warnings = simulate(&open(&case("bottleneck.json"), &[(path, value)])).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
    }
}

/// Every value of a scenario, by its JSON pointer.
fn pointers(value: &Value, at: String, all: &mut Vec<String>) {
    match value {
        Value::Object(members) => members.iter().for_each(|(key, member)| pointers(member, format!("{at}/{key}"), all)),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, item)| pointers(item, format!("{at}/{index}"), all))
        }
        _ => {}
    }
    all.push(at);
}

#[test]
fn no_value_in_any_place_makes_passus_panic() {
    let sound = json!({
        "duration": 1,
        "floors": [{"id": "f", "periodic": "x", "walkable": [{"rect": [0, 0, 6, 3]}, "POLYGON ((0 2, 6 2, 6 4, 0 4))"], "obstacles": [
            {"circle": {"center": [3, 3], "radius": 0.3}}, {"wall": {"points": [[4, 0], [4, 1]], "thickness": 0.1}}]}],
        "populations": {"default": {"speed": {"gamma": {"shape": 9, "scale": 0.1}}, "radius": {"table": [[0.2, 1]]}}},
        "sources": [
            {"area": {"polygon": [[0, 0], [2, 0], [2, 2]]}, "count": 3, "rate": 9, "start": 0, "route": [["t"]]},
            {"positions": [[5, 2]], "heading": "-x", "premovement": {"lognormal": {"mean": 0.1, "sd": 0.1, "max": 1}}}],
        "targets": [{"id": "t", "floor": "f", "area": {"rect": [2, 0, 3, 1]}, "wait": {"uniform": {"min": 0, "max": 1}}}],
        "model": {"preset": "standard", "personal_distance": 1, "intimate_sharpness": 2},
        "measurements": {"lines": [{"id": "l", "from": [1, 0], "to": [1, 4]}], "areas": [{"id": "a", "area": {"rect": [0, 0, 2, 2]}, "during": [0, 1]}]},
    });
    assert_eq!(simulate(&from_json(&sound)).spawned, 4);
    let mut places = Vec::new();
    pointers(&sound, String::new(), &mut places);
    let odd = json!([null, true, 0, -1, 1e-300, 2.5, 1e9, -1e300, "", "é(", [], [[]], [0, 0], {}, {"": null}]);
    for (place, value) in
        places.iter().flat_map(|place| odd.as_array().unwrap().iter().map(move |value| (place, value)))
    {
        let mut scenario = sound.clone();
        *scenario.pointer_mut(place).unwrap() = value.clone();
        match std::panic::catch_unwind(|| passus::Run::new(&from_json(&scenario)).execute()) {
            Ok(Ok(_)) => {}
            Ok(Err(Error::Input(problems))) => {
                assert!(problems.iter().any(|problem| !problem.is_warning && problem.line.is_some()))
            }
            _ => panic!("{value} at {place}"),
        }
    }
}

#[test]
fn files_saved_on_windows_read_like_clean_ones() {
    let folder = tempfile::tempdir().unwrap();
    let utf16 = |text: &str| {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    let clean = std::fs::read_to_string(case("hard/narrow-door.json")).unwrap();
    let edited = clean.replace("{ \"rect\": [0, 0, 12, 8] },", "// Tür\n{ \"file\": \"plans\\\\Bühne.WKT\", },");
    assert_ne!(edited, clean);
    std::fs::create_dir(folder.path().join("plans")).unwrap();
    std::fs::write(folder.path().join("plans/Bühne.WKT"), utf16("polygon ((0 0, 12 0,\n12 8, 0 8, 0 0))\n")).unwrap();
    std::fs::write(folder.path().join("door.json"), utf16(&edited)).unwrap();
    let egress = |path: &std::path::Path| simulate(&open(path, &[])).egress_time.unwrap();
    assert_eq!(egress(&folder.path().join("door.json")), egress(&case("hard/narrow-door.json")));
}
