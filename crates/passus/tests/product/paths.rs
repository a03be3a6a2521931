//! The paths of `--set` and `--vary`: numbers, ids and `*`.

use passus::{Error, Problem, Scenario};
use serde_json::{Value, json};

use crate::support::{Desk, from_json};

/// The sources have 1, 2, 4, ... people, so that a total tells which were changed.
fn hall() -> Value {
    let ids = ["hall", "0", "101", "1.01", "Main foyer", "hall.west", "", "*"];
    let source = |(index, id): (usize, &&str)| json!({"id": id, "area": {"rect": [0, 0, 28, 20]}, "count": 1 << index, "route": ["exit"]});
    json!({
        "floors": [{"walkable": {"rect": [0, 0, 30, 20]}}],
        "sources": ids.iter().enumerate().map(source).collect::<Vec<_>>(),
        "targets": [{"id": "exit", "area": {"rect": [29, 0, 30, 20]}}],
    })
}

fn with(path: &str, value: &str) -> Scenario {
    from_json(&hall()).set(path, value).clone()
}

fn problems(path: &str, value: &str) -> Vec<Problem> {
    match with(path, value).check() {
        Err(Error::Input(problems)) => problems,
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_item_goes_by_its_number_or_its_id_and_a_star_means_all() {
    for (item, removed) in [
        ("hall", 1),
        ("1", 2),
        ("id:0", 2),
        ("101", 4),
        ("1.01", 8),
        ("Main foyer", 16),
        ("main FOYER", 16),
        ("hall.west", 32),
        ("source-7", 64),
        ("id:*", 128),
        ("*", 255),
    ] {
        let overview = with(&format!("sources.{item}.count"), "0").check().unwrap();
        assert_eq!(255 - overview.people, removed, "{item}");
        assert!(overview.warnings.iter().all(|own| !own.cause.contains("position")), "{item}");
    }
}

#[test]
fn a_number_that_is_also_an_id_is_a_position_with_a_warning() {
    let overview = with("sources.0.count", "11").check().unwrap();
    assert_eq!(overview.people, 265);
    let [warning] = &overview.warnings[..] else { panic!("{:?}", overview.warnings) };
    assert!(warning.to_string().contains("set by: sources.0.count=11") && warning.remedy.contains("id:0"));
}

#[test]
fn a_faulty_path_or_value_is_placed_at_its_setting_once() {
    for (path, value, words) in [
        ("sources.hal.count", "5", "did you mean \"hall\"?"),
        ("sources.9.count", "5", "there are 8; their ids are \"hall\", \"0\""),
        ("sources.hall.count", "many", "must be a whole number"),
        ("sources.hall.west.route", "[\"exti\"]", "did you mean \"exit\""),
        ("sources.*.cuont", "5", "did you mean \"count\""),
        ("doors.*.specific_flow", "1", "* matches nothing, as \"doors\" has no items"),
        ("floors.*.obstacles.*.circle.radius", "1", "* matches nothing"),
    ] {
        let found = problems(path, value);
        let [problem] = &found[..] else { panic!("{found:?}") };
        let text = problem.to_string();
        assert!(text.contains(words) && text.contains(&format!("set by: {path}={value}")), "{text}");
    }
    assert_eq!(problems("sources.101.count", "-1")[0].path.as_deref(), Some("sources.2.count"));
}

#[test]
fn a_star_covers_the_populations_that_are_not_listed() {
    let (desk, mut hall) = (Desk::new(), hall());
    hall["populations"] = json!({"v1.2": {"speed": 1.5}});
    (hall["sources"][0]["population"], hall["sources"][1]["population"]) = ("v1.2".into(), json!({"wheelchair": 1}));
    desk.put("hall.json", hall.to_string());
    let flags = "--set duration=1 --set populations.*.speed=0.7 --set populations.v1.2.radius=0.25";
    assert_eq!(desk.json(&format!("run hall.json --no-report --out run {flags}"))["warnings"], json!([]));
    let all = &serde_json::from_str::<Value>(&desk.read("run/scenario.json")).unwrap()["populations"];
    let found =
        ["default", "v1.2", "wheelchair"].map(|name| ["speed", "radius"].map(|key| all[name][key].as_f64().unwrap()));
    assert_eq!(found, [[0.7, 0.2], [0.7, 0.25], [0.7, 0.35]]);

    let later = desk.run(&format!("check hall.json {flags} --set sources.101.population=rimea")).expect(0);
    assert!(later.stderr.contains("* does not cover population \"rimea\""), "{}", later.stderr);
}

#[test]
fn an_ensemble_varies_by_id_and_refuses_two_names_for_one_value() {
    let desk = Desk::new();
    desk.put("hall.json", hall().to_string());
    let ensemble = "ensemble hall.json --runs 1 --no-maps --threads 1 --out many --set sources.*.count=1";
    desk.run(&format!("{ensemble} --vary sources.hall.count=2,3")).expect(0);
    assert_eq!(desk.table("many/runs.csv").iter().map(|run| run["arrived"].clone()).collect::<Vec<_>>(), [9.0, 10.0]);
    for later in ["sources.2.count=4,5", "sources.*.count=4,5"] {
        desk.refuses(&format!("{ensemble} --vary sources.101.count=2,3 --vary {later}"), &["varied twice"]);
    }
}
