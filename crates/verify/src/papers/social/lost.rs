use passus_trajectory::Role;
use serde_json::{Value, json};

use super::target;
use crate::experiment::{Check, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "social/lost",
    title: "An obstacle comes between a group",
    source: "Seitz 2016, section 7.2.1 and figure 7.3",
    method: "Four who walk abreast head straight for a pillar, for the end of a wall, and for the side of one, on 100 seeds \
        for each obstacle and rule. A group has stalled if any of them stays within 0.5 m of one point for 20 s, or does not \
        arrive. They have taken both sides if they pass the obstacle's far end on different ones.",
    assumed: "The layout: a hall of 30 m by 14 m, a pillar of 4 m, a wall of 10 m along the way, and one of 6 m across it. \
        The thesis has no figures.",
    run,
};

const SEEDS: u64 = 100;
const STALLING: f64 = 20.0;
/// Each with where it ends.
fn obstacles() -> [(Value, f64); 3] {
    [
        (json!({"rect": [9, 6.9, 19, 7.1]}), 18.5),
        (json!({"circle": {"center": [11, 7], "radius": 2}}), 11.5),
        (json!({"rect": [10, 4, 10.4, 10]}), 10.2),
    ]
}

fn scenario(obstacle: &Value, rule: &str) -> Value {
    json!({
        "floors": [{"walkable": {"rect": [0, 0, 30, 14]}, "obstacles": [obstacle]}],
        "sources": [{"area": {"rect": [4, 5.5, 5, 8.5]}, "count": 4, "groups": {"sizes": {"4": 1}, "lost": rule}, "route": ["end"]}],
        "targets": [target("end", [29.0, 0.0, 30.0, 14.0])],
    })
}

/// Whether the group stalled, whether somebody was lost, and whether they took both sides.
fn fate(trial: &Trial, end: f64) -> [bool; 3] {
    let tracks = trial.tracks();
    let stalls = tracks.values().any(|track| {
        (0..track.seconds() as u32).map(f64::from).any(|from| {
            let places = (0..=STALLING as u32).map(|second| track.at(from + f64::from(second)));
            places
                .into_iter()
                .all(|place| place.zip(track.at(from)).is_some_and(|(at, start)| at.distance(start) < 0.5))
        })
    });
    let was_lost = tracks.keys().any(|&id| trial.roles_of(id).any(|(_, role)| role == Role::Lost));
    let sides =
        tracks.values().filter_map(|track| Some(track.rows.iter().rfind(|row| row.position.x < end)?.position.y > 7.0));
    let on_left = sides.filter(|&is_left| is_left).count();
    [stalls || trial.egress_time.is_none(), was_lost, on_left != 0 && on_left != tracks.len()]
}

fn run() -> Outcome {
    let (mut checks, mut figures) = (Vec::new(), Vec::new());
    let rules = [
        ("separate", "Separating", "those who take the other side are lost, and go on alone"),
        ("backtrack", "Backtracking", "those who are lost come back, so that all end on one side"),
        ("share-route", "Sharing a route", "nobody is lost, and all take one side"),
    ];
    for (rule, name, what) in rules {
        let of_obstacle =
            |(obstacle, end): (Value, f64)| Trial::each(&scenario(&obstacle, rule), SEEDS, |own| fate(&own, end));
        let fates = obstacles().map(of_obstacle).concat();
        let [stalled, lost, split] = [0, 1, 2].map(|index| fates.iter().filter(|fate| fate[index]).count());
        let parted = fates.iter().filter(|[_, was_lost, is_split]| *was_lost && *is_split).count();
        let agrees = match rule {
            "separate" => parted > 0,
            "backtrack" => lost > 0 && parted == 0,
            _ => lost + split == 0,
        };
        let measured = format!(
            "Of {} groups {stalled} stalled. {lost} lost somebody, and {parted} of those took both sides. {} more did so without losing sight for long",
            fates.len(),
            split - parted
        );
        checks.push(Check::new(
            rule,
            Kind::Own("The thesis describes the rule and gives no results, so this shows that our version of it works"),
            &format!("{name}: no group stalls, and {what}"),
            measured,
            stalled == 0 && agrees,
        ));
    }
    let (wall, end) = &obstacles()[0];
    let seed = (1..=SEEDS).find(|&seed| fate(&Trial::run(&scenario(wall, "separate"), seed), *end)[2]).unwrap_or(1);
    for (rule, name, _) in rules {
        figures.push(Figure::Trails(format!("{name}, seed {seed}"), Trial::run(&scenario(wall, rule), seed)));
    }
    Outcome { checks, figures, scenario: scenario(wall, "backtrack") }
}
