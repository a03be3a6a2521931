use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::compact;
use crate::egress::Egress;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const WALL_DISTANCE: Experiment = Experiment {
    id: "steps/wall-distance",
    title: "The distance from a wall",
    source: "Seitz 2016, section 4.1.1 and figure 4.37",
    method: "29 people walk one at a time round a corner under seitz-2015, on 10 seeds. The distance is the mean of \
        their footfalls along the wall, from 2 to 5 m past the corner.",
    assumed: "The way runs along the wall for 8 m on each side of the corner, in an open hall. People start 0.85 m \
        from the wall, and their target touches it, so that nothing but the wall's cost keeps them away. They search \
        the circle without turning limit.",
    run: wall_distance,
};

pub const FIELDS: Experiment = Experiment {
    id: "steps/corner",
    title: "A corner with static and dynamic fields",
    source: "Seitz 2016, section 4.1.2 and figure 4.7",
    method: "200 people go round a corner in a room of 20 m by 20 m, on 10 seeds, with the static field and with the \
        one that avoids crowds.",
    assumed: "A block fills the lower left quarter. People start in the upper left quarter, and the target is the \
        lower right quarter's bottom edge. They are those of seitz-2015, on the circle and without turning limit. \
        The field has the strength 3.5, and is solved every 0.4 s.",
    run: fields,
};

const SEEDS: u64 = 10;

fn wall_distance() -> Outcome {
    let scenario = json!({
        "model": compact(),
        "floors": [{"walkable": {"rect": [-9, -9, 4, 4]}, "obstacles": [{"rect": [-9, -9, 0, 0]}]}],
        "sources": [{"area": {"rect": [-8.1, 0.8, -8, 0.9]}, "count": 29, "rate": 0.025, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [0, -9, 4, -8]}}],
    });
    let footfalls =
        Trial::each(&scenario, SEEDS, |trial| trial.steps().map(|step| step.to).collect::<Vec<_>>()).concat();
    let distance_at =
        |[from, to]: [f64; 2]| mean(footfalls.iter().filter(|at| (from..to).contains(&-at.y)).map(|at| at.x));
    let check = Check::about("mean", 0.85, "m", "from the wall", distance_at([2.0, 5.0]))
        .own("It echoes an input: the wall's reach is set to 0.85 m, and people start there");
    let curves = vec![
        Curve::ours("passus", (0..7).map(f64::from).map(|from| [from + 0.5, distance_at([from, from + 1.0])])),
        Curve::published("Experiment", [[0.0, 0.85], [7.0, 0.85]]),
    ];
    let figures = vec![
        Figure::Trails("One at a time".into(), Trial::run(&scenario, 1)),
        Figure::plot("Distance from the wall", "Past the corner (m)", "Distance (m)", curves),
    ];
    Outcome { checks: vec![check], figures, scenario }
}

fn corner(field: &str) -> Value {
    json!({
        "model": compact(),
        "floors": [{"walkable": {"rect": [0, 0, 20, 20]}, "obstacles": [{"rect": [0, 0, 10, 10]}]}],
        "populations": {"default": {"field": field}},
        "sources": [{"area": {"rect": [0, 10, 10, 20]}, "count": 200, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [10, 0, 20, 1]}}],
    })
}

fn fields() -> Outcome {
    let scenarios = ["static", "avoiding"].map(corner);
    let [fixed, dynamic] = scenarios.each_ref().map(|scenario| Egress::of(scenario, SEEDS));
    let [saved, margin] = fixed.beyond(&dynamic);
    let checks = vec![
        Check::egress_about("static", 88.0, "with the static field", &fixed),
        Check::egress_about("dynamic", 47.0, "with the dynamic field", &dynamic),
        Check::new(
            "dynamic-faster",
            Kind::Trend,
            "The dynamic field is faster: by 41 s in the thesis, and here by more than the margin",
            format!("By {saved:.1} ± {margin:.1} s"),
            saved > margin,
        ),
    ];
    let snapshot = |(name, scenario): (&str, &Value)| Figure::Snapshot(name.into(), Trial::run(scenario, 1), 20.0);
    let figures = ["Static field", "Dynamic field"].into_iter().zip(&scenarios).map(snapshot).collect();
    Outcome { checks, figures, scenario: corner("avoiding") }
}
