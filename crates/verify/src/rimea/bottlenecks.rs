//! Test 12 and its four parts.

use passus_measure::{Flow, Settings};
use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::candidate::{Candidate, RimeaTest, Tested, all};
use super::values::{listed, spelt};
use crate::egress::Egress;
use crate::experiment::{Check, Curve, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const TEST: RimeaTest = RimeaTest {
    id: "rimea/12",
    title: "12. Bottlenecks",
    source: "RiMEA, tests 12 and 12a to 12d",
    method: "150 people start in the far half of a room of 10 m by 10 m. They pass a corridor of 1 m by 5 m into a second room, and leave \
        that by a door of 1 m. The four parts vary the distance to the goal, the bottleneck's length, the number of doors and the width. \
        Each is run on 10 seeds.",
    assumed: "Jams are measured from 20 s to 60 s in 2 m by 2 m before each bottleneck. The parts have the same room and people, doors \
        0.2 m long unless stated, and a goal 4 m behind them. Their times are those at which the last person enters the bottleneck.",
    run,
};

const SEEDS: u64 = 10;

/// Rooms in a row. Each passage has a width and a length, and a line at its start.
fn rooms(passages: &[[f64; 2]], goal: f64) -> Value {
    let (mut x, mut walkable, mut lines, mut areas) = (10.0, vec![[0.0, 0.0, 10.0, 10.0]], Vec::new(), Vec::new());
    for (number, &[width, length]) in (1..).zip(passages) {
        let depth = if number == passages.len() { goal + 1.0 } else { 10.0 };
        walkable.extend([
            [x, 5.0 - width / 2.0, x + length, 5.0 + width / 2.0],
            [x + length, 0.0, x + length + depth, 10.0],
        ]);
        lines.push(json!({"id": format!("door {number}"), "from": [x, 4], "to": [x, 6]}));
        areas.push(
            json!({"id": format!("before {number}"), "area": rects([[x - 2.0, 4.0, x, 6.0]])[0], "during": [20, 60]}),
        );
        x += length + depth;
    }
    json!({
        "floors": [{"walkable": rects(walkable)}],
        "sources": [{"area": {"rect": [0, 0, 5, 10]}, "count": 150, "route": ["goal"]}],
        "targets": [{"id": "goal", "area": rects([[x - 1.0, 0.0, x, 10.0]])[0]}],
        "measurements": {"lines": lines, "areas": areas},
    })
}

/// The times until the last person is in the first passage.
fn passing(candidate: &Candidate, scenario: &Value) -> Tested<Egress> {
    let last = |trial: Trial| {
        let times = trial
            .tracks()
            .into_values()
            .map(|track| track.passes(10.0).unwrap_or(track.rows[track.rows.len() - 1].time));
        times.reduce(f64::max).filter(|_| trial.egress_time.is_some())
    };
    candidate.each(scenario, SEEDS, last).map(Egress)
}

fn jam(candidate: &Candidate, scenario: &Value) -> Tested<Check> {
    let read = |trial: Trial| {
        [0, 1]
            .map(|area| trial.egress_time.and(trial.areas.get(area)).and_then(|area| area.density).unwrap_or(f64::NAN))
    };
    let (runs, limit) = (candidate.each(scenario, SEEDS, read)?, Settings::default().jam_density);
    let [first, second] = [0, 1].map(|area| mean(runs.iter().map(|run| run[area])));
    Ok(Check::new(
        "jam",
        Kind::Trend,
        &format!(
            "Only the first room jams: it has at least {limit} people per m² before its way out, and the second has fewer"
        ),
        format!("{} and {} per m²", spelt(first, 1), spelt(second, 1)),
        first >= limit && second < limit,
    ))
}

fn goal(candidate: &Candidate) -> Tested<(Check, Figure)> {
    const DISTANCES: [f64; 5] = [0.0, 1.0, 2.0, 5.0, 10.0];
    let times = all(&DISTANCES, |&distance| passing(candidate, &rooms(&[[1.0, 0.2]], distance)))?;
    let [rise, margin] = times[3].beyond(&times[0]);
    let check = Check::new(
        "a-goal",
        Kind::Trend,
        "The time rises from a goal right behind the door to one at 5 m, at 95% confidence, and then changes by under 5%",
        listed(DISTANCES.iter().zip(&times).map(|(distance, time)| format!("{time} at {distance} m"))),
        rise > margin && (times[4].mean() / times[3].mean() - 1.0).abs() < 0.05,
    );
    let curve = Curve::ours("", DISTANCES.iter().zip(&times).map(|(&distance, time)| [distance, time.mean()]));
    Ok((check, Figure::plot("12a. The goal's distance", "From the door to the goal (m)", "Time (s)", vec![curve])))
}

fn length(candidate: &Candidate) -> Tested<Check> {
    let times = all(&[0.2, 5.0], |&length| passing(candidate, &rooms(&[[1.0, length]], 4.0)))?;
    let [delay, margin] = times[1].beyond(&times[0]);
    let measured = format!("{} with 0.2 m; {} with 5 m", times[0], times[1]);
    Ok(Check::new(
        "b-length",
        Kind::Trend,
        "Getting into the long bottleneck takes longer, at 95% confidence",
        measured,
        delay > margin,
    ))
}

fn two_doors(candidate: &Candidate) -> Tested<(Check, Figure)> {
    let runs = candidate.each(&rooms(&[[1.0, 0.2]; 2], 4.0), SEEDS, |trial| {
        [0, 1].map(|line| trial.lines.get(line).map_or(Vec::new(), |own| own.times(None)))
    })?;
    let fewest = [0, 1].map(|door| runs.iter().map(|run| run[door].len()).min().unwrap_or(0));
    let flows = [0, 1].map(|door| mean(runs.iter().map(|run| Flow::of(&run[door]).flow_10_90.unwrap_or(f64::NAN))));
    let check = Check::new(
        "c-two-doors",
        Kind::Own("The guideline only asks for the counts, and we chose the criterion with the result at hand"),
        "Both doors count all 150 people in every run, and the second passes them no faster than the first, within 5%",
        format!(
            "At least {} and {}, at {} and {} a second",
            fewest[0],
            fewest[1],
            spelt(flows[0], 2),
            spelt(flows[1], 2)
        ),
        fewest == [150; 2] && flows[1] < 1.05 * flows[0],
    );
    let counts = |(name, times): (&str, &Vec<f64>)| {
        Curve::ours(name, times.iter().zip(1..).map(|(&time, count)| [time, f64::from(count)]))
    };
    let curves = ["First door", "Second door"].into_iter().zip(&runs[0]).map(counts).collect();
    Ok((check, Figure::plot("12c. Two doors in a row", "Time (s)", "People", curves)))
}

fn width(candidate: &Candidate) -> Tested<Check> {
    const WIDTHS: [f64; 3] = [0.8, 1.0, 1.2];
    let flow = |trial: Trial| {
        trial
            .egress_time
            .and(trial.lines.first())
            .and_then(|line| Flow::of(&line.times(None)).flow_10_90)
            .unwrap_or(f64::NAN)
    };
    let flows = all(&WIDTHS, |&width| Ok(mean(candidate.each(&rooms(&[[width, 0.2]], 4.0), SEEDS, flow)?)))?;
    let measured =
        listed(WIDTHS.iter().zip(&flows).map(|(width, flow)| format!("{} a second at {width} m", spelt(*flow, 2))));
    Ok(Check::new(
        "d-width",
        Kind::Trend,
        "The flow rises by at least 5% with each 0.2 m of width",
        measured,
        flows.windows(2).all(|pair| pair[1] >= 1.05 * pair[0]),
    ))
}

fn run(candidate: &Candidate) -> Tested {
    let scenario = rooms(&[[1.0, 5.0], [1.0, 0.2]], 3.0);
    let ((of_goal, goals), (of_doors, doors)) = (goal(candidate)?, two_doors(candidate)?);
    Ok(Outcome {
        checks: vec![jam(candidate, &scenario)?, of_goal, length(candidate)?, of_doors, width(candidate)?],
        figures: vec![Figure::Snapshot("Two rooms".into(), candidate.run(&scenario, 1)?, 40.0), goals, doors],
        scenario: candidate.shown(&scenario),
    })
}
