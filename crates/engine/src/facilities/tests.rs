use serde_json::{Value, json};

use super::Meter;
use crate::Ending;
use crate::tests::{Run, corridor};

/// Gives the corridor on two floors that are 3 m apart, with its person upstairs and its targets below.
fn two_floors(more: Value) -> Value {
    let mut scenario = corridor(more);
    let upper = json!({"id": "upper", "elevation": 3, "walkable": scenario["floors"][0]["walkable"]});
    scenario["floors"].as_array_mut().unwrap().push(upper);
    scenario["sources"][0]["floor"] = json!("upper");
    scenario
}

fn lift() -> Value {
    json!({"id": "lift", "floors": ["ground", "upper"], "from": [6, 4], "to": [6, 6], "width": 1.5, "capacity": 2})
}

#[test]
fn a_meter_makes_up_for_a_short_delay_in_a_queue_but_not_for_idle_time() {
    let mut meter = Meter::default();
    let frees = [0.0, 2.5, 20.0].map(|time| {
        meter.pass(time, 2.0);
        meter.free()
    });
    assert_eq!(frees, [2.0, 4.0, 22.0]);
}

#[test]
fn a_stair_is_walked_at_the_speed_on_stairs_and_counts_its_user_once() {
    let stair = json!({"floors": ["upper", "ground"], "width": 2, "flights": [{"from": [8, 2], "to": [12, 2]}]});
    let populations = json!({"default": {"speed_downstairs": 0.5}});
    let run = Run::of(&two_floors(json!({"stairs": [stair], "populations": populations})));
    let [own] = run.simulation.tally().uses[0][..] else { panic!("it was not used once") };
    // The flight is 5 m long along its slope.
    assert!((own.left.unwrap() - own.entered - 10.0).abs() < 0.6, "{own:?}");
    assert_eq!((run.rows[0].floor, run.exit(1)), (1, Some("east")));
}

#[test]
fn a_lift_takes_no_more_than_its_capacity_at_a_time() {
    let source = json!({"positions": [[2, 1], [3, 2], [9, 2], [10, 1], [11, 3]], "route": ["east"]});
    let run = Run::of(&two_floors(json!({"lifts": [lift()], "sources": [source]})));
    let tally = run.simulation.tally();
    let loads: Vec<_> = tally.departures[0].iter().map(|own| own.boarded).filter(|&boarded| boarded > 0).collect();
    assert_eq!((loads, tally.arrivals.len()), (vec![2, 2, 1], 5));
    assert!((1..=5).all(|id| run.number(id, "lift_rides") == 1.0));
}

#[test]
fn after_an_alarm_people_take_a_far_stair_and_not_the_lift_beside_them() {
    let uses = |events: Value| {
        let stair = json!({"floors": ["upper", "ground"], "width": 1, "flights": [{"from": [14, 1], "to": [18, 1]}]});
        let mut scenario = two_floors(json!({"lifts": [lift()], "stairs": [stair], "events": events}));
        (scenario["sources"][0]["route"], scenario["populations"]) =
            (json!(["west"]), json!({"default": {"speed": 0.3}}));
        Run::of(&scenario).simulation.tally().uses.iter().map(Vec::len).collect::<Vec<_>>()
    };
    assert_eq!(uses(json!([])), [0, 1]);
    assert_eq!(uses(json!([{"time": 0, "alarm": {"exits": "west"}}])), [1, 0]);
}

#[test]
fn a_vehicle_takes_whom_it_has_room_for_and_the_last_one_leaves_the_rest_trapped() {
    let bus = json!({"id": "bus", "doors": [[10, 4]], "times": [20, 60], "dwell": 15, "capacity": 1});
    let source = json!({"positions": [[2, 1], [10, 1], [18, 1]], "route": ["bus"]});
    let run = Run::of(&corridor(json!({"vehicles": [bus], "sources": [source]})));
    let departures: Vec<_> = run.simulation.tally().departures[0].iter().map(|own| (own.time, own.boarded)).collect();
    assert_eq!((departures, run.simulation.ending()), (vec![(35.0, 1), (75.0, 1)], Some(Ending::Stuck)));
    assert_eq!(run.simulation.stuck().iter().map(|own| own.is_trapped).collect::<Vec<_>>(), [true]);
}
