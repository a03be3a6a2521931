use passus_study::statistics::mean;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "assignment/diagram",
    title: "The counterflow automaton, one way and two ways",
    source: "Crociani and Lämmel 2016, section 2.4 and figure 6",
    method: "An endless corridor of 24 m by 3.6 m holds up to 5.5 people per m², who all walk one way, or half each way. \
        The flow is measured from 120 to 300 s, on 10 seeds. The laboratory's figures are the Voronoi density times the \
        mean speed, in ten corridor runs of Forschungszentrum Jülich (doi:10.34735/ped.da).",
    assumed: "The paper's corridors are open, with bottlenecks at their ends. Its text allows two readings of how long a \
        trace stays. We chose the one that is nearer to these figures, and the paper's authors fitted the delay to \
        such runs, so the agreement is no validation. The paper's two trends must hold under both readings.",
    run,
};

const SEEDS: u64 = 10;
/// Of how long a trace stays. The first is the default.
const READINGS: [&str; 2] = ["down", "up"];
const DENSITIES: [f64; 12] = [0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5];
/// Densities and speeds.
const ONE_WAY: [[f64; 2]; 7] =
    [[0.301, 1.421], [0.495, 1.339], [0.542, 1.380], [1.140, 1.201], [1.683, 0.961], [2.045, 0.655], [3.060, 0.338]];
const TWO_WAY: [[f64; 2]; 3] = [[0.871, 1.247], [0.910, 1.051], [2.189, 0.591]];

fn scenario(density: f64, headings: &[&str], rounding: &str, during: [u32; 2]) -> Value {
    let (corridor, count) = (json!({"rect": [0, 0, 24, 3.6]}), (86.4 * density / headings.len() as f64).round());
    let source = |heading: &&str| json!({"area": corridor, "count": count as u32, "heading": heading});
    json!({
        "duration": during[1],
        "model": {"type": "counterflow-automaton", "trace_rounding": rounding},
        "floors": [{"walkable": corridor, "periodic": "x"}],
        "sources": headings.iter().map(source).collect::<Value>(),
        "measurements": {"areas": [{"id": "all", "area": corridor, "during": during}]},
    })
}

/// For each seed.
fn flows(scenario: &Value) -> Vec<f64> {
    Trial::each(scenario, SEEDS, |trial| {
        trial.areas[0].density.zip(trial.areas[0].speed).map_or(f64::NAN, |(density, speed)| density * speed)
    })
}

/// Densities and flows.
type Diagram = Vec<[f64; 2]>;

/// `flows` are those of all runs, for each reading.
fn never_locks(flows: &[Vec<f64>; 2]) -> Check {
    let [own, other] = flows.each_ref().map(|flows| flows.iter().copied().fold(f64::NAN, f64::min));
    Check::new(
        "never-locks",
        Kind::Trend,
        "Two-way flow never locks: from 1 per m² on, every run passes over 0.2 per metre and second in its tenth minute",
        format!("At least {own:.2}; {other:.2} with the other reading"),
        flows.iter().flatten().all(|&flow| flow > 0.2),
    )
}

fn two_way_exceeds(one_way: &[Diagram; 2], two_way: &[Diagram; 2]) -> Check {
    let dense =
        |reading: usize| one_way[reading].iter().zip(&two_way[reading]).filter(|([density, _], _)| *density >= 4.0);
    let [own, other] = [0, 1].map(|reading| {
        let parts = dense(reading).map(|([density, one], [_, two])| format!("{two:.2} against {one:.2} at {density}"));
        parts.collect::<Vec<_>>().join("; ")
    });
    Check::new(
        "two-way-exceeds",
        Kind::Trend,
        "At high density, taken as 4 per m² and more, two ways pass more than one",
        format!("{own}. With the other reading: {other}"),
        dense(0).chain(dense(1)).all(|([_, one], [_, two])| two > one),
    )
}

fn run() -> Outcome {
    let flow = |density: f64, headings: &[&str], rounding: &str| {
        mean(flows(&scenario(density, headings, rounding, [120, 300])))
    };
    let (one, two): (&[&str], &[&str]) = (&["+x"], &["+x", "-x"]);
    let curve = |headings, rounding| {
        DENSITIES.par_iter().map(|&density| [density, flow(density, headings, rounding)]).collect::<Vec<_>>()
    };
    let misfit = |points: &[[f64; 2]], headings, rounding| {
        mean(points.iter().map(|&[density, speed]| (flow(density, headings, rounding) / (density * speed) - 1.0).abs()))
    };
    let agrees = |name, what: &str, points, headings| {
        let [own, other] = READINGS.map(|rounding| 100.0 * misfit(points, headings, rounding));
        let expected = format!("{what} flows agree almost perfectly with the laboratory's: within 10% on average");
        Check::new(
            name,
            Kind::Own("Of two readings of the paper, we chose the one that is nearer to these runs"),
            &expected,
            format!("{own:.0}% off; {other:.0}% with the other reading"),
            own <= 10.0,
        )
    };
    let [one_way, two_way] = [one, two].map(|headings| READINGS.map(|rounding| curve(headings, rounding)));
    let last_flows = READINGS.map(|rounding| {
        DENSITIES[2..].iter().flat_map(|&density| flows(&scenario(density, two, rounding, [540, 600]))).collect()
    });
    let mut checks =
        vec![agrees("one-way", "One-way", &ONE_WAY[..], one), agrees("two-way", "Two-way", &TWO_WAY[..], two)];
    checks.extend([never_locks(&last_flows), two_way_exceeds(&one_way, &two_way)]);
    let plot = |title, [down, up]: [Diagram; 2], laboratory: &[[f64; 2]]| {
        let measured =
            Curve::measured("Laboratory", laboratory.iter().map(|&[density, speed]| [density, density * speed]));
        let curves = vec![Curve::ours("Rounded down", down), Curve::ours("Rounded up", up), measured];
        Figure::plot(title, "Density (1/m²)", "Flow (1/(m s))", curves)
    };
    let figures = vec![plot("One way", one_way, &ONE_WAY), plot("Two ways", two_way, &TWO_WAY)];
    Outcome { checks, figures, scenario: scenario(2.0, two, "down", [120, 300]) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trend_must_hold_under_both_readings() {
        let locks = |flow: f64| never_locks(&[vec![1.0, 0.9], vec![1.0, flow]]).passed;
        assert_eq!([0.8, 0.0, f64::NAN].map(locks), [true, false, false]);
        let diagrams = |flows: [f64; 2]| flows.map(|flow| vec![[1.0, 1.2], [4.0, flow]]);
        let exceeds = |flows| two_way_exceeds(&diagrams([0.6; 2]), &diagrams(flows)).passed;
        assert_eq!([[1.2, 1.0], [1.2, 0.5], [0.6; 2]].map(exceeds), [true, false, false]);
    }
}
