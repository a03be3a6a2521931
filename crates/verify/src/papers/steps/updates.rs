use serde_json::Value;

use super::{EGRESS, Room, exponential, listed};
use crate::egress::Egress;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome, Plot};

pub const EXPERIMENT: Experiment = Experiment {
    id: "steps/updates",
    title: "The update schemes",
    source: "Seitz 2016, section 4.3.4 and figure 4.31",
    method: "80 people leave by a corridor under each update scheme and tick Δt, on the same 200 seeds. The thesis \
        has 500.",
    assumed: "The room of 10 m by 10 m, its corridor 2 m wide and 5 m long, and the utilities of seitz-2012 with 50 \
        points on the circle and no slowdown.",
    run,
};

const SEEDS: u64 = 200;
const TICKS: [f64; 3] = [0.05, 0.2, 0.5];

fn scenario(clock: Option<(&str, f64)>) -> Value {
    let mut model = exponential("circle");
    if let Some((update, tick)) = clock {
        (model["update"], model["time_step"]) = (update.into(), tick.into());
    }
    Room { people: 80, ..Room::USUAL }.under(model)
}

/// `gaps` are those to the event-driven `time`, from the finest tick on.
fn converges(gaps: [f64; 3], time: f64) -> bool {
    gaps.map(f64::abs).is_sorted_by(|a, b| a < b) && gaps[0].abs() <= 0.02 * time
}

fn run() -> Outcome {
    let events = Egress::of(&scenario(None), SEEDS);
    let [sequential, shuffle, parallel] = ["sequential", "shuffle", "parallel"]
        .map(|update| TICKS.map(|tick| Egress::of(&scenario(Some((update, tick))), SEEDS)));
    let published = [
        ("event-driven", &events),
        ("sequential at 0.2 s", &sequential[1]),
        ("shuffle at 0.2 s", &shuffle[1]),
        ("parallel at 0.2 s", &parallel[1]),
        ("sequential at 0.5 s", &sequential[2]),
        ("shuffle at 0.5 s", &shuffle[2]),
    ];
    let describe =
        |schemes: &[(&str, &Egress)]| listed(schemes.iter().map(|(name, egress)| format!("{name} {egress}")));
    let is_last_slowest = |schemes: &[(&str, &Egress)]| {
        schemes.split_last().is_some_and(|(last, rest)| rest.iter().all(|other| last.1.mean() > other.1.mean()))
    };
    let gaps = |scheme: &[Egress; 3]| scheme.each_ref().map(|egress| egress.beyond(&events)[0]);
    let describe_gaps =
        |name: &str, [fine, middle, coarse]: [f64; 3]| format!("{name} {coarse:+.2}, {middle:+.2}, {fine:+.2} s");
    let checks = vec![
        Check::new(
            "event-driven-fastest",
            Kind::Trend,
            "The event-driven update is the fastest of the figure's six",
            describe(&published),
            published[1..].iter().all(|other| events.mean() < other.1.mean()),
        ),
        Check::new(
            "shuffle-slowest",
            Kind::Trend,
            "The shuffle at 0.5 s is the slowest of the six",
            describe(&published[3..]),
            is_last_slowest(&published),
        ),
        Check::new(
            "parallel-slowest-at-its-tick",
            Kind::Trend,
            "At 0.2 s the parallel update is the slowest",
            describe(&published[1..4]),
            is_last_slowest(&published[1..4]),
        ),
        Check::new(
            "convergence",
            Kind::Trend,
            "Sequential and shuffle come nearer to event-driven from 0.5 over 0.2 to 0.05 s, and end within 2% of it",
            listed([describe_gaps("sequential", gaps(&sequential)), describe_gaps("shuffle", gaps(&shuffle))]),
            [&sequential, &shuffle].into_iter().all(|scheme| converges(gaps(scheme), events.mean())),
        ),
    ];
    let curve = |name, scheme: &[Egress; 3]| {
        Curve::ours(name, TICKS.into_iter().zip(scheme).map(|(tick, egress)| [tick, egress.mean()]))
    };
    let curves = vec![
        curve("Sequential", &sequential),
        curve("Shuffle", &shuffle),
        curve("Parallel", &parallel),
        Curve::ours("Event-driven", [0.0, 0.5].map(|tick| [tick, events.mean()])),
    ];
    let times = || curves.iter().flat_map(|curve| &curve.points).map(|[_, time]| *time);
    let y_range =
        times().reduce(f64::min).zip(times().reduce(f64::max)).map(|(low, high)| [low.floor() - 1.0, high.ceil()]);
    let plot = Plot { title: "Egress against the tick".into(), x_label: "Δt (s)", y_label: EGRESS, y_range, curves };
    Outcome { checks, figures: vec![Figure::Plot(plot)], scenario: scenario(Some(("shuffle", 0.5))) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tick_without_effect_is_no_convergence() {
        let gaps = [[0.1, -0.5, 2.0], [0.0; 3], [0.5, 0.1, 2.0], [1.0, 2.0, 3.0], [0.1, 0.5, f64::NAN]];
        assert_eq!(gaps.map(|gaps| converges(gaps, 30.0)), [true, false, false, false, false]);
    }
}
