//! Route choice and events.

use passus::Status;
use serde_json::{Value, json};

use crate::facilities::{finished, stop, tower, two_rooms};
use crate::support::{Desk, audited, from_json, simulate};

/// RiMEA's test 11 with fewer people: two doorways in one wall, and a crowd to their left.
fn two_exits(route: Value) -> Value {
    json!({
        "floors": [{"walkable": [{"rect": [0, 0, 30, 20]}, {"rect": [20.5, 20, 21.5, 20.2]}, {"rect": [26.5, 20, 27.5, 20.2]}, {"rect": [15, 20.2, 33, 26]}]}],
        "sources": [{"area": {"rect": [0, 0, 15, 20]}, "count": 400, "route": [route]}],
        "targets": [
            {"id": "near", "area": {"rect": [20, 23, 22, 24]}},
            {"id": "far", "area": {"rect": [26, 23, 28, 24]}},
            {"id": "street", "area": {"rect": [15, 25.5, 33, 26]}},
        ],
        "measurements": {"lines": [{"id": "near", "from": [20.5, 20.1], "to": [21.5, 20.1]}, {"id": "far", "from": [26.5, 20.1], "to": [27.5, 20.1]}]},
    })
}

#[test]
fn a_large_crowd_uses_two_exits_side_by_side_without_dithering() {
    for (route, has_doors) in [(json!(["near", "far"]), false), (json!("street"), false), (json!("street"), true)] {
        let mut scenario = two_exits(route);
        if has_doors {
            scenario["doors"] =
                json!([{"from": [20.5, 20.05], "to": [21.5, 20.05]}, {"from": [26.5, 20.05], "to": [27.5, 20.05]}]);
        }
        let (shortest, _) = finished(&scenario);
        scenario["route_choice"] = json!("quickest");
        let (quickest, rows) = finished(&scenario);
        let [near, far] = ["near", "far"].map(|line| quickest.lines[line].crossings);

        assert!(near + far == 400 && near > far && far > 140, "{near} and {far}");
        assert!(quickest.egress_time < shortest.egress_time);
        // Neither queue is left standing when the other has gone.
        let [near, far] = ["near", "far"].map(|line| quickest.lines[line].last.unwrap());
        assert!((near - far).abs() < 0.1 * near, "{near} and {far}");
        // How often each goes from the crowd at one exit to the crowd at the other.
        let changes = |id: u32| {
            let own =
                rows.iter().filter(|row| row.id == id && row.position.y < 20.0 && (row.position.x - 24.0).abs() > 2.0);
            own.map(|row| row.position.x > 24.0).collect::<Vec<_>>().chunk_by(|a, b| a == b).count() - 1
        };
        assert!((1..=400).map(changes).all(|changes| changes <= 2));
    }
}

#[test]
fn somebody_alone_takes_the_shortest_way_either_way() {
    let mut scenario = two_exits(json!("street"));
    scenario["sources"][0]["count"] = json!(1);
    let shortest = finished(&scenario).0.egress_time;
    scenario["route_choice"] = json!("quickest");
    assert_eq!(finished(&scenario).0.egress_time, shortest);
}

fn two_doors(count: u32) -> Value {
    let mut scenario = two_rooms(1.0, count, 0);
    scenario["floors"][0]["obstacles"][0] = json!({"rect": [10, 1, 10.2, 4.5]});
    scenario["doors"] = json!([{"id": "main", "from": [10.1, 4.5], "to": [10.1, 5.5]}, {"id": "side", "from": [10.1, 0], "to": [10.1, 1]}]);
    scenario["sources"][0]["area"] = json!({"rect": [1, 4, 8, 10]});
    scenario["sources"].as_array_mut().unwrap().pop();
    scenario
}

#[test]
fn routes_are_assigned_by_shares() {
    let mut scenario = two_doors(50);
    scenario["sources"][0]["route"] = Value::Null;
    scenario["sources"][0]["routes"] =
        json!([{"share": 3, "route": ["side", "right"]}, {"share": 2, "route": ["main", "right"]}]);
    let (summary, _) = finished(&scenario);
    assert_eq!(["side", "main"].map(|door| summary.facilities[door].people), [30, 20]);
}

#[test]
fn people_turn_from_a_door_that_shuts_and_wait_at_one_that_will_open() {
    let mut scenario = two_doors(60);
    scenario["events"] = json!([{"time": 15, "shut": "main"}]);
    let (summary, _) = finished(&scenario);
    assert!(summary.facilities["main"].last.unwrap() < 16.5 && summary.facilities["side"].people > 35);
    scenario["events"] = json!([{"time": 0, "shut": ["main", "side"]}, {"time": 200, "open": "main"}]);
    let (summary, _) = finished(&scenario);
    assert!((200.0..201.5).contains(&summary.facilities["main"].first.unwrap()));
}

#[test]
fn people_turn_from_an_exit_that_shuts() {
    let mut scenario = two_exits(json!(["near", "far"]));
    scenario["sources"][0]["count"] = json!(80);
    scenario["events"] = json!([{"time": 30, "shut": "near"}]);
    let (summary, rows) = finished(&scenario);
    let last: std::collections::BTreeMap<_, _> = rows.iter().map(|row| (row.id, row)).collect();
    assert!(
        summary.targets["near"].arrived > 5 && last.values().all(|row| (row.position.x < 24.0) == (row.time <= 30.0))
    );
}

#[test]
fn an_obstacle_that_appears_is_walked_out_of_and_then_round() {
    let mut scenario = two_doors(60);
    scenario["events"] = json!([{"time": 10, "obstacle": {"area": {"rect": [8, 3.5, 10.05, 6.5]}}}]);
    let (summary, rows) = finished(&scenario);
    let is_inside =
        |row: &&passus_trajectory::Row| (8.0..10.0).contains(&row.position.x) && (3.5..6.5).contains(&row.position.y);
    let caught: Vec<_> = rows.iter().filter(is_inside).filter(|row| row.time > 10.0).collect();
    assert!(!caught.is_empty() && caught.iter().all(|row| row.time < 40.0) && summary.facilities["side"].people > 40);
}

#[test]
fn whoever_an_event_cuts_off_is_named() {
    for event in [
        json!({"time": 12, "shut": ["main", "side"]}),
        json!({"time": 12, "obstacle": {"area": {"rect": [10.12, 0, 10.6, 10]}}}),
    ] {
        let mut scenario = two_doors(40);
        scenario["events"] = json!([event]);
        let (summary, rows) = audited(&from_json(&scenario));
        let last: std::collections::BTreeMap<_, _> = rows.iter().map(|row| (row.id, row.position.x)).collect();
        let behind: Vec<_> = last.iter().filter(|(_, x)| **x < 10.2).map(|(id, _)| *id).collect();
        assert!(summary.status == Status::Stuck && behind.len() > 20 && summary.end_time < 40.0, "{summary}");
        assert_eq!(
            summary.stuck.iter().filter(|person| person.trapped).map(|person| person.id).collect::<Vec<_>>(),
            behind
        );
        let desk = Desk::new();
        desk.put("cut.json", scenario.to_string());
        assert!(
            desk.run("run cut.json --no-report").expect(3).stdout.contains(&format!("{} people trapped", behind.len()))
        );
    }
}

#[test]
fn those_who_miss_the_last_vehicle_are_trapped() {
    let mut scenario = stop();
    scenario["vehicles"][0]["every"] = Value::Null;
    scenario["vehicles"][0]["times"] = json!([40, 140]);
    let (summary, _) = audited(&from_json(&scenario));
    assert_eq!(summary.stuck.iter().filter(|person| person.trapped).count(), 20);
}

#[test]
fn an_alarm_sends_everybody_out_after_their_premovement_and_stops_the_sources() {
    let mut scenario = two_rooms(2.0, 20, 100);
    scenario["sources"][0]["route"] = Value::Null;
    scenario["sources"][1]["rate"] = json!(0.5);
    scenario["targets"][0]["wait"] = json!(1000);
    scenario["events"] =
        json!([{"time": 99, "alarm": {"exits": "right", "premovement": {"uniform": {"min": 10, "max": 30}}}}]);
    let (summary, rows) = finished(&scenario);
    assert_eq!((summary.targets["right"].arrived, summary.not_spawned), (70, 50));
    let sets_off: Vec<_> = (1..=20).map(|id| rows.iter().filter(|row| row.id == id).nth(1).unwrap().time).collect();
    assert!(sets_off.iter().all(|time| (109.0..=129.0).contains(time)) && sets_off.iter().any(|time| *time > 119.0));
}

#[test]
fn a_long_queue_beside_an_idle_turnstile_is_warned_of() {
    let mut scenario = two_rooms(0.0, 50, 0);
    scenario["sources"] = json!([{"area": {"rect": [1, 5, 8, 10]}, "count": 50, "route": ["right"]}]);
    scenario["turnstiles"] = json!([{"points": [[9.5, 8], [10.7, 8]]}, {"points": [[9.5, 1], [10.7, 1]]}]);
    assert!(finished(&scenario).0.warnings[0].contains("while turnstile \"turnstile-2\" was hardly used"));
    scenario["route_choice"] = json!("quickest");
    let (summary, _) = finished(&scenario);
    assert!(summary.warnings.is_empty() && summary.facilities["turnstile-2"].people > 18);
}

#[test]
fn those_on_a_landing_get_out_of_a_stair_that_shuts() {
    let mut scenario =
        passus::Scenario::parse(passus::templates().iter().find(|own| own.name == "building").unwrap().text);
    let alarm = json!({"time": 0, "alarm": {"exits": ["main door", "west door", "east door"]}});
    let (summary, _) = audited(scenario.set("events", &json!([alarm, {"time": 40, "shut": "west stair"}]).to_string()));
    assert!(summary.status == Status::Finished && summary.facilities["west stair"].last.unwrap() < 100.0, "{summary}");
}

#[test]
fn those_who_are_alighting_get_out_of_a_vehicle_that_shuts() {
    let mut scenario = stop();
    scenario["events"] = json!([{"time": 42, "shut": "bus"}, {"time": 100, "open": "bus"}]);
    let (summary, _) = finished(&scenario);
    assert_eq!((summary.not_spawned, summary.facilities["bus"].departures[0].boarded), (0, 0));
}

#[test]
fn a_door_that_is_half_blocked_passes_half_its_flow() {
    let mut scenario = two_rooms(2.0, 150, 0);
    scenario["doors"] = json!([{"id": "door", "from": [10.1, 4], "to": [10.1, 6]}]);
    scenario["events"] = json!([{"time": 0, "obstacle": {"area": {"rect": [9.5, 3, 10.1, 5]}}}]);
    assert!((finished(&scenario).0.facilities["door"].flow_10_90.unwrap() / 1.3 - 1.0).abs() < 0.03);
}

#[test]
fn somebody_caught_in_an_obstacle_leaves_it_on_the_nearer_side() {
    let mut scenario = two_rooms(8.0, 0, 0);
    scenario["sources"] = json!([{"positions": [[4.3, 5], [15.5, 5]], "route": ["right"]}]);
    scenario["events"] = json!([{"time": 0, "obstacle": {"area": {"rect": [4, 0, 16, 10]}}}]);
    let (summary, _) = audited(&from_json(&scenario));
    assert!(
        summary.arrived == 1 && summary.stuck[0].id == 1 && summary.stuck[0].trapped && summary.stuck[0].x < 4.0,
        "{summary}"
    );
}

#[test]
fn after_an_alarm_a_lift_is_the_last_resort() {
    let mut scenario = tower(0, json!("default"));
    scenario["events"] = json!([{"time": 0, "alarm": {"exits": "street"}}]);
    assert_eq!(finished(&scenario).0.facilities["lift"].people, 30);
    let flights = json!([{"from": [3, 8], "to": [3, 12]}, {"from": [5, 12], "to": [5, 8]}]);
    scenario["stairs"] = json!([{"floors": ["0", "1", "2", "3"], "width": 1.2, "flights": flights}]);
    assert_eq!(finished(&scenario).0.facilities["lift"].people, 0);
}

#[test]
fn an_activity_that_shuts_is_skipped() {
    let mut scenario = two_rooms(8.0, 20, 0);
    scenario["sources"] =
        json!([{"area": {"rect": [5, 0, 8, 10]}, "count": 20, "route": [{"at": "left", "chance": 0.5}, "right"]}]);
    assert!((5..=15).contains(&finished(&scenario).0.targets["left"].visits));
    scenario["events"] = json!([{"time": 1, "shut": "left"}]);
    assert_eq!(finished(&scenario).0.targets["left"].visits, 0);
}

/// Rows of seats between two aisles, with three exits on each side that are evenly loaded.
fn auditorium() -> Value {
    let exits: Vec<_> = [10.0, 27.0, 44.0].into_iter().flat_map(|y| [(-4.0, y), (16.4, y)]).collect();
    let passages = exits.iter().map(|(x, y)| json!({"rect": [x, y, x + 4.0, y + 1.5]}));
    let rows: Vec<_> = (0..60).map(|row| 2.0 + 0.85 * f64::from(row)).collect();
    let seats = rows[..59].iter().flat_map(|y| (0..28).map(move |seat| json!([1.45 + 0.5 * f64::from(seat), y + 0.6])));
    let target = |(index, &(x, y)): (usize, &(f64, f64))| {
        let x = if x < 0.0 { x } else { x + 3.5 };
        json!({"id": format!("exit {index}"), "area": {"rect": [x, y, x + 0.5, y + 1.5]}})
    };
    json!({
        "floors": [{
            "walkable": passages.chain([json!({"rect": [0, 0, 16.4, 54]})]).collect::<Value>(),
            "obstacles": rows.iter().map(|y| json!({"rect": [1.2, y, 15.2, y + 0.35]})).collect::<Value>(),
        }],
        "sources": [{"positions": seats.collect::<Value>(), "route": [(0..6).map(|index| format!("exit {index}")).collect::<Value>()]}],
        "targets": exits.iter().enumerate().map(target).collect::<Value>(),
    })
}

#[test]
fn the_quickest_way_loses_nothing_where_the_exits_are_evenly_loaded() {
    let [shortest, quickest] = ["shortest", "quickest"].map(|choice| {
        let egress_time = |seed: u64| {
            let mut scenario = auditorium();
            (scenario["seed"], scenario["route_choice"]) = (json!(seed), json!(choice));
            simulate(&from_json(&scenario)).egress_time.unwrap()
        };
        (1..=3).map(egress_time).sum::<f64>()
    });
    // Single runs scatter by 1.5%, so the two sums differ by up to 3% by chance.
    assert!(quickest < 1.03 * shortest, "{quickest} against {shortest}");
}
