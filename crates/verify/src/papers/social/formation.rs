use passus_geometry::Bounds;
use passus_study::statistics::mean;
use serde_json::{Value, json};

use super::{MODELS, listed, target};
use crate::experiment::{Check, Experiment, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "social/formation",
    title: "Small groups at a door",
    source: "Seitz 2016, section 7.2.1 and figure 7.2",
    method: "A group of two, three or four crosses a hall, passes a door and crosses another, on 20 seeds for each size and \
        model. Its width across the way and its depth along it are taken between its members' centres, when its middle is \
        8 to 14 m before the door, within 0.5 m of it, and 14 to 20 m beyond it. The pictures show one group every 3 s.",
    assumed: "The thesis gives the two rules and no figures, so all values are our defaults. They were chosen with this \
        scenario at hand. The halls are 30 m by 8 m, and the door is 0.8 m wide and 1.2 m deep.",
    run,
};

const SEEDS: u64 = 20;
const STRETCHES: [[f64; 2]; 3] = [[16.0, 22.0], [30.1, 31.1], [45.2, 51.2]];

fn scenario(model: &str, size: u32) -> Value {
    json!({
        "model": {"type": model},
        "floors": [{"walkable": rects([[0.0, 0.0, 30.0, 8.0], [30.0, 3.6, 31.2, 4.4], [31.2, 0.0, 61.2, 8.0]])}],
        "sources": [{"area": {"rect": [1, 2, 4, 6]}, "count": size, "groups": {"sizes": {size.to_string(): 1}}, "route": ["end"]}],
        "targets": [target("end", [60.4, 0.0, 61.2, 8.0])],
    })
}

/// The mean depth and width in each stretch.
fn shapes(trial: &Trial) -> [[f64; 2]; 3] {
    let tracks = trial.tracks();
    let moments = (0..(10.0 * trial.end_time) as u32).filter_map(|tenth| {
        let places: Vec<_> = tracks.values().map(|track| track.at(f64::from(tenth) / 10.0)).collect::<Option<_>>()?;
        Some((mean(places.iter().map(|place| place.x)), Bounds::of(places)?.size()))
    });
    let moments: Vec<_> = moments.collect();
    STRETCHES.map(|[from, to]| {
        [0, 1].map(|axis| mean(moments.iter().filter(|(x, _)| (from..to).contains(x)).map(|(_, size)| size[axis])))
    })
}

fn run() -> Outcome {
    let of_model = |model: &str| {
        let runs: Vec<_> =
            (2..=4).flat_map(|size| Trial::each(&scenario(model, size), SEEDS, |own| shapes(&own))).collect();
        [0, 1, 2].map(|stretch| [0, 1].map(|axis| mean(runs.iter().map(|run| run[stretch][axis]))))
    };
    let all = MODELS.map(|(model, name)| (name, of_model(model)));
    let check = |name, expected: &str, stretch: usize, is_abreast: bool| {
        let sizes = || all.iter().map(|(name, shapes)| (name, shapes[stretch]));
        let measured = listed(sizes().map(|(name, [depth, width])| format!("{name} {width:.2} m by {depth:.2} m")));
        let agrees = |[depth, width]: [f64; 2]| if is_abreast { width > depth } else { depth > width };
        Check::new(
            name,
            Kind::Own("The thesis gives no values, and we chose ours with this scenario at hand"),
            expected,
            measured,
            sizes().all(|(_, size)| agrees(size)),
        )
    };
    let checks = vec![
        check("abreast", "In free space a group walks abreast: it is wider than it is deep", 0, true),
        check("file", "At a narrowing it gives that up: it is deeper than it is wide", 1, false),
        check("re-forms", "After it, the group is wider than it is deep again", 2, true),
    ];
    let picture = |(model, name): (&str, &str)| {
        let trial = Trial::run(&scenario(model, 3), 1);
        let times = (0..).map(|number| 3.0 * f64::from(number)).take_while(|time| *time < trial.end_time).collect();
        Figure::Groups(name.into(), trial, times)
    };
    Outcome { checks, figures: MODELS.map(picture).into(), scenario: scenario("optimal-steps", 3) }
}
