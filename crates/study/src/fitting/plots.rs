//! A recording beside its replays (Seer 2015, figures 6.6 to 6.8).

use passus_measure::Diagram;
use passus_report::{Chart, Colour, Mark, Page, Picture, Plan, Width};
use passus_run::Scene;
use passus_scenario::{AreaPlan, LinePlan};

use crate::calibration::{Excerpt, Measure, Replayed};

const EXAMPLES: usize = 12;

pub fn show(page: &mut Page, chart: &Chart, caption: &str) {
    page.picture(&Picture { svg: chart.draw(Width::Half), caption: caption.into() });
}

/// The walking times and the fundamental diagram, where the recording has them.
pub fn distributions(page: &mut Page, ending: &str, excerpt: &Excerpt, replays: &[(&str, Replayed)]) {
    if excerpt.check(Measure::WalkingTimes).is_ok() {
        let recorded = &excerpt.walking_times;
        let mut chart = Chart::new(
            format!("Walking times{ending}"),
            "Time between the lines (s)",
            "Share of people (1/s)",
            [0.0, recorded.limit],
        );
        chart.add("Recorded", Mark::Dashed, Colour::REFERENCE, recorded.density());
        for (index, (name, replayed)) in replays.iter().enumerate() {
            chart.add(name, Mark::Line, Colour::series(index), replayed.walking_times().density());
        }
        show(page, &chart, "Whoever takes longer than anybody in the recording counts at the right edge.");
    }
    if excerpt.check(Measure::Diagram).is_ok() {
        let flows =
            |diagram: &Diagram| diagram.curve.iter().map(|&[density, _, flow]| [density, flow]).collect::<Vec<_>>();
        let recorded = flows(&excerpt.diagram);
        let end = 1.2 * recorded[recorded.len() - 1][0];
        let mut chart =
            Chart::new(format!("Fundamental diagram{ending}"), "Density (1/m²)", "Flow (1/(m s))", [0.0, end]);
        chart.add("Recorded", Mark::Dashed, Colour::REFERENCE, recorded);
        for (index, (name, replayed)) in replays.iter().enumerate() {
            chart.add(
                name,
                Mark::Line,
                Colour::series(index),
                flows(&replayed.diagram()).into_iter().filter(|[density, _]| *density <= end),
            );
        }
        show(page, &chart, "");
    }
}

/// Some people's recorded and simulated paths, on the plan with its lines and its area.
pub fn paths(page: &mut Page, title: &str, excerpt: &Excerpt, replayed: &Replayed) {
    let (mut scene, instruments) = (Scene::default(), &excerpt.instruments);
    scene.floors.push(excerpt.recording.floor.clone());
    scene.lines.extend(instruments.lines.map(|line| LinePlan { id: String::new(), floor: 0, line, width: None }));
    scene.areas.push(AreaPlan { id: String::new(), floor: 0, area: instruments.area.clone(), during: None });
    let examples = replayed.examples(EXAMPLES);
    let colours = [Colour::BACKGROUND, Colour::series(1)];
    let paths: Vec<_> =
        (0..2).flat_map(|kind| examples.values().map(move |pair| (&pair[kind][..], colours[kind]))).collect();
    let svg = Plan::on_page(&scene.drawings(None)[0]).paths(title, "Grey is recorded, and orange simulated.", &paths);
    page.picture(&Picture {
        svg,
        caption: "The purple lines are those of the walking times and of the diagram's area.".into(),
    });
}
