//! Tests 4, 13 and 16: speed against density.

use passus_measure::weidmann;
use passus_study::statistics::{Estimate, mean};
use serde_json::json;

use super::candidate::{Candidate, RimeaTest, Tested, all};
use super::values::{listed, spelt};
use crate::experiment::{Check, Curve, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const CORRIDOR: RimeaTest = RimeaTest {
    id: "rimea/04",
    title: "4. The fundamental diagram",
    source: "RiMEA, test 4",
    method: "A corridor of 1000 m by 10 m is filled with 0.5 to 6 people per m². Speeds along it are measured in 2 m by 2 m at \
        450 m and at 500 m, for 60 s after the first 10 s.",
    assumed: "Its ends are joined, so that the density stays. The figure is the mean of both areas, on one seed.",
    run: corridor,
};

pub const STAIR: RimeaTest = RimeaTest {
    id: "rimea/13",
    title: "13. The fundamental diagram on a stair",
    source: "RiMEA, test 13",
    method: "100 people leave a room of 10 m by 10 m over a stair of 2 m by 5 m, with 2 m of corridor before and after it. They go up, \
        and in other runs down, on 10 seeds each.",
    assumed: "The stair rises by 2.9 m. Each person gives their speed on the plan, and the density on the stair when they are halfway. \
        passus imposes Weidmann's curves on stairs under every model, so this tests that they take effect.",
    run: stair,
};

pub const SINGLE_FILE: RimeaTest = RimeaTest {
    id: "rimea/16",
    title: "16. Single file",
    source: "RiMEA, test 16",
    method: "People walk in single file round a ring of 20 m, at 0.3 to 2.1 per metre. Their speed is measured from 60 to 120 s, on 10 seeds.",
    assumed: "The ring is a straight corridor 0.55 m wide whose ends are joined. The single_file_gap of the presets \
        “standard” and “laboratory” was chosen with this band at hand, so for them the test is no validation.",
    run: single_file,
};

/// The length of a corridor in metres, and the two places at which it is measured.
type Size = (u32, [u32; 2]);

const FULL_SIZE: Size = (1000, [450, 500]);

fn corridor(candidate: &Candidate) -> Tested {
    corridor_of(candidate, |_| FULL_SIZE)
}

fn corridor_of(candidate: &Candidate, size_at: fn(f64) -> Size) -> Tested {
    const TOLERANCE: f64 = 0.15;
    // Nobody walks more than these metres in a run.
    const FURTHEST: u32 = 200;
    // The densest first, as it takes longest.
    const DENSITIES: [f64; 7] = [6.0, 5.0, 4.0, 3.0, 2.0, 1.0, 0.5];
    let area = |x: u32| json!({"id": format!("{x} m"), "area": {"rect": [x - 1, 4, x + 1, 6]}, "during": [10, 70]});
    let scenario = |density: f64| {
        let (length, places) = size_at(density);
        json!({
            "duration": 70,
            "floors": [{"walkable": {"rect": [0, 0, length, 10]}, "periodic": "x"}],
            "sources": [{"area": {"rect": [0, 0, length, 10]}, "count": (f64::from(10 * length) * density) as u32, "heading": "+x"}],
            "measurements": {"areas": places.map(area)},
        })
    };
    // Edie's speed along the corridor. A run's own counts each person's way apart, which a small area would cut to pieces.
    let mut points = all(&DENSITIES, |&density| {
        let (length, places) = size_at(density);
        let near = f64::from(places[0] - 10)..f64::from(places[1] + 10);
        let trial =
            candidate.sifted(&scenario(density), 1, |row| near.contains(&row.position.x.rem_euclid(length.into())))?;
        let found = mean(trial.areas.iter().map(|area| area.density.unwrap_or(f64::NAN)));
        // Rows are not wrapped, so whoever has come round again passes an area a whole length further on.
        let laps = |place: u32| (0..=FURTHEST / length).map(move |lap| f64::from(place + lap * length));
        let flow_at = |x: f64| trial.flow_through([x - 1.0, 4.0, x + 1.0, 6.0], [10.0, 70.0]);
        let flow = mean(places.map(|place| laps(place).map(flow_at).sum::<f64>()));
        Ok([density, found, flow / found])
    })?;
    points.reverse();
    let check = Check::new(
        "weidmann",
        Kind::Own(
            "The guideline only asks for the diagram. The bound is ours, and the preset “standard” was fitted to this curve",
        ),
        &format!(
            "At each density the speed is within {TOLERANCE} m/s of Weidmann's: {}",
            listed(points.iter().map(|[set, ..]| format!("{:.2} at {set}", weidmann(*set))))
        ),
        listed(points.iter().map(|[set, _, speed]| format!("{} at {set}", spelt(*speed, 2)))),
        points.iter().all(|&[set, _, speed]| (speed - weidmann(set)).abs() <= TOLERANCE),
    );
    let plot = |title, label, value: fn(f64, f64) -> f64| {
        let ours = Curve::ours(
            "At the measured density",
            points.iter().map(|&[_, density, speed]| [density, value(density, speed)]),
        );
        let published =
            (1..=60).map(|tenths| f64::from(tenths) / 10.0).map(|density| [density, value(density, weidmann(density))]);
        Figure::plot(title, "Density (1/m²)", label, vec![ours, Curve::published("Weidmann", published)])
    };
    let figures = vec![
        plot("Speed", "Speed (m/s)", |_, speed| speed),
        plot("Flow", "Flow (1/(m s))", |density, speed| density * speed),
    ];
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&scenario(1.0)) })
}

fn stair(candidate: &Candidate) -> Tested {
    const SEEDS: u64 = 10;
    let scenario = |rise: f64| {
        json!({
            "floors": [
                {"id": "room", "walkable": [{"rect": [0, 0, 10, 10]}, {"rect": [10, 4, 12, 6]}]},
                {"id": "beyond", "elevation": rise, "walkable": {"rect": [17, 4, 20, 6]}},
            ],
            "stairs": [{"floors": ["room", "beyond"], "width": 2, "flights": [{"from": [12, 5], "to": [17, 5]}]}],
            "sources": [{"area": {"rect": [0, 0, 10, 10]}, "count": 100, "route": ["end"]}],
            "targets": [{"id": "end", "floor": "beyond", "area": {"rect": [19, 4, 20, 6]}}],
        })
    };
    let points = |trial: Trial| {
        let stays: Vec<_> =
            trial.tracks().values().map(|track| [12.0, 17.0].map(|x| track.passes(x).unwrap_or(f64::NAN))).collect();
        let density = |time: f64| stays.iter().filter(|[on, off]| (*on..*off).contains(&time)).count() as f64 / 10.0;
        stays.iter().map(|&[on, off]| [density(on.midpoint(off)), 5.0 / (off - on)]).collect::<Vec<_>>()
    };
    let slope = |points: &Vec<[f64; 2]>| {
        let [x, y] = [0, 1].map(|axis| mean(points.iter().map(|point| point[axis])));
        mean(points.iter().map(|point| (point[0] - x) * (point[1] - y)))
            / mean(points.iter().map(|point| (point[0] - x) * (point[0] - x)))
    };
    let runs = all(&[2.9, -2.9], |&rise| candidate.each(&scenario(rise), SEEDS, points))?;
    let [up, down] = [0, 1].map(|way| mean(runs[way].iter().flatten().map(|[_, speed]| *speed)));
    let slopes = [0, 1].map(|way| Estimate::mean(&runs[way].iter().map(slope).collect::<Vec<_>>()));
    let falls = slopes.map(|slope| format!("{} ± {}", spelt(slope.value, 2), spelt(slope.margin(), 2)));
    let check = Check::new(
        "down-faster-and-falling",
        Kind::Own("It echoes an input: passus imposes these curves on stairs"),
        "Down is faster than up, and both ways the speed falls with density, at 95% confidence",
        format!(
            "{} m/s up and {} down. Each further person per m² changes that by {} and {} m/s",
            spelt(up, 2),
            spelt(down, 2),
            falls[0],
            falls[1]
        ),
        down > up && slopes.iter().all(|slope| slope.interval[1] < 0.0),
    );
    let plot = |(title, runs): (&str, &Vec<Vec<[f64; 2]>>)| {
        Figure::plot(
            title,
            "Density (1/m²)",
            "Speed on the plan (m/s)",
            vec![Curve::measured("Each person", runs.concat())],
        )
    };
    Ok(Outcome {
        checks: vec![check],
        figures: ["Up", "Down"].into_iter().zip(&runs).map(plot).collect(),
        scenario: candidate.shown(&scenario(2.9)),
    })
}

fn single_file(candidate: &Candidate) -> Tested {
    /// People per metre, and the 10th and the 90th percentile of the speed, from RiMEA's reference for this test.
    const BAND: [[f64; 3]; 10] = [
        [0.3, 0.84, 1.47],
        [0.5, 0.71, 1.39],
        [0.7, 0.60, 1.31],
        [0.9, 0.45, 1.10],
        [1.1, 0.32, 0.84],
        [1.3, 0.19, 0.61],
        [1.5, 0.11, 0.49],
        [1.7, 0.07, 0.38],
        [1.9, 0.05, 0.31],
        [2.1, 0.03, 0.27],
    ];
    let scenario = |density: f64| {
        let ring = json!({"rect": [0, 0, 20, 0.55]});
        let people = (20.0 * density).round() as u32;
        json!({
            "duration": 120,
            "floors": [{"walkable": ring, "periodic": "x"}],
            "sources": [{"positions": (0..people).map(|person| [(f64::from(person) + 0.5) / density, 0.275]).collect::<Vec<_>>(), "heading": "+x"}],
            "measurements": {"areas": [{"id": "all", "area": ring, "during": [60, 120]}]},
        })
    };
    let speed = |trial: Trial| trial.areas.first().and_then(|area| area.speed).unwrap_or(0.0);
    let speeds = all(&BAND, |&[density, ..]| Ok(mean(candidate.each(&scenario(density), 10, speed)?)))?;
    let check = Check::new(
        "band",
        Kind::Own("The band is the guideline's, but we chose a value of our presets with it at hand"),
        "At each density the mean speed lies between the 10th and the 90th percentile of the experiments",
        listed(BAND.iter().zip(&speeds).map(|([density, low, high], speed)| {
            format!("{speed:.2} at {density}{}", if (low..=high).contains(&speed) { "" } else { " (outside)" })
        })),
        BAND.iter().zip(&speeds).all(|([_, low, high], speed)| (low..=high).contains(&speed)),
    );
    let edge = |name, column: usize| Curve::published(name, BAND.map(|row| [row[0], row[column]]));
    let curves = vec![
        Curve::ours("Simulated", BAND.iter().zip(&speeds).map(|(row, &speed)| [row[0], speed])),
        edge("The band of the experiments", 1),
        edge("", 2),
    ];
    let figures = vec![Figure::plot("Speed in single file", "Density (1/m)", "Speed (m/s)", curves)];
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&scenario(0.5)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The dense crowds take nearly all the time, and the thin ones come nearest to the bound.
    #[test]
    fn the_default_model_passes_test_4_with_its_dense_crowds_in_a_short_corridor() {
        let size_at = |density: f64| if density > 1.0 { (40, [15, 25]) } else { FULL_SIZE };
        let outcome = corridor_of(&Candidate(Vec::new()), size_at).unwrap();
        assert!(outcome.checks[0].passed, "{}", outcome.checks[0].measured);
    }
}
