use serde_json::json;

use crate::tests::{Run, corridor, model, world};
use crate::{Ending, Simulation};

#[test]
fn a_person_sets_off_after_their_premovement_and_leaves_on_touching_the_target() {
    let source = json!({"positions": [[4.8, 2]], "route": ["east"], "start": 3, "premovement": 7});
    let run = Run::of(&corridor(json!({"sources": [source]})));
    assert_eq!(run.number(1, "appeared_s"), 3.0);
    run.assert_leaves(1, "east", 3.0 + 7.0 + 15.0);
    assert_eq!((run.simulation.ending(), run.simulation.time()), (Some(Ending::AllArrived), run.number(1, "left_s")));
}

#[test]
fn the_person_table_stays_empty_unless_it_is_asked_for() {
    let world = world(&corridor(json!({})), false);
    let mut simulation = Simulation::new(world.clone(), model(&world));
    simulation.advance();
    assert_eq!((simulation.tally().spawned, simulation.person_table().names().count()), (1, 0));
}

#[test]
fn a_source_with_a_rate_spaces_its_people_and_stops_at_the_alarm() {
    let source = json!({"area": {"rect": [2, 0, 6, 4]}, "count": 10, "rate": 0.5, "route": ["east"]});
    let run = Run::of(&corridor(json!({"sources": [source], "events": [{"time": 7, "alarm": {"exits": "west"}}]})));
    assert_eq!(run.simulation.tally().spawned, 4);
    assert!((2..=4).all(|id| (run.number(id, "appeared_s") - run.number(id - 1, "appeared_s") - 2.0).abs() < 1e-6));
}

#[test]
fn people_carry_on_for_the_alarms_premovement_and_then_turn_to_its_exit() {
    let run = Run::of(&corridor(json!({"events": [{"time": 2, "alarm": {"exits": "west", "premovement": 3}}]})));
    run.assert_leaves(1, "west", 5.0 + (9.8 - 1.2));
}

#[test]
fn a_target_with_one_place_serves_people_one_after_another() {
    let targets = json!([{"id": "desk", "area": {"rect": [20, 0, 21, 4]}, "wait": 10, "capacity": 1}]);
    let source = json!({"positions": [[4.8, 1], [4.8, 2], [4.8, 3]], "route": ["desk"]});
    let run = Run::of(&corridor(json!({"targets": targets, "sources": [source]})));
    let mut times = run.simulation.tally().arrivals.clone();
    times.sort_by(f64::total_cmp);
    assert!(times.iter().zip([25.0, 35.0, 45.0]).all(|(time, due)| (time - due).abs() < 0.5), "{times:?}");
    assert_eq!(run.number(2, "stays_s"), 10.0);
}

#[test]
fn a_zone_changes_the_speed_only_inside_it() {
    let run = Run::of(&corridor(json!({"zones": [{"area": {"rect": [10, 0, 14, 4]}, "speed_factor": 0.5}]})));
    run.assert_leaves(1, "east", 11.0 + 4.0 / 0.5);
}

#[test]
fn people_wait_at_an_exit_that_will_open_and_are_not_stuck() {
    let run = Run::of(&corridor(json!({"events": [{"time": 1, "shut": "east"}, {"time": 200, "open": "east"}]})));
    assert_eq!(run.simulation.ending(), Some(Ending::AllArrived));
    assert!((200.0..204.5).contains(&run.number(1, "left_s")));
}

#[test]
fn somebody_whose_only_exit_is_shut_for_good_is_trapped_and_the_run_ends() {
    let run = Run::of(&corridor(json!({"events": [{"time": 1, "shut": "east"}]})));
    let stuck = run.simulation.stuck();
    assert_eq!((run.simulation.ending(), stuck.len(), stuck[0].is_trapped), (Some(Ending::Stuck), 1, true));
    assert!(run.simulation.time() < 11.0);
}

#[test]
fn a_run_that_is_cut_off_closes_with_a_row_for_whoever_has_not_moved() {
    let source = json!({"positions": [[4.8, 2]], "route": ["east"], "premovement": 50});
    let mut run = Run::of(&corridor(json!({"sources": [source], "duration": 5})));
    assert_eq!((run.simulation.ending(), run.rows.len()), (Some(Ending::Duration), 1));
    assert_eq!(
        run.simulation.closing_rows().iter().map(|row| (row.time, row.position.x)).collect::<Vec<_>>(),
        [(5.0, 4.8)]
    );
}
