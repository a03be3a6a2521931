//! Crowded lobbies clear, and a run that locks on the way to a lift or a vehicle ends.

use passus::Status;
use serde_json::json;

use crate::facilities::finished;
use crate::support::{from_json, simulate};
use crate::warnings::fault;

#[test]
fn a_crowded_lift_lobby_with_wheelchairs_clears() {
    assert_eq!(finished(&fault("lift-lobby-lock")).0.arrived, 140);
}

#[test]
fn wheelchairs_get_out_of_a_bus_into_a_waiting_crowd() {
    let scenario = json!({
        "floors": [{"walkable": {"rect": [0, 0, 30, 2.4]}}],
        "vehicles": [{"id": "bus", "doors": [[15, 2.4]], "capacity": 100, "times": [60], "every": 120, "dwell": 60}],
        "targets": [{"id": "street", "area": {"rect": [0, 0, 1, 2.4]}}],
        "sources": [
            {"area": {"rect": [2, 0, 30, 2.4]}, "count": 70, "route": ["bus"]},
            {"vehicle": "bus", "count": 3, "population": "wheelchair", "route": ["street"]},
        ],
    });
    assert_eq!(finished(&scenario).0.arrived, 73);
}

/// Two wheelchairs block each other at a doorway under this model, near enough to be called.
#[test]
fn a_lock_before_a_lift_or_a_vehicle_ends_the_run() {
    let mut scenario = fault("never-ends-lift");
    scenario["duration"] = json!(3000);
    let summary = simulate(&from_json(&scenario));
    assert!(summary.status == Status::Stuck && summary.stuck.len() == 2 && summary.end_time < 200.0, "{summary}");
    let line = |id: &str, every: u32| json!({"id": id, "floor": "u", "doors": [[4, 1.2]], "capacity": 20, "times": [20], "every": every, "dwell": 20});
    (scenario["lifts"], scenario["vehicles"]) = (json!([]), json!([line("a", 30), line("b", 70)]));
    scenario["sources"][0]["route"] = json!([["a", "b"]]);
    let summary = simulate(&from_json(&scenario));
    assert!(summary.status == Status::Stuck && summary.end_time < 1000.0, "{summary}");
}
