//! Tests 1, 2, 3, 5 and 7: people who do not meet keep their speeds and their times.

use passus_scenario::Random;
use passus_study::Track;
use passus_study::statistics::{kolmogorov_smirnov, mean, sorted, variance};
use serde_json::{Value, json};

use super::candidate::{Candidate, RimeaTest, Tested};
use super::values::{span, spelt};
use crate::experiment::{Check, Curve, Figure, Kind, Outcome};
use crate::trial::Trial;

const ECHO: Kind = Kind::Own("It shows that an input takes effect, as the guideline asks, within a bound of ours");
const SEEDS: u64 = 10;
/// Of a stair that is 10 m along a slope of 30°.
const RUN: f64 = 8.66;

pub const CORRIDOR: RimeaTest = RimeaTest {
    id: "rimea/01",
    title: "1. Speed in a corridor",
    source: "RiMEA, test 1",
    method: "One person with a free speed of 1.33 m/s walks 40 m along a corridor 2 m wide, on 10 seeds.",
    assumed: "They start 1 m before the stretch that is timed.",
    run: corridor,
};

pub const UPSTAIRS: RimeaTest = RimeaTest {
    id: "rimea/02",
    title: "2. Speed up a stair",
    source: "RiMEA, test 2",
    method: "One person climbs a stair that is 2 m wide and 10 m along its slope, on 10 seeds.",
    assumed: "A slope of 30°, and a set speed of 0.6 m/s along it. Stairs are walked alike under every model.",
    run: |candidate| stair(candidate, true, 0.6),
};

pub const DOWNSTAIRS: RimeaTest = RimeaTest {
    id: "rimea/03",
    title: "3. Speed down a stair",
    source: "RiMEA, test 3",
    method: "One person descends the stair of test 2, on 10 seeds.",
    assumed: "A set speed of 0.8 m/s along the slope.",
    run: |candidate| stair(candidate, false, 0.8),
};

pub const PREMOVEMENT: RimeaTest = RimeaTest {
    id: "rimea/05",
    title: "5. Pre-movement times",
    source: "RiMEA, test 5",
    method: "Ten people in a room of 8 m by 5 m with an exit of 1 m each wait for a time drawn evenly from 10 to 100 s, on 10 seeds.",
    assumed: "Somebody has set off once they are 0.1 m from where they stood.",
    run: premovement,
};

pub const SPEEDS: RimeaTest = RimeaTest {
    id: "rimea/07",
    title: "7. Speeds by age",
    source: "RiMEA, test 7",
    method: "50 people of the population “rimea” walk 20 m side by side and 3 m apart, on 10 seeds. Their measured speeds are held \
        against 5000 that are drawn from the guideline's chart.",
    assumed: "Ages are N(50, 20) from 10 to 85, and speeds deviate by 19% from the mean for each age.",
    run: speeds,
};

/// Everybody's time between two values of x, in all runs.
fn times(candidate: &Candidate, scenario: &Value, from: f64, to: f64) -> Tested<Vec<f64>> {
    let read = |trial: Trial| trial.tracks().values().map(|track| track.seconds_between(from, to)).collect::<Vec<_>>();
    Ok(candidate.each(scenario, SEEDS, read)?.concat())
}

fn within_window(
    candidate: &Candidate,
    scenario: &Value,
    to: f64,
    window: [f64; 2],
    kind: Kind,
    expected: &str,
) -> Tested {
    let [least, most] = span(&times(candidate, scenario, 0.0, to)?);
    let check = Check::new(
        "time",
        kind,
        expected,
        format!("From {} to {} s", spelt(least, 1), spelt(most, 1)),
        least >= window[0] && most <= window[1],
    );
    Ok(Outcome { checks: vec![check], figures: Vec::new(), scenario: candidate.shown(scenario) })
}

fn corridor(candidate: &Candidate) -> Tested {
    let scenario = json!({
        "floors": [{"walkable": {"rect": [-2, 0, 43, 2]}}],
        "populations": {"default": {"speed": 1.33}},
        "sources": [{"positions": [[-1, 1]], "route": ["end"]}],
        "targets": [{"id": "end", "area": {"rect": [42, 0, 43, 2]}}],
    });
    within_window(candidate, &scenario, 40.0, [26.0, 34.0], Kind::Figure, "Every run takes 26 to 34 s")
}

fn stair(candidate: &Candidate, is_upward: bool, speed: f64) -> Tested {
    let ends = [("lower", -2.0), ("upper", RUN + 2.0)];
    let [(from, start), (to, end)] = if is_upward { ends } else { [ends[1], ends[0]] };
    let scenario = json!({
        "floors": [{"id": "lower", "walkable": {"rect": [-4, 0, 0, 2]}}, {"id": "upper", "elevation": 5, "walkable": {"rect": [RUN, 0, RUN + 4.0, 2]}}],
        "stairs": [{"floors": ["lower", "upper"], "width": 2, "flights": [{"from": [0, 1], "to": [RUN, 1]}]}],
        "populations": {"default": {"speed": 1.33, "speed_upstairs": 0.6, "speed_downstairs": 0.8}},
        "sources": [{"floor": from, "positions": [[start, 1]], "route": ["end"]}],
        "targets": [{"id": "end", "floor": to, "area": {"rect": [end - 0.5, 0, end + 0.5, 2]}}],
    });
    let expected = format!("Every run takes {:.1} s, within 5%", 10.0 / speed);
    within_window(candidate, &scenario, RUN, [9.5 / speed, 10.5 / speed], ECHO, &expected)
}

fn premovement(candidate: &Candidate) -> Tested {
    let delay = |person: u32| (100.0 + 900.0 * Random::new(1, person, "delay").uniform()).round() / 10.0;
    let source = |person: u32| json!({"area": {"rect": [0, 0, 7, 5]}, "count": 1, "premovement": delay(person), "route": ["out"]});
    let scenario = json!({
        "floors": [{"walkable": [{"rect": [0, 0, 8, 5]}, {"rect": [8, 2, 10, 3]}]}],
        "sources": (1..=10).map(source).collect::<Vec<_>>(),
        "targets": [{"id": "out", "area": {"rect": [9.5, 2, 10, 3]}}],
    });
    let sets_off = |track: &Track| {
        let has_left = |time: &f64| track.at(*time).is_some_and(|place| place.distance(track.rows[0].position) > 0.1);
        (0..)
            .map(|step| f64::from(step) / 20.0)
            .take_while(|time| *time < track.seconds())
            .find(has_left)
            .unwrap_or(f64::NAN)
    };
    let starts = candidate
        .each(&scenario, SEEDS, |trial| {
            trial.tracks().iter().map(|(&id, track)| [delay(id), sets_off(track)]).collect::<Vec<_>>()
        })?
        .concat();
    let [earliest, latest] = span(&starts.iter().map(|[due, start]| start - due).collect::<Vec<_>>());
    let check = Check::new(
        "on-time",
        ECHO,
        "Nobody sets off before their time, and everybody within 2 s after it",
        format!("From {} to {} s after", spelt(earliest, 2), spelt(latest, 2)),
        earliest >= 0.0 && latest <= 2.0,
    );
    let curves = vec![Curve::measured("Each person", starts), Curve::published("On time", [[0.0; 2], [100.0; 2]])];
    let figures = vec![Figure::plot("Setting off", "Pre-movement time (s)", "Seen to set off (s)", curves)];
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&scenario) })
}

/// Drawn here, and not by the code that is tested.
fn speeds_of_the_chart() -> Vec<f64> {
    const AGES: [f64; 10] = [10.0, 15.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 85.0];
    const SPEEDS: [f64; 10] = [1.18, 1.48, 1.62, 1.54, 1.48, 1.41, 1.27, 1.07, 0.68, 0.68];
    let mut random = Random::new(1, 0, "chart");
    let draws = std::iter::repeat_with(|| {
        let age = 50.0 + 20.0 * random.normal();
        let next = AGES.iter().position(|&own| own > age).filter(|&next| next > 0)?;
        let share = (age - AGES[next - 1]) / (AGES[next] - AGES[next - 1]);
        Some((SPEEDS[next - 1] + share * (SPEEDS[next] - SPEEDS[next - 1])) * (1.0 + 0.19 * random.normal()))
    });
    draws.flatten().take(5000).collect()
}

fn speeds(candidate: &Candidate) -> Tested {
    let scenario = json!({
        "floors": [{"walkable": {"rect": [-4, 0, 23, 153]}}],
        "sources": [{"positions": (1..=50).map(|row| [-3, 3 * row]).collect::<Vec<_>>(), "population": "rimea", "route": ["end"]}],
        "targets": [{"id": "end", "area": {"rect": [22, 0, 23, 153]}}],
    });
    let (measured, chart) =
        (Vec::from_iter(times(candidate, &scenario, 0.0, 20.0)?.iter().map(|time| 20.0 / time)), speeds_of_the_chart());
    let brief = |speeds: &[f64]| {
        format!(
            "mean {} m/s, deviation {} m/s",
            spelt(mean(speeds.iter().copied()), 2),
            spelt(variance(speeds).sqrt(), 2)
        )
    };
    let [_, p] = kolmogorov_smirnov(&measured, &chart);
    let expected =
        format!("A Kolmogorov–Smirnov test finds no difference, at 1%, from the chart's speeds: {}", brief(&chart));
    let check =
        Check::new("distribution", ECHO, &expected, format!("p = {}; {}", spelt(p, 3), brief(&measured)), p > 0.01);
    let shares = |speeds: &[f64]| {
        Vec::from_iter(
            sorted(speeds)
                .into_iter()
                .zip(1..)
                .map(|(speed, rank)| [speed, 100.0 * f64::from(rank) / speeds.len() as f64]),
        )
    };
    let curves = vec![Curve::ours("Measured", shares(&measured)), Curve::published("From the chart", shares(&chart))];
    let figures = vec![Figure::plot("Free speeds", "Speed (m/s)", "People who are no faster (%)", curves)];
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&scenario) })
}
