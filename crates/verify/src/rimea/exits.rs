//! Tests 9 and 11: a large room and its exits.

use serde_json::{Value, json};

use super::candidate::{Candidate, RimeaTest, Tested, all};
use super::values::{span, spelt};
use crate::experiment::{Check, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

const SEEDS: u64 = 5;

pub const CLOSING: RimeaTest = RimeaTest {
    id: "rimea/09",
    title: "9. Half of the exits are shut",
    source: "RiMEA, test 9",
    method: "1000 people leave a room of 30 m by 20 m through two doors of 1 m in each long wall, 4 m from the corners. Then one \
        wall's doors are shut. Each is run on 5 seeds.",
    assumed: "Walls are 0.2 m thick, and people take the nearest door.",
    run: closing,
};

pub const CHOICE: RimeaTest = RimeaTest {
    id: "rimea/11",
    title: "11. Choosing an exit",
    source: "RiMEA, test 11",
    method: "1000 people stand in the left half of a room of 30 m by 20 m. It has exits of 1 m at 21 m and at 27 m along one long wall. \
        It is run on 5 seeds.",
    assumed: "The route choice is “quickest”. With “shortest”, everybody takes the nearer exit.",
    run: choice,
};

/// Each door is the x of its middle, and whether it is in the upper wall.
fn room(doors: &[(f64, bool)], people: [f64; 4]) -> Value {
    let beyond = |&(x, is_upper): &(f64, bool), half_width: f64, [near, far]: [f64; 2]| match is_upper {
        true => [x - half_width, 20.0 + near, x + half_width, 20.0 + far],
        false => [x - half_width, -far, x + half_width, -near],
    };
    let outside = doors.iter().flat_map(|door| [beyond(door, 0.5, [0.0, 0.2]), beyond(door, 2.0, [0.2, 3.2])]);
    let ids: Vec<_> = (1..=doors.len()).map(|number| format!("exit {number}")).collect();
    json!({
        "floors": [{"walkable": rects(outside.chain([[0.0, 0.0, 30.0, 20.0]]))}],
        "sources": [{"area": {"rect": people}, "count": 1000, "route": [ids]}],
        "targets": doors.iter().zip(&ids).map(|(door, id)| json!({"id": id, "area": {"rect": beyond(door, 2.0, [2.5, 3.2])}})).collect::<Vec<_>>(),
    })
}

fn closing(candidate: &Candidate) -> Tested {
    const DOORS: [(f64, bool); 4] = [(4.5, false), (25.5, false), (4.5, true), (25.5, true)];
    let scenarios = [4, 2].map(|count| room(&DOORS[..count], [2.0, 2.0, 28.0, 18.0]));
    let times = all(&scenarios, |scenario| candidate.egress(scenario, SEEDS))?;
    let ratio = times[1].mean() / times[0].mean();
    let check = Check::new(
        "doubles",
        Kind::Trend,
        "The egress time about doubles: by a factor from 1.8 to 2.2",
        format!("Four doors {}; two doors {}; factor {}", times[0], times[1], spelt(ratio, 2)),
        (1.8..=2.2).contains(&ratio),
    );
    let snapshot =
        |&(title, scenario): &(&str, &Value)| Ok(Figure::Snapshot(title.into(), candidate.run(scenario, 1)?, 40.0));
    let figures = all(&[("Four doors", &scenarios[0]), ("Two doors", &scenarios[1])], snapshot)?;
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&scenarios[0]) })
}

fn choice(candidate: &Candidate) -> Tested {
    let mut scenario = room(&[(21.0, true), (27.0, true)], [0.0, 0.0, 15.0, 20.0]);
    scenario["route_choice"] = "quickest".into();
    let nearer = |trial: Trial| {
        trial
            .egress_time
            .map_or(f64::NAN, |_| 100.0 * trial.tally.arrivals_at[0].len() as f64 / trial.tally.arrivals.len() as f64)
    };
    let [least, most] = span(&candidate.each(&scenario, SEEDS, nearer)?);
    let check = Check::new(
        "both",
        Kind::Own(
            "It needs the route choice “quickest”, which we set for this test. With the default, everybody takes the nearer exit",
        ),
        "In every run over half take the nearer exit, and at least a twentieth the other",
        format!("From {}% to {}% take the nearer", spelt(least, 1), spelt(most, 1)),
        least > 50.0 && most <= 95.0,
    );
    let figures = vec![Figure::Snapshot("The two exits".into(), candidate.run(&scenario, 1)?, 100.0)];
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&scenario) })
}
