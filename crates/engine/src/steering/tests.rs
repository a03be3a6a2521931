use passus_geometry::Point;
use passus_scenario::{Leg, Stop};
use serde_json::json;

use crate::tests::{Run, corridor, model, world};
use crate::{Ending, Newcomer, Seen};

/// Gives the corridor's run after 5 s, when its person is at x = 9.8.
fn under_way() -> (Run, Seen) {
    let mut run = Run::start(&corridor(json!({})), true);
    run.until(5.0);
    let seen = run.simulation.seen().next().unwrap();
    (run, seen)
}

#[test]
fn a_new_speed_and_a_new_route_hold_from_that_moment() {
    let (mut run, seen) = under_way();
    run.simulation.set_speed(seen.slot, 0.5);
    assert_eq!(run.simulation.set_route(&[seen.slot], &[Leg::to([Stop::Target(0)])]), [true]);
    run.until(100.0);
    run.assert_leaves(1, "west", 5.0 + 8.6 / 0.5);
}

#[test]
fn people_are_only_added_and_put_where_there_is_room() {
    let (mut run, seen) = under_way();
    let at = |x, y| Newcomer { source: 0, at: Some((0, Point::new(x, y))), speed: None, radius: None };
    let added = run.simulation.add(&[at(9.9, 2.0), at(15.0, 0.1), at(15.0, 2.0)]);
    assert_eq!(added.iter().map(|own| Some((*own)?.person.id)).collect::<Vec<_>>(), [None, None, Some(2)]);
    assert_eq!(run.simulation.put(&[(seen, Point::new(15.1, 2.0)), (seen, Point::new(17.8, 2.0))]), [false, true]);
    run.until(100.0);
    run.assert_leaves(1, "east", 7.0);
    run.assert_leaves(2, "east", 9.8);
}

#[test]
fn somebody_who_is_sent_to_a_spot_stays_there_until_nobody_steers_any_more() {
    let (mut run, seen) = under_way();
    assert!(run.simulation.go_to(seen, Point::new(7.8, 2.0), true));
    run.until(100.0);
    assert_eq!((run.simulation.take_ended_visits(), run.exit(1)), (vec![(1, true)], None));
    run.simulation.let_go();
    run.until(200.0);
    run.assert_leaves(1, "east", 112.0);
}

#[test]
fn somebody_who_is_removed_has_not_arrived() {
    let (mut run, seen) = under_way();
    run.simulation.remove(seen.slot);
    let tally = run.simulation.tally();
    assert_eq!((tally.removed, tally.arrivals.len(), run.simulation.ending()), (1, 0, Some(Ending::AllArrived)));
}

#[test]
fn a_run_that_is_carried_over_to_a_steered_world_loses_no_time() {
    let (mut run, steered) = (Run::start(&corridor(json!({})), false), world(&corridor(json!({})), true));
    run.until(5.0);
    run.simulation.refit(steered.clone(), model(&steered));
    run.until(100.0);
    run.assert_leaves(1, "east", 15.0);
}
