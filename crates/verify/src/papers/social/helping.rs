use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{listed, target};
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "social/identity",
    title: "A crowd that shares an identity",
    source: "Seitz 2016, section 7.3",
    method: "60 people leave a room, of whom 6 are injured. A share of the others would help. The time is that of the last \
        arrival, on 100 seeds for each share, and so does not count the injured whom nobody helps. Then 150 unhurt people \
        leave it, as strangers and as one crowd, and the density before the door is measured from 10 to 40 s on 20 seeds.",
    assumed: "The thesis outlines helping and gives no results, so the expected shapes are ours too. The room is 20 m by 10 m, \
        and a passage of 1.6 m by 15 m leads out. The two leave at 0.6 m/s, and one's own crowd repels half as much.",
    run,
};

const KIND: Kind = Kind::Own("The thesis outlines the idea and gives no results");
const SEEDS: u64 = 100;
const SHARES: [f64; 11] = [0.0, 0.02, 0.04, 0.06, 0.1, 0.15, 0.2, 0.4, 0.6, 0.8, 1.0];

fn scenario(count: u32, injured: f64, crowd: Value) -> Value {
    json!({
        "crowds": {"all": crowd},
        "floors": [{"walkable": rects([[0.0, 0.0, 20.0, 10.0], [20.0, 4.2, 35.0, 5.8]])}],
        "sources": [{"area": {"rect": [0, 0, 20, 10]}, "count": count, "crowd": "all", "injured": injured, "route": ["exit"]}],
        "targets": [target("exit", [34.0, 4.2, 35.0, 5.8])],
        "measurements": {"areas": [{"id": "front", "area": {"rect": [17.5, 3.5, 19.5, 6.5]}, "during": [10, 40]}]},
    })
}

fn run() -> Outcome {
    let helping = |share: f64| scenario(60, 0.1, json!({"helpers": share}));
    let outcomes = SHARES.map(|share| {
        let runs = Trial::each(&helping(share), SEEDS, |Trial { tally, .. }| {
            // Only the injured who were not helped may be left.
            let last = tally
                .arrivals
                .iter()
                .copied()
                .reduce(f64::max)
                .filter(|_| tally.arrivals.len() as u64 == 54 + tally.helped);
            [last.unwrap_or(f64::NAN), tally.helped as f64]
        });
        [0, 1].map(|column| mean(runs.iter().map(|run| run[column])))
    });
    let times = outcomes.map(|[time, _]| time);
    let spelled = |shares: std::ops::Range<usize>| {
        listed(shares.map(|at| format!("{:.1} s at {}%", times[at], 100.0 * SHARES[at])))
    };
    let (rise, level) = (times[4] - times[0], &times[7..]);
    let span = level.iter().copied().fold(0.0, f64::max) - level.iter().copied().fold(f64::INFINITY, f64::min);
    let [strangers, own] = [1.0, 0.5].map(|repulsion| {
        let crowd = scenario(150, 0.0, json!({"repulsion": repulsion}));
        mean(Trial::each(&crowd, 20, |trial| trial.areas[0].density.unwrap_or(f64::NAN)))
    });
    let checks = vec![
        Check::new(
            "rises",
            KIND,
            "The time rises with the share who help, until there is a helper for each of the injured",
            spelled(0..5),
            times[..5].is_sorted_by(|a, b| a < b),
        ),
        Check::new(
            "levels-off",
            KIND,
            "From 40% on it is level: it varies by under a fifth of that rise",
            spelled(7..11),
            span < rise / 5.0 && level.iter().all(|time| time.is_finite()),
        ),
        Check::new(
            "closer",
            KIND,
            "People accept less distance from their own crowd: the queue is at least 10% denser",
            format!("{own:.2} per m², against {strangers:.2} among strangers"),
            own >= 1.1 * strangers,
        ),
    ];
    let plot = |title, label, column: usize| {
        let points = SHARES.iter().zip(outcomes).map(|(share, outcome)| [100.0 * share, outcome[column]]);
        Figure::plot(title, "Share who would help (%)", label, vec![Curve::ours("", points)])
    };
    let figures = vec![
        plot("The last arrival", "Time (s)", 0),
        plot("The injured who are helped", "People", 1),
        Figure::Groups("Helpers with the injured, at 40%".into(), Trial::run(&helping(0.4), 1), vec![20.0]),
    ];
    Outcome { checks, figures, scenario: helping(0.4) }
}
