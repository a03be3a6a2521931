use serde_json::json;

use crate::tests::{Run, corridor};

#[test]
fn companions_keep_to_the_speed_of_the_slowest() {
    let spread = |groups| {
        let populations = json!({"default": {"speed": {"uniform": {"min": 0.5, "max": 1.5}}}});
        let source = json!({"area": {"rect": [4, 0, 6, 4]}, "count": 4, "route": ["east"], "groups": groups});
        let run = Run::of(&corridor(json!({"populations": populations, "sources": [source]})));
        let times = || (1..=4).map(|id| run.number(id, "left_s"));
        times().fold(0.0, f64::max) - times().fold(f64::INFINITY, f64::min)
    };
    let (alone, together) = (spread(json!(null)), spread(json!({"sizes": {"4": 1}})));
    assert!(alone > 4.0 && together < 1.0, "{alone} s alone, and {together} s together");
}

#[test]
fn the_injured_stay_unless_somebody_fetches_them() {
    let with_helpers = |helpers: f64| {
        let crowds = json!({"all": {"helpers": helpers, "helping_speed": 0.5}});
        let source =
            json!({"area": {"rect": [4, 0, 6, 4]}, "count": 4, "route": ["east"], "crowd": "all", "injured": 0.25});
        Run::of(&corridor(json!({"crowds": crowds, "sources": [source]})))
    };
    let alone = with_helpers(0.0).simulation.stuck();
    assert_eq!(alone.iter().map(|own| own.is_left_behind).collect::<Vec<_>>(), [true]);
    let helped = with_helpers(0.5);
    assert_eq!((helped.simulation.tally().helped, helped.simulation.tally().arrivals.len()), (1, 4));
    // The two have 14 to 16 m to walk at the helping speed.
    assert!((27.0..36.0).contains(&helped.number(alone[0].id, "left_s")));
}
