//! A stair or a lift that a route names holds for all its storeys.

use serde_json::json;

use crate::facilities::finished;
use crate::warnings::fault;

fn users(scenario: &serde_json::Value) -> [u64; 2] {
    let (summary, _) = finished(scenario);
    ["A", "B"].map(|id| summary.facilities[id].people)
}

#[test]
fn people_keep_to_it_however_they_choose_their_way() {
    for choice in ["shortest", "quickest", "planned"] {
        let mut scenario = fault("named-stair-left");
        scenario["route_choice"] = json!(choice);
        assert_eq!(users(&scenario), [0, 30], "{choice}");
        scenario["targets"] = json!([{"id": "top", "floor": "f3", "area": {"rect": [0, 4, 1, 6]}}]);
        scenario["sources"] = json!([{"area": {"rect": [1, 3, 5, 8]}, "count": 10, "route": ["B", "top"]}]);
        assert_eq!(users(&scenario), [0, 10], "{choice}, upwards");
    }
}

#[test]
fn naming_the_only_stair_changes_none_of_its_figures() {
    let mut scenario = fault("named-stair-counted-twice");
    let named = json!(finished(&scenario).0.facilities["B"]);
    scenario["sources"][0]["route"] = json!(["e"]);
    assert!(named["people"] == 30 && named == json!(finished(&scenario).0.facilities["B"]), "{named}");
}

#[test]
fn a_named_lift_is_not_left_for_a_quicker_stair() {
    let mut scenario = fault("named-stair-left");
    scenario["stairs"].as_array_mut().unwrap().pop();
    let floors = json!(["f0", "f1", "f2", "f3"]);
    scenario["lifts"] = json!([{"id": "B", "floors": floors, "from": [12, 4], "to": [14, 4], "width": 1.5, "capacity": 12, "speed": 0.2}]);
    assert_eq!(users(&scenario), [0, 30]);
}

#[test]
fn a_route_that_ends_with_it_ends_on_the_ground_or_else_at_its_top() {
    for (start, end) in [("f3", 0), ("f2", 0), ("f0", 3)] {
        let mut scenario = fault("named-stair-left");
        scenario["sources"] = json!([{"floor": start, "positions": [[8, 4], [9, 4]], "route": ["B"]}]);
        let (summary, rows) = finished(&scenario);
        assert!(summary.facilities["B"].arrived == 2 && summary.facilities["A"].people == 0);
        assert!([1, 2].iter().all(|&id| rows.iter().rfind(|row| row.id == id).unwrap().floor == end), "from {start}");
    }
}

#[test]
fn people_leave_it_where_it_ends_or_is_shut() {
    let mut scenario = fault("named-stair-left");
    scenario["stairs"][1]["floors"] = json!(["f1", "f2", "f3"]);
    let (_, rows) = finished(&scenario);
    assert!(users(&scenario) == [30, 30] && rows.iter().all(|row| row.floor < 2 || row.position.x > 0.0));
    let mut scenario = fault("named-stair-left");
    scenario["sources"] = json!([{"floor": "f3", "positions": [[11, 2.4]], "route": ["B", "e"]}]);
    scenario["events"] = json!([{"time": 4, "shut": "B"}]);
    assert_eq!(users(&scenario), [1, 1]);
}
