//! Sources, targets, the clock and the watch for stuck people, against hand-worked times.

use passus::Status;
use passus_trajectory::Row;
use serde_json::{Value, json};

use crate::support::{audited, from_json, passus};

/// A corridor of 40 m by 2 m for people who walk at 1 m/s, with `more` laid over it.
fn corridor(more: Value) -> Value {
    let mut scenario = json!({
        "floors": [{"id": "hall", "walkable": {"rect": [0, 0, 40, 2]}}],
        "populations": {"default": {"speed": 1}},
        "targets": [
            {"id": "west", "area": {"rect": [0, 0, 0.5, 2]}},
            {"id": "desk", "area": {"rect": [19, 0, 21, 2]}, "wait": 100},
            {"id": "east", "area": {"rect": [39.5, 0, 40, 2]}},
        ],
    });
    scenario.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    scenario
}

fn track(rows: &[Row], id: u32) -> Vec<Row> {
    rows.iter().filter(|row| row.id == id).copied().collect()
}

#[test]
fn a_lone_person_keeps_their_speed() {
    let (summary, rows) = audited(&from_json(&corridor(json!({
        "sources": [{"positions": [[1, 1]], "route": ["east"]}],
        "measurements": {"areas": [{"id": "middle", "area": {"rect": [10, 0, 30, 2]}}]},
    }))));
    assert!((summary.areas["middle"].speed.unwrap() - 1.0).abs() < 0.002);
    // 38.3 m until the body touches, and up to two steps of 0.7 s for getting going and the last step.
    let egress = summary.egress_time.unwrap();
    assert!((38.3..39.7).contains(&egress), "{egress}");
    assert_eq!((summary.end_time, summary.agent_seconds, summary.steps), (egress, egress, rows.len() as u64 - 1));
}

#[test]
fn people_appear_at_their_rate_and_stand_through_their_premovement() {
    let source = json!({"area": {"rect": [1, 0, 10, 2]}, "count": 5, "start": 1000, "rate": 0.5, "premovement": 90, "route": ["east"]});
    let (summary, rows) = audited(&from_json(&corridor(json!({"sources": [source]}))));
    assert_eq!(summary.status, Status::Finished);
    for id in 1..=5 {
        let (track, appears) = (track(&rows, id), 998.0 + 2.0 * f64::from(id));
        assert_eq!((track[0].time, track[1].time, track[1].position), (appears, appears + 90.0, track[0].position));
    }
}

#[test]
fn a_source_waits_until_its_place_is_free() {
    let (summary, rows) = audited(&from_json(&corridor(json!({"sources": [
        {"positions": [[5, 1]], "premovement": 80, "route": ["east"]},
        {"positions": [[5, 1]], "start": 10, "route": ["east"]},
    ]}))));
    assert_eq!(summary.arrived, 2);
    assert!((80.0..83.0).contains(&track(&rows, 2)[0].time));
}

#[test]
fn a_route_leads_through_its_targets_and_their_waits() {
    for (route, metres) in
        [(json!(["desk", "west"]), 17.8 + 18.1), (json!(["desk"]), 17.8), (json!(["east", "desk"]), 38.3 + 18.1)]
    {
        let (summary, _) =
            audited(&from_json(&corridor(json!({"sources": [{"positions": [[1, 1]], "route": route}]}))));
        let extra = summary.egress_time.unwrap() - 100.0 - metres;
        assert!((0.0..4.0).contains(&extra), "{route}: {extra}");
    }
}

#[test]
fn of_several_targets_each_takes_the_nearest() {
    let source = json!({"positions": [[5, 1], [19, 1], [21.5, 1]], "route": [["west", "east"]]});
    let (summary, _) = audited(&from_json(&corridor(json!({"sources": [source]}))));
    assert_eq!((summary.targets["west"].arrived, summary.targets["east"].arrived), (2, 1));
}

#[test]
fn floors_do_not_feel_each_other() {
    let source = |floor: &str, target: &str| json!({"floor": floor, "area": {"rect": [0, 0, 10, 2]}, "count": 40, "route": [target]});
    let run = |sources: Value| {
        let (_, rows) = audited(&from_json(&json!({
            "floors": [{"id": "a", "walkable": {"rect": [0, 0, 20, 2]}}, {"id": "b", "elevation": 3, "walkable": {"rect": [-5, 0, 20, 2]}}],
            "targets": [{"id": "out-a", "area": {"rect": [19, 0, 20, 2]}}, {"id": "out-b", "floor": "b", "area": {"rect": [-5, 0, -4, 2]}}],
            "sources": sources,
        })));
        track(&rows, 7)
    };
    assert_eq!(run(json!([source("a", "out-a"), source("b", "out-b")])), run(json!([source("a", "out-a")])));
}

#[test]
fn on_a_periodic_floor_the_way_leads_across_the_seam() {
    let (summary, rows) = audited(&from_json(&corridor(json!({
        "floors": [{"walkable": {"rect": [0, 0, 40, 2]}, "obstacles": [{"circle": {"center": [0.2, 1], "radius": 0.2}}], "periodic": "x"}],
        "targets": [{"id": "near", "area": {"rect": [36, 0, 37, 2]}}],
        "sources": [{"positions": [[2, 1]], "route": ["near"]}],
    }))));
    assert!(summary.egress_time.unwrap() < 8.0);
    assert!((-4.0..-2.8).contains(&rows.last().unwrap().position.x));
}

#[test]
fn a_run_that_is_cut_short_has_no_egress_time() {
    let source = json!({"area": {"rect": [30, 0, 35, 2]}, "count": 30, "rate": 1, "route": ["east"]});
    let (summary, _) = audited(&from_json(&corridor(json!({"duration": 19.5, "sources": [source]}))));
    assert_eq!((summary.status, summary.end_time, summary.egress_time), (Status::DurationReached, 19.5, None));
    assert_eq!((summary.spawned, summary.not_spawned), (20, 10));
}

#[test]
fn a_slow_queue_is_not_stuck() {
    // A corridor for one, in which the first person stands for five minutes.
    let (summary, _) = audited(&from_json(&corridor(json!({
        "duration": 200,
        "floors": [{"walkable": {"rect": [0, 0, 40, 0.5]}}],
        "sources": [
            {"positions": [[30, 0.25]], "premovement": 300, "route": ["east"]},
            {"area": {"rect": [1, 0, 25, 0.5]}, "count": 25, "route": ["east"]},
        ],
    }))));
    assert_eq!((summary.status, summary.remaining, summary.stuck.len()), (Status::DurationReached, 26, 0));
}

#[test]
fn people_who_are_stuck_end_the_run_and_are_named() {
    // Without swapping, two people cannot pass in a corridor for one. A third is free to leave.
    let scenario = corridor(json!({
        "floors": [{"id": "hall", "walkable": {"rect": [0, 0, 40, 0.5]}}],
        "model": {"preset": "sivers-weidmann"},
        "sources": [{"positions": [[10, 0.25], [35, 0.25]], "route": ["east"]}, {"positions": [[20, 0.25]], "route": ["west"]}],
    }));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("narrow.json"), scenario.to_string()).unwrap();
    let summary = passus(folder.path(), &["run", "narrow.json", "--json"]).expect(3).json();
    assert_eq!(
        [&summary["status"], &summary["arrived"], &summary["egress_time"]],
        [&json!("stuck"), &json!(1), &json!(null)]
    );
    assert!((60.0..90.0).contains(&summary["end_time"].as_f64().unwrap()));
    for (index, id) in [1, 3].into_iter().enumerate() {
        let person = &summary["stuck"][index];
        assert_eq!((&person["id"], &person["floor"]), (&json!(id), &json!("hall")));
        assert!((person["x"].as_f64().unwrap() - 15.0).abs() < 1.5);
    }
    assert!(passus(folder.path(), &["run", "narrow.json"]).expect(3).stdout.contains("Person 3 is stuck at (1"));
    passus(folder.path(), &["convert", "runs/narrow", "kept.csv"]).expect(0);
    passus(folder.path(), &["run", "narrow.json", "--set", "model.preset=standard"]).expect(0);
}

#[test]
fn those_who_wait_their_turn_at_a_desk_are_not_stuck() {
    // The corner has room for one, and whoever is served vanishes on the spot.
    let (summary, _) = audited(&from_json(&corridor(json!({
        "targets": [{"id": "desk", "area": {"rect": [0, 0, 0.15, 0.15]}, "wait": 70}],
        "sources": [{"area": {"rect": [1, 0, 5, 2]}, "count": 25, "route": ["desk"]}],
    }))));
    assert_eq!(summary.status, Status::Finished, "{summary}");
}

#[test]
fn loops_of_any_length_join_and_obstacles_reach_over_the_seam() {
    for case in 0..40 {
        let (left, length) = (f64::from(case) * -3.137, 5.01 + f64::from(case) * 0.7331);
        let (summary, _) = audited(&from_json(&json!({
            "duration": 2.0 * length,
            "floors": [{"walkable": {"rect": [left, 0, left + length, 3]}, "obstacles": [{"rect": [left - 1.0, 0, left + 1.0, 1]}], "periodic": "x"}],
            "populations": {"default": {"speed": 1.3}},
            "sources": [{"positions": [[left + 2.0, 0.5]], "heading": "-x"}],
            "measurements": {
                "lines": [{"id": "seam", "from": [left, 0], "to": [left, 3]}],
                "areas": [{"id": "corner", "area": {"rect": [left + length - 1.0, 0, left + length, 1.1]}}],
            },
        })));
        assert!(summary.lines["seam"].crossings >= 2, "case {case}");
        assert!(summary.areas["corner"].density.unwrap() < 1e-3, "case {case}");
    }
}
