//! Seer's comparison of three models on three of RiMEA's tests.

use passus_measure::weidmann;
use passus_study::statistics::mean;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::egress::Egress;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

const SEEDS: u64 = 10;
const NAMES: [&str; 3] = ["Social force B", "ORCA", "Optimal steps A"];
const IDS: [&str; 3] = ["social-force", "orca", "optimal-steps"];

fn models() -> [Value; 3] {
    [
        json!({"type": "social-force", "preset": "seer-b"}),
        json!({"type": "orca", "preset": "seer"}),
        json!({"preset": "seitz-2012", "slowdown": false}),
    ]
}

pub const DIAGRAM: Experiment = Experiment {
    id: "models/rimea-4",
    title: "Three models in a corridor",
    source: "Seer 2015, section 3.2.2 and figure 3.9",
    method: "People fill a corridor of 60 m by 10 m at 1 to 5 per m², and walk to one end. Density and speed are \
        measured in 4 m by 4 m at its middle. Each density is run on 5 seeds.",
    assumed: "We measure from 2 s to 10 s, before the crowd's ends reach the middle. The thesis ran social force B with \
        values that it does not list, so we take the defaults of its table 6.3, and for ORCA those of table 6.6.",
    run: diagram,
};

pub const CORNER: Experiment = Experiment {
    id: "models/rimea-6",
    title: "Three models at a corner",
    source: "Seer 2015, section 3.2.2, figure 3.10 and table 3.8",
    method: "20 people walk round a corner, on 10 seeds. The figure is the mean of each run's longest walking time.",
    assumed: "RiMEA's layout: 2 m wide, with legs of 10 m and people in the first 6 m. The thesis's figure does not say \
        where its lines lie, so we time from the start to the end. People follow the field, and not a sub-goal. The \
        parameters are as in the corridor.",
    run: corner,
};

pub const BOTTLENECKS: Experiment = Experiment {
    id: "models/rimea-12",
    title: "Three models at two bottlenecks",
    source: "Seer 2015, section 3.2.2, figure 3.12 and table 3.8",
    method: "150 people pass from one room through a corridor into another, and leave that by a door, on 10 seeds. \
        Density is measured from 20 s to 80 s, in the square metre before each bottleneck.",
    assumed: "RiMEA's layout: rooms of 10 m, a corridor of 1 m by 5 m and a door of 1 m. The parameters are as in the corridor.",
    run: bottlenecks,
};

fn diagram() -> Outcome {
    const GREATEST_FLOW: f64 = 1.225;
    let scenario = |model: &Value, density: u32| {
        json!({
            "model": model,
            "duration": 10,
            "floors": [{"walkable": {"rect": [0, 0, 80, 10]}}],
            "sources": [{"area": {"rect": [0, 0, 60, 10]}, "count": 600 * density, "route": ["end"]}],
            "targets": [{"id": "end", "area": {"rect": [79, 0, 80, 10]}}],
            "measurements": {"areas": [{"id": "middle", "area": {"rect": [28, 3, 32, 7]}, "during": [2, 10]}]},
        })
    };
    // The flow along the corridor, so that shuffling to and fro does not count.
    let point = |scenario: Value| {
        let runs = Trial::each(&scenario, 5, |trial| {
            [trial.areas[0].density.unwrap_or(f64::NAN), trial.flow_through([28.0, 3.0, 32.0, 7.0], [2.0, 10.0])]
        });
        [0, 1].map(|column| mean(runs.iter().map(|run| run[column])))
    };
    let curves = models()
        .map(|model| (1..=5).into_par_iter().map(|density| point(scenario(&model, density))).collect::<Vec<_>>());
    let peaks = curves.each_ref().map(|points| points.iter().map(|[_, flow]| *flow).fold(f64::NAN, f64::max));
    let misfits = curves
        .each_ref()
        .map(|points| mean(points.iter().map(|&[density, flow]| (flow - density * weidmann(density)).abs())));
    let listed = |values: [f64; 3]| {
        NAMES.iter().zip(values).map(|(name, value)| format!("{name} {value:.2}")).collect::<Vec<_>>().join("; ")
    };
    let checks = vec![
        Check::new(
            "above-weidmann",
            Kind::Trend,
            "All three reach higher flows than Weidmann's 1.22 per metre and second",
            listed(peaks),
            peaks.iter().all(|&peak| peak > GREATEST_FLOW),
        ),
        Check::new(
            "orca-four-times",
            Kind::Figure,
            "ORCA's greatest flow is almost four times Weidmann's: from three to four and a half",
            format!("{:.1} times", peaks[1] / GREATEST_FLOW),
            (3.0..4.5).contains(&(peaks[1] / GREATEST_FLOW)),
        ),
        Check::new(
            "social-force-closest",
            Kind::Trend,
            "Social force is closest to Weidmann's curve, by the mean difference in flow",
            listed(misfits),
            misfits[0] < misfits[1].min(misfits[2]),
        ),
    ];
    let published =
        (1..=54).map(|tenths| f64::from(tenths) / 10.0).map(|density| [density, density * weidmann(density)]);
    let curves = NAMES
        .iter()
        .zip(curves)
        .map(|(name, points)| Curve::ours(name, points))
        .chain([Curve::published("Weidmann", published)]);
    let figures = vec![Figure::plot("Flow against density", "Density (1/m²)", "Flow (1/(m s))", curves.collect())];
    Outcome { checks, figures, scenario: scenario(&models()[0], 2) }
}

/// The checks against a column of table 3.8, and a picture of each model at `moment`.
fn against_table(plan: &Value, published: [f64; 3], moment: f64) -> (Outcome, [Value; 3]) {
    let scenarios = models().map(|model| {
        let mut scenario = plan.clone();
        scenario["model"] = model;
        scenario
    });
    let times = scenarios.each_ref().map(|scenario| Egress::of(scenario, SEEDS));
    let check = |model: usize| {
        Check::egress_about(IDS[model], published[model], &format!("under {}", NAMES[model]), &times[model])
    };
    let mut checks: Vec<_> = (0..3).map(check).collect();
    let listed = NAMES.iter().zip(&times).map(|(name, time)| format!("{name} {time}")).collect::<Vec<_>>().join("; ");
    let is_in_order = times[2].mean() < times[0].mean() && times[0].mean() < times[1].mean();
    checks.push(Check::new(
        "order",
        Kind::Trend,
        "Optimal steps is the quickest, and ORCA the slowest",
        listed,
        is_in_order,
    ));
    let figures = NAMES
        .iter()
        .zip(&scenarios)
        .map(|(name, scenario)| Figure::Snapshot((*name).into(), Trial::run(scenario, 1), moment));
    (Outcome { checks, figures: figures.collect(), scenario: scenarios[0].clone() }, scenarios)
}

fn corner() -> Outcome {
    let plan = json!({
        "floors": [{"walkable": [{"rect": [0, 0, 12, 2]}, {"rect": [10, 0, 12, 13]}]}],
        "sources": [{"area": {"rect": [0, 0, 6, 2]}, "count": 20, "route": ["end"]}],
        "targets": [{"id": "end", "area": {"rect": [10, 12.2, 12, 13]}}],
    });
    against_table(&plan, [22.6, 25.3, 19.4], 10.0).0
}

fn bottlenecks() -> Outcome {
    let before =
        |x: u32| json!({"id": format!("before {x} m"), "area": {"rect": [x - 1, 4.5, x, 5.5]}, "during": [20, 80]});
    let plan = json!({
        "duration": 1000,
        "floors": [{"walkable": [{"rect": [0, 0, 10, 10]}, {"rect": [10, 4.5, 15, 5.5]}, {"rect": [15, 0, 25, 10]}, {"rect": [25, 4.5, 25.2, 5.5]}, {"rect": [25.2, 2, 28, 8]}]}],
        "sources": [{"area": {"rect": [0, 0, 5, 10]}, "count": 150, "route": ["end"]}],
        "targets": [{"id": "end", "area": {"rect": [27, 2, 28, 8]}}],
        "measurements": {"areas": [before(10), before(25)]},
    });
    let (mut outcome, scenarios) = against_table(&plan, [129.7, 202.9, 95.0], 15.0);
    let densities = scenarios.each_ref().map(|scenario| {
        let runs = Trial::each(scenario, 3, |trial| [0, 1].map(|area| trial.areas[area].density.unwrap_or(f64::NAN)));
        [0, 1].map(|area| mean(runs.iter().map(|run| run[area])))
    });
    let listed =
        NAMES.iter().zip(densities).map(|(name, [first, second])| format!("{name} {first:.1} and {second:.1}"));
    outcome.checks.push(Check::new(
        "jam-in-first-room", Kind::Trend,
        "Under ORCA and optimal steps, the density is higher before the first bottleneck, and below 2 per m² before the second",
        listed.collect::<Vec<_>>().join("; "),
        densities[1..].iter().all(|[first, second]| first > second && *second < 2.0),
    ));
    outcome
}
