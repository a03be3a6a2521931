use serde_json::Value;

use super::{EGRESS, Room, compact};
use crate::egress::Egress;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};

pub const GRID_POINTS: Experiment = Experiment {
    id: "steps/grid-points",
    title: "Egress against the points on the circle",
    source: "Seitz 2016, section 4.2.2 and figure 4.16",
    method: "180 people leave by a corridor 2 m wide and 5 m long, on 20 seeds for each number of points q. They have \
        the compact utilities of seitz-2015, search the circle, and have no turning limit.",
    assumed: "People start in a room of 10 m by 10 m right before the corridor, and leave the run 3 m beyond it. The \
        update is event-driven.",
    run: grid_points,
};

pub const TURNING_LIMIT: Experiment = Experiment {
    id: "steps/turning-limit",
    title: "The turning limit",
    source: "Seitz 2016, section 4.2.3 and figure 4.24",
    method: "The same room with 50 points, with and without the limit, on the same 500 seeds. The thesis has 1000.",
    assumed: "People start in a room of 10 m by 10 m right before the corridor, and leave the run 3 m beyond it.",
    run: turning_limit,
};

fn scenario(points: u32, has_limit: bool) -> Value {
    let mut model = compact();
    (model["grid_points"], model["turning_limit"]) = (points.into(), has_limit.into());
    Room::USUAL.under(model)
}

fn levels_off([first, late, last]: [f64; 3]) -> bool {
    (last / late - 1.0).abs() <= 0.03 && late < 0.97 * first
}

fn grid_points() -> Outcome {
    let counts = [8, 16, 24, 32, 50, 100, 200, 300];
    let egress = counts.map(|points| Egress::of(&scenario(points, false), 20));
    let [at_8, _, _, _, at_50, _, at_200, at_300] = &egress;
    let fall = 1.0 - at_50.mean() / at_8.mean();
    let checks = vec![
        Check::egress_about("8", 85.0, "with 8 points", at_8),
        Check::egress_about("50", 60.0, "with 50 points", at_50),
        Check::new(
            "falls",
            Kind::Trend,
            "From 8 to 50 points the time falls by 29%, or by 20% to 40%",
            format!("By {:.0}%", 100.0 * fall),
            (0.2..=0.4).contains(&fall),
        ),
        Check::new(
            "level",
            Kind::Trend,
            "From 200 points on it is level, within 3%, after a fall of more than that",
            format!("{at_200} with 200; {at_300} with 300"),
            levels_off([at_8, at_200, at_300].map(Egress::mean)),
        ),
    ];
    let ours = counts.into_iter().zip(&egress).map(|(points, egress)| [points.into(), egress.mean()]);
    let curves = vec![
        Curve::ours("passus", ours),
        Curve::published("Thesis, as its text gives it", [[8.0, 85.0], [50.0, 60.0]]),
    ];
    let figures = vec![Figure::plot("Egress against q", "Points on the circle", EGRESS, curves)];
    Outcome { checks, figures, scenario: scenario(50, false) }
}

fn turning_limit() -> Outcome {
    let [free, limited] = [false, true].map(|has_limit| Egress::of(&scenario(50, has_limit), 500));
    let [change, margin] = limited.beyond(&free);
    let check = Check::new(
        "egress",
        Kind::Trend,
        "The limit changes the runs, but their mean egress by under 1 s: from 61.44 s to 61.21 s",
        format!("By {change:+.2} ± {margin:.2} s: from {free} to {limited}"),
        limited.is_like(&free, 1.0),
    );
    Outcome { checks: vec![check], figures: Vec::new(), scenario: scenario(50, true) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_that_never_fell_has_not_levelled_off() {
        let times = [[85.0, 58.0, 57.0], [60.0; 3], [85.0, 58.0, 52.0], [85.0, 58.0, f64::NAN]];
        assert_eq!(times.map(levels_off), [true, false, false, false]);
    }
}
