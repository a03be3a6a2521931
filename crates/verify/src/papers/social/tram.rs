use passus_measure::Exchange;
use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{listed, target};
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "social/tram",
    title: "Boarding and alighting at a tram",
    source: "Seer 2015, section 4.3.1 and figures 4.8 to 4.10",
    method: "An empty tram of 42 m with seven doors is boarded from a platform, and a full one empties onto it, on 10 seeds for \
        each model and load. All 84 seats are taken, and there are as many more as the 56 m² of aisle and door areas hold with 2 people per m² at low load and 6.67 at \
        high load. The flow is that of the middle half of the people, per metre of door. The observed ranges are those that \
        the thesis quotes from 30 subway lines.",
    assumed: "The thesis gives neither the layout's sizes nor the parameters of this study. Ours is 2.3 m wide inside, with \
        doors of 1.3 m. Rigid discs of 0.4 m do not fit at high load, so there they are 0.36 m wide, and some stand between the seats. Social force has the \
        defaults of the thesis's tables 6.3 and 6.4 with contact added, and the others their preset standard. Nothing was fitted.",
    run,
};

const SEEDS: u64 = 10;
const SEATS: f64 = 84.0;
const STANDING_AREA: f64 = 56.0;
const LOADS: [(&str, f64); 2] = [("low", 2.0), ("high", 6.67)];
const DOORS_WIDTH: f64 = 7.0 * 1.3;
/// Each with its observed flows and the ids of its checks, in the order of the models.
const DIRECTIONS: [(&str, [f64; 2], [&str; 4]); 2] = [
    (
        "Alighting",
        [0.18, 1.77],
        ["alighting-optimal-steps", "alighting-social-force-b", "alighting-social-force-c", "alighting-orca"],
    ),
    (
        "Boarding",
        [0.37, 1.58],
        ["boarding-optimal-steps", "boarding-social-force-b", "boarding-social-force-c", "boarding-orca"],
    ),
];

fn models() -> [(&'static str, Value); 4] {
    let forces = |preset: &str| json!({"type": "social-force", "preset": preset, "contact": true});
    [
        ("Optimal steps", json!({"type": "optimal-steps"})),
        ("Social force B", forces("seer-b")),
        ("Social force C", forces("seer-c")),
        ("ORCA", json!({"type": "orca"})),
    ]
}

fn people(density: f64) -> usize {
    (SEATS + STANDING_AREA * density).round() as usize
}

/// Between two doors lie two compartments of 2 m, and one at each end. Each has two rows of three seats that face each other.
fn interior() -> Value {
    let bays = (0..6).flat_map(|bay| [4.0, 6.0].map(|start| start + 6.0 * f64::from(bay)));
    let starts: Vec<_> = [0.0].into_iter().chain(bays).chain([40.0]).collect();
    let seats =
        starts.iter().flat_map(|start| [start + 0.3, start + 1.7]).flat_map(|x| [[x, -0.35], [x, -1.7], [x, -2.15]]);
    let backs = starts.iter().flat_map(|start| [*start, start + 2.0]);
    let backs = backs.flat_map(|x| [[x - 0.04, -0.6, x + 0.04, 0.0], [x - 0.04, -2.4, x + 0.04, -1.45]]);
    json!({"area": {"rect": [0, -2.4, 42, -0.1]}, "obstacles": rects(backs), "seats": seats.collect::<Vec<_>>()})
}

fn scenario(model: &Value, count: usize, is_boarding: bool) -> Value {
    let doors: Vec<_> = (0..7).map(|door| [3.0 + 6.0 * f64::from(door), 0.0]).collect();
    let source = match is_boarding {
        true => json!({"area": {"rect": [0, 0.5, 42, 6]}, "count": count, "route": ["tram"]}),
        false => json!({"vehicle": "tram", "count": count, "route": ["street"]}),
    };
    json!({
        "model": model,
        "duration": 121,
        "populations": {"default": {"radius": if count > people(LOADS[0].1) { 0.18 } else { 0.2 }}},
        "floors": [{"walkable": {"rect": [-2, 0, 44, 7]}}],
        "vehicles": [{"id": "tram", "doors": doors, "capacity": count.max(400), "times": [0], "dwell": 120, "interior": interior()}],
        "sources": [source],
        "targets": [target("street", [-2.0, 6.5, 44.0, 7.0])],
    })
}

/// The means over the seeds.
struct Passing {
    specific_flow: f64,
    through: f64,
    /// Not a number unless 95% of all got through in every run.
    time_95: f64,
    deciles: Vec<f64>,
}

impl Passing {
    /// A jam at the doors also gives a low flow, but is no agreement.
    fn is_within(&self, [least, most]: [f64; 2]) -> bool {
        (least..=most).contains(&self.specific_flow) && self.time_95.is_finite()
    }
}

fn passing(model: &Value, count: usize, direction: usize) -> Passing {
    let times_of =
        |trial: Trial| trial.tally.exchanges[0].first().map_or(Vec::new(), |own| own.times()[direction].clone());
    let runs = Trial::each(&scenario(model, count, direction == 1), SEEDS, times_of);
    let over_runs =
        |figure: &dyn Fn(&[f64]) -> Option<f64>| mean(runs.iter().map(|run| figure(run).unwrap_or(f64::NAN)));
    Passing {
        specific_flow: over_runs(&|run| Exchange::of(run)?.flow_25_75) / DOORS_WIDTH,
        through: over_runs(&|run| Some(run.len() as f64 / count as f64)),
        time_95: over_runs(&|run| run.get((95 * count).div_ceil(100) - 1).copied()),
        deciles: (0..10)
            .map(|tenth| over_runs(&|run| *Exchange::of(run)?.flow_by_decile.get(tenth)?) / DOORS_WIDTH)
            .collect(),
    }
}

fn run() -> Outcome {
    let (mut checks, mut figures) = (Vec::new(), Vec::new());
    for (direction, (what, [least, most], ids)) in DIRECTIONS.into_iter().enumerate() {
        let all =
            models().map(|(name, model)| (name, LOADS.map(|(_, density)| passing(&model, people(density), direction))));
        for (id, (name, loads)) in ids.into_iter().zip(&all) {
            let spelled = |((load, _), own): (&(&str, f64), &Passing)| {
                let time = match own.time_95.is_finite() {
                    true => format!("95% through after {:.1} s", own.time_95),
                    false => format!("only {:.0}% through in 120 s", 100.0 * own.through),
                };
                format!("{:.2} at {load} load, with {time}", own.specific_flow)
            };
            let expected = format!(
                "{what} under {name} is in the observed range of {least} to {most} per metre and second, and 95% get through"
            );
            let agrees = loads.iter().all(|own| own.is_within([least, most]));
            checks.push(Check::new(id, Kind::Figure, &expected, listed(LOADS.iter().zip(loads).map(spelled)), agrees));
        }
        for (index, (load, _)) in LOADS.into_iter().enumerate() {
            let curve = |(name, loads): &(&str, [Passing; 2])| {
                Curve::ours(
                    name,
                    (0..).zip(&loads[index].deciles).map(|(tenth, flow)| [5.0 + 10.0 * f64::from(tenth), *flow]),
                )
            };
            let range = [("Observed range", least), ("", most)]
                .map(|(name, flow)| Curve::published(name, [[0.0, flow], [100.0, flow]]));
            let curves = all.iter().map(curve).chain(range).collect();
            figures.push(Figure::plot(
                &format!("{what} at {load} load"),
                "Share of the people (%)",
                "Flow (1/(m s))",
                curves,
            ));
        }
    }
    let boarding = |density: f64| scenario(&models()[0].1, people(density), true);
    for ((load, density), time) in LOADS.into_iter().flat_map(|load| [(load, 10.0), (load, 119.0)]) {
        figures.push(Figure::Snapshot(
            format!("Optimal steps at {load} load"),
            Trial::run(&boarding(density), 1),
            time,
        ));
    }
    Outcome { checks, figures, scenario: boarding(LOADS[0].1) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flow_that_leaves_people_behind_is_not_in_the_range() {
        let agrees = |(specific_flow, time_95)| {
            Passing { specific_flow, through: 0.0, time_95, deciles: Vec::new() }.is_within([0.37, 1.58])
        };
        assert_eq!([(1.2, 40.0), (1.2, f64::NAN), (1.7, 30.0)].map(agrees), [true, false, false]);
    }
}
