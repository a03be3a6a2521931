//! Tests 8, 10 and 14: rooms, corridors and stairs.

use serde_json::{Value, json};

use super::candidate::{Candidate, RimeaTest, Tested, all};
use super::values::{listed, rises};
use crate::egress::Egress;
use crate::experiment::{Check, Curve, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const STOREYS: RimeaTest = RimeaTest {
    id: "rimea/08",
    title: "8. One parameter at a time",
    source: "RiMEA, test 8",
    method: "Three storeys each have four rows of rooms of 2 m by 3 m, with four people and a door of 1 m each, along two corridors of \
        1 m. These meet at a stair with flights 2 m wide, and the ground floor has one exit. The free speed, its spread and the \
        pre-movement time are varied in turn, on 5 seeds each.",
    assumed: "The rows have 11, 8, 8 and 11 rooms, which makes 456 people. Unless varied, everybody walks at 1.25 m/s and sets off at once.",
    run: |candidate| storeys(candidate, 5),
};

pub const ASSIGNED: RimeaTest = RimeaTest {
    id: "rimea/10",
    title: "10. Assigned exits",
    source: "RiMEA, test 10",
    method: "Twelve rooms of 3 m by 5 m with doors of 0.9 m lie along a corridor of 1 m. Rooms 1 to 4 and 7 to 10 are assigned to the \
        main exit, and the others to the second. It is run on 10 seeds.",
    assumed: "The passage of 1.2 m to the main exit takes the right part of room 3, which holds one person. The others hold two.",
    run: assigned,
};

pub const ROUTES: RimeaTest = RimeaTest {
    id: "rimea/14",
    title: "14. A short way over stairs, or a long one on the level",
    source: "RiMEA, test 14",
    method: "20 people can go down one stair, along a lower floor and up another, or stay on their floor and take a longer way. It is \
        run with a stair_effort of 0.5, with the default of 1.5, and with 5, on 5 seeds each.",
    assumed: "The ways are about 22 m and 50 m long, and each stair is 5 m long and 2.9 m high.",
    run: routes,
};

fn building(speed: Value, premovement: f64) -> Value {
    const FLOORS: [&str; 3] = ["ground", "first", "second"];
    // Each row's lower edge, that of its doors, and its number of rooms.
    const ROWS: [(f64, f64, u32); 4] = [(0.0, 3.0, 11), (4.4, 4.2, 8), (7.6, 10.6, 8), (12.0, 11.8, 11)];
    let rooms = || {
        ROWS.into_iter().flat_map(|(y, door, count)| (0..count).map(move |number| (2.2 * f64::from(number), y, door)))
    };
    let storey = || {
        let ways = [[0.0, 3.2, 24.0, 4.2], [0.0, 10.8, 24.0, 11.8], [17.6, 3.2, 19.6, 11.8]];
        rooms().flat_map(|(x, y, door)| [[x, y, x + 2.0, y + 3.0], [x + 0.5, door, x + 1.5, door + 0.2]]).chain(ways)
    };
    let floor = |(level, id): (u32, &str)| {
        let outside = [[24.0, 3.2, 24.2, 4.2], [24.2, 2.0, 27.2, 5.2]].into_iter().filter(|_| level == 0);
        json!({"id": id, "elevation": 3 * level, "walkable": rects(storey().chain(outside))})
    };
    let premovement = if premovement > 0.0 { json!({"uniform": {"min": 0, "max": premovement}}) } else { json!(0) };
    let source = |floor: &str, (x, y, _)| json!({"floor": floor, "area": rects([[x, y, x + 2.0, y + 3.0]])[0], "count": 4, "premovement": premovement, "route": ["exit"]});
    json!({
        "floors": (0..).zip(FLOORS).map(floor).collect::<Vec<_>>(),
        "stairs": [{"floors": FLOORS, "width": 2, "flights": [{"from": [19.6, 6.4], "to": [22.1, 6.4]}, {"from": [22.1, 8.6], "to": [19.6, 8.6]}]}],
        "populations": {"default": {"speed": speed}},
        "sources": FLOORS.iter().flat_map(|floor| rooms().map(|room| source(floor, room))).collect::<Vec<_>>(),
        "targets": [{"id": "exit", "area": {"rect": [26.5, 2, 27.2, 5.2]}}],
    })
}

fn storeys(candidate: &Candidate, seeds: u64) -> Tested {
    type Series = (&'static str, &'static str, &'static [f64], fn(f64) -> Value);
    const SERIES: [Series; 3] = [
        ("Free speed", "Speed (m/s)", &[0.75, 1.0, 1.25, 1.5], |speed| building(speed.into(), 0.0)),
        ("Spread of speeds", "Greatest deviation (m/s)", &[0.25, 0.5, 0.75], |by| {
            building(json!({"uniform": {"min": 1.25 - by, "max": 1.25 + by}}), 0.0)
        }),
        ("Pre-movement", "Longest pre-movement time (s)", &[120.0, 300.0, 600.0], |most| building(1.25.into(), most)),
    ];
    let times = all(&SERIES, |(.., values, scenario)| all(values, |&value| candidate.egress(&scenario(value), seeds)))?;
    let means: Vec<Vec<_>> = times.iter().map(|series| series.iter().map(Egress::mean).collect()).collect();
    let points = |series: usize| SERIES[series].2.iter().zip(&means[series]).map(|(&value, &time)| [value, time]);
    let in_words = |series: usize| {
        format!(
            "{}: {}",
            SERIES[series].0,
            listed(SERIES[series].2.iter().zip(&times[series]).map(|(value, time)| format!("{time} at {value}")))
        )
    };
    let check = Check::new(
        "trends",
        Kind::Own("The guideline only asks for the plots"),
        "Everybody gets out. The egress time falls with each step in speed, and rises with each step in pre-movement time",
        (0..3).map(in_words).collect::<Vec<_>>().join(". "),
        rises(&means[0].iter().rev().copied().collect::<Vec<_>>())
            && means[1].iter().all(|time| time.is_finite())
            && rises(&means[2]),
    );
    let (usual, plot) = (building(1.25.into(), 0.0), |series: usize| {
        Figure::plot(SERIES[series].0, SERIES[series].1, "Egress time (s)", vec![Curve::ours("", points(series))])
    });
    let figures = (0..3)
        .map(plot)
        .chain([Figure::Snapshot("The ground floor".into(), candidate.run(&usual, 1)?, 60.0)])
        .collect();
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&usual) })
}

fn assigned(candidate: &Candidate) -> Tested {
    const TO_MAIN: [u32; 8] = [1, 2, 3, 4, 7, 8, 9, 10];
    let (mut walkable, mut sources) = (vec![[0.0, 5.2, 21.0, 6.2], [8.2, 6.2, 9.4, 13.2]], Vec::new());
    // By person, whether the main exit is theirs.
    let mut orders = Vec::new();
    for number in 1..=12 {
        let (x, (y, door)) = (3.2 * f64::from((number - 1) % 6), if number <= 6 { (6.4, 6.2) } else { (0.0, 5.0) });
        let (width, count) = if number == 3 { (1.6, 1) } else { (3.0, 2) };
        let (room, is_main) = ([x, y, x + width, y + 5.0], TO_MAIN.contains(&number));
        walkable.extend([room, [x + width / 2.0 - 0.45, door, x + width / 2.0 + 0.45, door + 0.2]]);
        sources.push(json!({"id": format!("room {number}"), "area": rects([room])[0], "count": count, "route": [if is_main { "main" } else { "second" }]}));
        orders.extend(vec![is_main; count]);
    }
    let scenario = json!({
        "floors": [{"walkable": rects(walkable)}],
        "sources": sources,
        "targets": [{"id": "main", "area": {"rect": [8.2, 12.5, 9.4, 13.2]}}, {"id": "second", "area": {"rect": [20.3, 5.2, 21, 6.2]}}],
    });
    let obedient = |trial: Trial| {
        let ends = trial.tracks().into_values().map(|track| track.rows[track.rows.len() - 1].position);
        ends.zip(&orders).filter(|(end, is_main)| if **is_main { end.y > 11.5 } else { end.x > 19.3 }).count()
    };
    let (people, all) = (candidate.each(&scenario, 10, obedient)?.into_iter().sum::<usize>(), 10 * orders.len());
    let check = Check::new(
        "exits",
        Kind::Own("It shows that an input takes effect, as the guideline asks"),
        "Everybody leaves by the exit of their room",
        format!("{people} of {all}"),
        people == all,
    );
    Ok(Outcome {
        checks: vec![check],
        figures: vec![Figure::Trails("Paths".into(), candidate.run(&scenario, 1)?)],
        scenario: candidate.shown(&scenario),
    })
}

fn routes(candidate: &Candidate) -> Tested {
    const EFFORTS: [f64; 3] = [0.5, 1.5, 5.0];
    let stair = |from: u32, to: u32| json!({"floors": ["upper", "lower"], "width": 2, "flights": [{"from": [from, 1], "to": [to, 1]}]});
    let scenario = |effort: f64| {
        json!({
            "floors": [
                {"id": "upper", "elevation": 2.9, "walkable": rects([[0.0, 0.0, 4.0, 18.0], [0.0, 16.0, 26.0, 18.0], [22.0, 0.0, 26.0, 18.0]])},
                {"id": "lower", "walkable": {"rect": [9, 0, 17, 2]}},
            ],
            "stairs": [stair(4, 9), stair(22, 17)],
            "populations": {"default": {"stair_effort": effort}},
            "sources": [{"area": {"rect": [0, 0, 3, 4]}, "count": 20, "route": ["goal"]}],
            "targets": [{"id": "goal", "area": {"rect": [24, 0, 26, 2]}}],
        })
    };
    let on_stairs = |trial: Trial| {
        let people = trial.tracks().values().filter(|track| track.rows.iter().any(|row| row.floor == 1)).count();
        trial.egress_time.map_or(f64::NAN, |_| 100.0 * people as f64 / trial.world.people() as f64)
    };
    let shares = all(&EFFORTS, |&effort| {
        Ok(passus_study::statistics::mean(candidate.each(&scenario(effort), 5, on_stairs)?))
    })?;
    let check = Check::new(
        "can-be-set",
        Kind::Own("The guideline only asks which way is taken, and we chose the efforts"),
        "The way can be set: with the least effort everybody takes the stairs, and with the greatest nobody",
        listed(
            EFFORTS
                .iter()
                .zip(&shares)
                .map(|(effort, share)| format!("{}% take the stairs at {effort}", super::values::spelt(*share, 0))),
        ),
        shares[0] == 100.0 && shares[2] == 0.0,
    );
    let trails = |&effort: &f64| {
        Ok(Figure::Trails(format!("The upper floor, effort {effort}"), candidate.run(&scenario(effort), 1)?))
    };
    Ok(Outcome { checks: vec![check], figures: all(&EFFORTS[1..], trails)?, scenario: candidate.shown(&scenario(1.5)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_model_passes_test_8_on_one_seed() {
        let outcome = storeys(&Candidate(Vec::new()), 1).unwrap();
        assert!(outcome.checks[0].passed, "{}", outcome.checks[0].measured);
    }
}
