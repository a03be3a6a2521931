use passus_scenario::{Layout, Stop};
use serde_json::{Value, json};

use crate::tests::{Run, corridor};
use crate::{Fork, RouteRule};

fn to_either(more: Value) -> Value {
    let mut scenario = corridor(more);
    scenario["sources"][0]["route"] = json!([["west", "east"]]);
    scenario
}

#[test]
fn people_take_the_nearer_exit_until_it_is_shut() {
    Run::of(&to_either(json!({}))).assert_leaves(1, "west", 3.6);
    Run::of(&to_either(json!({"events": [{"time": 2, "shut": "west"}]}))).assert_leaves(1, "east", 2.0 + 17.0);
}

#[test]
fn an_obstacle_that_appears_across_the_way_turns_people_round() {
    let event = json!({"time": 1, "obstacle": {"area": {"rect": [2, 0, 2.5, 4]}}});
    Run::of(&to_either(json!({"events": [event]}))).assert_leaves(1, "east", 1.0 + 16.0);
}

#[test]
fn somebody_who_does_not_know_the_nearer_exit_takes_the_other_and_shares_no_plan_with_those_who_do() {
    let source = json!({"positions": [[4.8, 1], [4.8, 3]], "route": [["west", "east"]], "premovement": 1});
    let mut run = Run::start(&corridor(json!({"sources": [source]})), true);
    run.until(0.5);
    assert!(run.simulation.set_unknown_stops(0, &[Stop::Target(0)]));
    run.until(60.0);
    run.assert_leaves(1, "east", 16.0);
    run.assert_leaves(2, "west", 4.6);
}

#[test]
fn a_diversion_gives_another_route_to_whoever_touches_it() {
    let diversion = json!({"area": {"rect": [10, 0, 11, 4]}, "routes": [{"share": 1, "route": ["west"]}]});
    Run::of(&corridor(json!({"diversions": [diversion]}))).assert_leaves(1, "west", 5.0 + 8.6);
}

#[test]
fn a_routes_targets_are_visited_in_order() {
    let source = json!({"positions": [[4.8, 2]], "route": ["west", "east"]});
    Run::of(&corridor(json!({"sources": [source]}))).assert_leaves(1, "east", 3.6 + 18.6);
}

#[test]
fn the_quickest_way_leaves_a_long_queue_for_a_free_target_that_is_further() {
    let leave_east = |route_choice: &str| {
        let source = json!({"area": {"rect": [2, 0, 8, 4]}, "count": 20, "route": [["west", "east"]]});
        let mut scenario = corridor(json!({"sources": [source], "route_choice": route_choice}));
        (scenario["targets"][0]["wait"], scenario["targets"][0]["capacity"]) = (json!(10), json!(1));
        Run::of(&scenario).simulation.tally().arrivals_at[1].len()
    };
    // The walk east takes under 18 s, so only the first two or three in the queue do better by staying.
    assert_eq!(leave_east("shortest"), 0);
    assert!((16..=19).contains(&leave_east("quickest")), "{}", leave_east("quickest"));
}

struct Always(Result<usize, String>);

impl RouteRule for Always {
    fn interval(&self) -> f64 {
        1.0
    }

    fn choose(&self, fork: &Fork, _: &Layout) -> Result<Vec<usize>, String> {
        Ok(vec![self.0.clone()?; fork.people.len()])
    }
}

#[test]
fn a_rule_from_outside_overrides_the_shortest_way_and_its_failure_is_a_fault() {
    let ruled = |answer| {
        let Run { simulation, rows } = Run::start(&to_either(json!({})), true);
        let mut run = Run { simulation: simulation.ruled_by(Some(Box::new(Always(answer)))), rows };
        run.until(60.0);
        run
    };
    ruled(Ok(1)).assert_leaves(1, "east", 15.0);
    assert_eq!(ruled(Err("broken".into())).simulation.fault(), Some("broken"));
}
