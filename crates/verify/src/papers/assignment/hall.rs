use passus_engine::Hop;
use passus_run::Prepared;
use passus_study::route_learning::{Assigned, Objective, Search};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::{MOST_ROUNDS, automaton, by_round};
use crate::experiment::{Check, Experiment, Figure, Kind, Outcome};
use crate::scenarios::{built_in, rects};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "assignment/hall",
    title: "Learning the ways through a hall",
    source: "Crociani and Lämmel 2016, section 4.3 and figure 15",
    method: "A hall of 50 m by 50 m has five sections. The first two walls have one opening of 2.4 m, and the last two have \
        two of 1.2 m each. People cross it for six minutes and seek the equilibrium, without and with a second stream \
        that crosses the fourth section. The jam is measured by the mean delay on the way to the third wall's lower \
        opening. Pictures show 5:30 min, on seed 1.",
    assumed: "Where the openings lie. The paper's 50 and 10 people a second cannot pass 2.4 m, so we take 3 and 0.6. The \
        intermediate targets are found by passus.",
    run,
};

const MOMENT: f64 = 330.0;

fn hall(has_crossing: bool) -> Value {
    let wall = |x: f64, gaps: &[[f64; 2]]| {
        let ends: Vec<_> = [0.0].into_iter().chain(gaps.concat()).chain([50.0]).collect();
        ends.chunks(2).map(|pair| [x, pair[0], x + 0.4, pair[1]]).collect::<Vec<_>>()
    };
    let (one, two) = ([[18.0, 20.4]], [[14.0, 15.2], [32.0, 33.2]]);
    let walls = [wall(10.0, &one), wall(20.0, &one), wall(30.0, &two), wall(40.0, &two)].concat();
    let sources = [
        json!({"id": "west", "area": {"rect": [0, 10, 1, 30]}, "count": 1080, "rate": 3, "route": ["east"]}),
        json!({"id": "south", "area": {"rect": [30.4, 0, 40, 1]}, "count": 216, "rate": 0.6, "route": ["north"]}),
    ];
    json!({
        "model": automaton(),
        "route_choice": "planned",
        "floors": [{"walkable": {"rect": [0, 0, 50, 50]}, "obstacles": rects(walls)}],
        "sources": sources[..1 + usize::from(has_crossing)],
        "targets": [{"id": "east", "area": {"rect": [49.6, 0, 50, 50]}}, {"id": "north", "area": {"rect": [30.4, 49.6, 40, 50]}}],
    })
}

/// The mean delay of those who head for the third wall's lower opening.
fn delay(prepared: &Prepared, assigned: &Assigned) -> f64 {
    let is_there = |hop: Hop| {
        let Hop::Across(index, _) = hop else { return false };
        let middle = prepared.world.layout.gateways[index as usize].line.at(0.5);
        (middle.x - 30.2).abs() < 1.0 && middle.y < 20.0
    };
    let links = assigned.links.iter().filter(|link| is_there(link.link.to));
    let (people, seconds) = links.fold((0.0, 0.0), |(people, seconds), link| {
        (people + link.people as f64, seconds + link.people as f64 * link.mean_delay)
    });
    seconds / people
}

fn run() -> Outcome {
    // Each with the round by which the paper's jam has dissolved.
    let cases = [("one-stream", "One stream", false, 5), ("crossing", "With the crossing stream", true, 9)];
    let case = |&(id, name, has_crossing, round): &(&'static str, &str, bool, usize)| {
        let prepared = built_in(&hall(has_crossing), 1);
        let [first, soon, last] = [1, round, MOST_ROUNDS].map(|rounds| Search::run(&prepared, Objective::Nash, rounds));
        let [before, early, after] = [&first, &soon, &last].map(|assigned| delay(&prepared, assigned));
        let check = Check::new(
            id,
            Kind::Trend,
            &format!(
                "{name}: the first round's jam has dissolved by round {round}, to under a quarter of its delay, and stays so"
            ),
            format!("{before:.0} s at first, {early:.0} s by round {round}, and {after:.0} s under the final plans"),
            early < before / 4.0 && after < before / 4.0 && last.figures.egress_time.is_some(),
        );
        let snapshot = |(round, assigned): (usize, &Assigned)| {
            Figure::Snapshot(format!("{name}, round {round}"), Trial::run(&json!(assigned.scenario), 1), MOMENT)
        };
        (check, (by_round(name, &last, 1.0), [(1, &first), (round, &soon)].map(snapshot)))
    };
    let (checks, (curves, snapshots)): (_, (_, Vec<_>)) = cases.par_iter().map(case).unzip();
    let plot = Figure::plot("Travel time by round", "Round", "Mean travel time (s)", curves);
    Outcome { checks, figures: snapshots.into_iter().flatten().chain([plot]).collect(), scenario: hall(true) }
}
