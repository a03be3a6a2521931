//! Crowds against Weidmann's curve, the reference search and common sense.

use passus::Status;
use serde_json::json;

use crate::support::{audited, case, from_json, open, simulate};

const LOOP_AREA: f64 = 120.0;

fn weidmann(density: f64) -> f64 {
    1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())
}

fn one_way_speed(preset: &str, density: f64) -> f64 {
    let count = (density * LOOP_AREA).to_string();
    let area =
        &simulate(&open(&case("loop.json"), &[("sources.0.count", &count), ("model.preset", preset)])).areas["all"];
    assert!((area.density.unwrap() - density).abs() < 1e-6);
    area.speed.unwrap()
}

#[test]
fn speed_falls_with_density_as_weidmann_found() {
    for (preset, tolerance) in [("standard", 0.05), ("sivers-weidmann", 0.11)] {
        let errors = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0].map(|density| one_way_speed(preset, density) - weidmann(density));
        let mean_error = (errors.iter().map(|error| error * error).sum::<f64>() / 6.0).sqrt();
        assert!(mean_error <= tolerance, "{preset}: {errors:?}");
    }
}

#[test]
fn counterflow_keeps_moving_but_does_not_outrun_one_way_flow() {
    for density in [0.5, 1.0, 2.0, 3.0, 4.0] {
        let count = (density * LOOP_AREA / 2.0).to_string();
        let (summary, _) =
            audited(&open(&case("loop-counterflow.json"), &[("sources.0.count", &count), ("sources.1.count", &count)]));
        let share = summary.areas["all"].speed.unwrap() / one_way_speed("standard", density);
        assert!((0.5..1.1).contains(&share), "{share} of the one-way speed at {density} per m²");
    }
}

#[test]
fn sources_fill_an_area_to_six_per_square_metre() {
    let closed_room = json!({
        "duration": 2,
        "floors": [{"walkable": {"rect": [0, 0, 5, 4]}}],
        "sources": [{"area": {"rect": [0, 0, 5, 4]}, "count": 120, "route": ["door"]}],
        "targets": [{"id": "door", "area": {"rect": [4.9, 1, 5, 2]}}],
    });
    for (scenario, people) in [
        (from_json(&closed_room), 120),
        (open(&case("loop.json"), &[("sources.0.count", "720"), ("duration", "2")]), 720),
        (
            open(
                &case("loop-counterflow.json"),
                &[("sources.0.count", "360"), ("sources.1.count", "360"), ("duration", "2")],
            ),
            720,
        ),
    ] {
        let (_, rows) = audited(&scenario);
        assert_eq!(rows.iter().filter(|row| row.time == 0.0).count(), people);
    }
}

#[test]
fn the_tuned_search_and_the_reference_give_the_same_egress_time() {
    let mean_egress = |search| {
        let run = |seed: u64| {
            simulate(&open(&case("bottleneck.json"), &[("model.search", search), ("seed", &seed.to_string())]))
        };
        (1..=20).map(|seed| run(seed).egress_time.unwrap()).sum::<f64>() / 20.0
    };
    let (tuned, reference) = (mean_egress("tuned"), mean_egress("nelder-mead"));
    println!("tuned {tuned:.2} s, reference {reference:.2} s");
    assert!((tuned / reference - 1.0).abs() < 0.03);
}

#[test]
fn the_reference_search_keeps_every_rule_too() {
    for name in [
        "hard/thin-wall.json",
        "hard/slit.json",
        "hard/pillar.json",
        "hard/two-way-door.json",
        "hard/exit-in-wall.json",
    ] {
        let (summary, _) = audited(&open(&case(name), &[("model.search", "nelder-mead")]));
        assert_eq!(summary.status, Status::Finished, "{name}");
    }
}

#[test]
fn people_behind_a_partition_do_not_feel_each_other() {
    let first_track = |positions| {
        let (_, mut rows) = audited(&open(&case("hard/partition.json"), &[("sources.0.positions", positions)]));
        rows.retain(|row| row.id == 1);
        rows
    };
    assert_eq!(first_track("[[1, 0.35], [1, 1.1]]"), first_track("[[1, 0.35]]"));
}

#[test]
fn a_lone_slow_person_enters_a_narrow_gate_under_any_preset() {
    for preset in ["standard", "sivers-weidmann"] {
        for wall_strength in [6, 60] {
            let (summary, _) = audited(&from_json(&json!({
                "floors": [{"walkable": [{"rect": [0, 0, 4, 4]}, {"rect": [4, 1.03, 7, 1.44]}]}],
                "populations": {"default": {"speed": 0.5}},
                "sources": [{"positions": [[1, 3]], "route": ["end"]}],
                "targets": [{"id": "end", "area": {"rect": [6.5, 0, 7, 4]}}],
                "model": {"preset": preset, "wall_strength": wall_strength},
            })));
            assert_eq!(summary.status, Status::Finished, "{preset}, {wall_strength}");
        }
    }
}

#[test]
fn map_coordinates_change_nothing() {
    let [near, far] = ["bottleneck.json", "hard/map-coordinates.json"].map(|name| simulate(&open(&case(name), &[])));
    assert_eq!(near.egress_time, far.egress_time);
    assert!((near.lines["door"].flow.unwrap() - far.lines["door"].flow.unwrap()).abs() < 1e-6);
}
