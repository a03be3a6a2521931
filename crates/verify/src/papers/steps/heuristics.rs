use passus_measure::{Lanes, Queue};
use passus_study::statistics::mean;
use passus_trajectory::{Clock, Frames, Reach};
use serde_json::{Value, json};

use super::{Room, listed};
use crate::egress::Egress;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const BOTTLENECK: Experiment = Experiment {
    id: "steps/heuristics-bottleneck",
    title: "The heuristics at a bottleneck",
    source: "Seitz 2016, section 6.3.3 and figure 6.12",
    method: "180 people start 8 m before a corridor 2 m wide and 5 m long, on 20 seeds. The queue measure (eq. 6.1) \
        is taken every second at the entrance, and compared at 30 s, the time of the thesis's snapshots.",
    assumed: "People start all at once in a square of 10 m, whose near edge is 8 m from the entrance. They leave the \
        run 3 m beyond the corridor.",
    run: bottleneck,
};

pub const COUNTERFLOW: Experiment = Experiment {
    id: "steps/heuristics-counterflow",
    title: "The heuristics in counterflow",
    source: "Seitz 2016, section 6.3.3 and figure 6.13",
    method: "Somebody enters at each end of a corridor of 48 m by 6 m every 0.5, 1.0 or 1.5 s, on 10 seeds each. A run \
        has jammed if, in its last 30 s, fewer than a quarter as many people cross the middle as are due to enter. The \
        strength of lanes is the mean magnitude of the lane measure (eq. 6.2) there, at a delay of 1.0 s.",
    assumed: "Runs of 300 s, and entry at any place across the corridor. The thesis tells jams and lanes by eye.",
    run: counterflow,
};

const HEURISTICS: [(&str, &str); 4] = [
    ("step-or-wait", "Step or wait"),
    ("tangential-evasion", "Tangential"),
    ("sideways-evasion", "Sideways"),
    ("follower", "Follower"),
];

fn model(heuristic: &str) -> Value {
    json!({"type": "heuristics", "heuristic": heuristic})
}

/// Each heuristic's name with its figure.
fn by_name<T>(figures: &[T], describe: impl Fn(&T) -> String) -> String {
    listed(HEURISTICS.iter().zip(figures).map(|((_, name), figure)| format!("{name} {}", describe(figure))))
}

/// For each second from the start.
fn queue_measures(trial: &Trial) -> Vec<f64> {
    let (table, queue) = (trial.table(), Queue::at(&trial.lines[0]));
    let clock = Clock::new(1.0, [0.0, trial.end_time], Reach::Seconds(0.5));
    let mut frames = Frames::new(&table, clock).expect("the rows are in memory");
    let frames = std::iter::from_fn(|| frames.next_frame().expect("the rows are in memory"));
    frames.map(|frame| queue.as_ref().map_or(f64::NAN, |queue| queue.measure(&frame.samples))).collect()
}

fn bottleneck() -> Outcome {
    const COMPARED_AT: usize = 30;
    let scenarios = [0, 1, 2].map(|k| Room { run_up: 8.0, ..Room::USUAL }.under(model(HEURISTICS[k].0)));
    let runs = scenarios
        .each_ref()
        .map(|scenario| Trial::each(scenario, 20, |trial| (trial.egress_time, queue_measures(&trial))));
    let egress = runs.each_ref().map(|runs| Egress(runs.iter().map(|(time, _)| *time).collect()));
    let queue_at =
        |k: usize, second: usize| mean(runs[k].iter().map(|(_, queue)| queue.get(second).copied().unwrap_or(0.0)));
    let ([waiting, tangential, sideways], queues) =
        (egress.each_ref().map(Egress::mean), [0, 1, 2].map(|k| queue_at(k, COMPARED_AT)));
    let checks = vec![
        Check::new(
            "egress",
            Kind::Trend,
            "Step or wait gets everybody out, and takes longest",
            by_name(&egress, Egress::to_string),
            waiting > tangential && waiting > sideways,
        ),
        Check::new(
            "evasions-alike",
            Kind::Trend,
            "The two evasions give different runs, but a similar time, within 10%",
            format!("Sideways differs by {:+.1}%", 100.0 * (sideways / tangential - 1.0)),
            egress[2].is_like(&egress[1], 0.1 * tangential),
        ),
        Check::new(
            "queue",
            Kind::Trend,
            "The queue measure rises from step or wait over tangential to sideways evasion",
            by_name(&queues, |queue| format!("{queue:.1}")),
            queues.is_sorted_by(|a, b| a < b),
        ),
    ];
    let snapshot =
        |k: usize| Figure::Snapshot(HEURISTICS[k].1.into(), Trial::run(&scenarios[k], 1), COMPARED_AT as f64);
    let curve = |k: usize| Curve::ours(HEURISTICS[k].1, (0..=130).map(|second| [second as f64, queue_at(k, second)]));
    let mut figures: Vec<_> = (0..3).map(snapshot).collect();
    figures.push(Figure::plot("The queue's breadth", "Time (s)", "Queue measure", (0..3).map(curve).collect()));
    Outcome { checks, figures, scenario: scenarios[1].clone() }
}

const DURATION: f64 = 300.0;
const DELAYS: [f64; 3] = [0.5, 1.0, 1.5];
const COUNTERFLOW_SEEDS: u64 = 10;

fn corridor(heuristic: &str, delay: f64) -> Value {
    let source = |x: f64, target: &str| json!({"area": {"rect": [x, 0, x + 1.0, 6]}, "count": (DURATION / delay) as u32, "rate": 1.0 / delay, "route": [target]});
    json!({
        "duration": DURATION,
        "model": model(heuristic),
        "floors": [{"walkable": {"rect": [0, 0, 48, 6]}}],
        "sources": [source(1.0, "east"), source(46.0, "west")],
        "targets": [{"id": "west", "area": {"rect": [0, 0, 0.5, 6]}}, {"id": "east", "area": {"rect": [47.5, 0, 48, 6]}}],
        "measurements": {"lines": [{"id": "middle", "from": [24, 0], "to": [24, 6]}]},
    })
}

struct Streams {
    has_jammed: bool,
    lanes: f64,
}

fn streams(heuristic: &str, delay: f64) -> Vec<Streams> {
    const END: f64 = 30.0;
    Trial::each(&corridor(heuristic, delay), COUNTERFLOW_SEEDS, |trial| {
        let late = trial.lines[0].crossings.iter().filter(|crossing| crossing.time > DURATION - END).count();
        let lanes = Lanes::at(&trial.lines[0]).map_or(0.0, |lanes| lanes.mean());
        Streams { has_jammed: (late as f64) < 0.25 * 2.0 * END / delay, lanes }
    })
}

fn jams_least(own: usize, others: [usize; 3]) -> bool {
    own <= 1 && others.iter().all(|&other| own < other)
}

fn counterflow() -> Outcome {
    let runs = HEURISTICS.map(|(heuristic, _)| DELAYS.map(|delay| streams(heuristic, delay)));
    let jams = runs.each_ref().map(|runs| runs.each_ref().map(|runs| runs.iter().filter(|run| run.has_jammed).count()));
    let [waiting, tangential, sideways, follower] = jams.map(|jams| jams.into_iter().sum::<usize>());
    let lanes = runs.each_ref().map(|runs| mean(runs[1].iter().map(|run| run.lanes)));
    let all = DELAYS.len() * COUNTERFLOW_SEEDS as usize;
    let checks = vec![
        Check::new(
            "step-or-wait-jams",
            Kind::Trend,
            "Step or wait jams in every run",
            format!("In {waiting} of {all}"),
            waiting == all,
        ),
        Check::new(
            "sideways-jams-least",
            Kind::Trend,
            "Sideways evasion jams at most once, and less often than each of the others",
            format!("At 0.5, 1.0 and 1.5 s: {}", by_name(&jams, |[a, b, c]| format!("{a}, {b}, {c}"))),
            jams_least(sideways, [waiting, tangential, follower]),
        ),
        Check::new(
            "follower-jams-more",
            Kind::Trend,
            "The follower jams more often than sideways evasion",
            format!("Follower {follower} of {all}; sideways {sideways}"),
            follower > sideways,
        ),
        Check::new(
            "follower-lanes",
            Kind::Trend,
            "The follower forms the strongest lanes",
            by_name(&lanes, |lanes| format!("{lanes:.2}")),
            lanes[..3].iter().all(|other| lanes[3] > *other),
        ),
    ];
    let first_run = |heuristic, delay| Trial::run(&corridor(heuristic, delay), 1);
    let snapshot = |(heuristic, name): (&'static str, &str)| {
        let trial = first_run(heuristic, 0.5);
        let time = trial.end_time.min(100.0);
        Figure::Snapshot(format!("{name}, every 0.5 s"), trial, time)
    };
    let lanes_of = |&(heuristic, name): &(&'static str, &str)| {
        Figure::Lanes(format!("{name}, every 1.0 s"), first_run(heuristic, 1.0))
    };
    let figures = HEURISTICS.into_iter().map(snapshot).chain(HEURISTICS[1..].iter().map(lanes_of)).collect();
    Outcome { checks, figures, scenario: corridor("follower", 1.0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tie_is_not_the_fewest_jams() {
        let jams = [(1, [30, 4, 3]), (0, [30, 4, 0]), (0, [0; 3]), (2, [30, 4, 3])];
        assert_eq!(jams.map(|(own, others)| jams_least(own, others)), [true, false, false, false]);
    }
}
