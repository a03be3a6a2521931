use passus_measure::{Settings, Survey, Zone};
use passus_study::statistics::{deviation, mean};
use passus_trajectory::{Clock, Reach};
use serde_json::{Value, json};

use super::automaton;
use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::{Trial, first_floor};

pub const EXPERIMENT: Experiment = Experiment {
    id: "assignment/crossing",
    title: "Two streams that cross",
    source: "Crociani and Lämmel 2016, section 4.2 and figures 13 and 14",
    method: "Groups of 47 and 51 pass each other at 180°, and groups of 78 and 143 cross at 90°, each on 1000 seeds. The \
        Voronoi density and speed are measured every second in the middle 2.8 m by 2.8 m. The plots give their mean over \
        the seeds, and one standard deviation to either side.",
    assumed: "The layout: two corridors of 3.6 m that cross, with people coming in 6 m from the middle, evenly over 25 s \
        and 40 s. We lack the recordings from Berlin, so the paper's agreement with them is not checked.",
    run,
};

const SEEDS: u64 = 1000;
/// From this second on the streams have met.
const MET: usize = 8;

fn scenario(is_opposed: bool) -> Value {
    let (counts, seconds) = if is_opposed { ([47, 51], 25.0) } else { ([143, 78], 40.0) };
    let source = |rect: [f64; 4], count: u32, to: &str| json!({"area": {"rect": rect}, "count": count, "rate": f64::from(count) / seconds, "route": [to]});
    let second = if is_opposed { ([14.0, 7.2, 16.0, 10.8], "west") } else { ([7.2, 2.0, 10.8, 4.0], "north") };
    let targets =
        [("east", [17.6, 7.2, 18.0, 10.8]), ("west", [0.0, 7.2, 0.4, 10.8]), ("north", [7.2, 17.6, 10.8, 18.0])];
    json!({
        "model": automaton(),
        "floors": [{"walkable": rects([[0.0, 7.2, 18.0, 10.8], [7.2, 0.0, 10.8, 18.0]])}],
        "sources": [source([2.0, 7.2, 4.0, 10.8], counts[0], "east"), source(second.0, counts[1], second.1)],
        "targets": targets.map(|(id, rect)| json!({"id": id, "area": {"rect": rect}})),
        "measurements": {"areas": [{"id": "middle", "area": {"rect": [7.6, 7.6, 10.4, 10.4]}}]},
    })
}

/// The density and the speed at each second from 1 on, if everybody arrived.
fn series(trial: &Trial) -> Option<Vec<[f64; 2]>> {
    let (floors, clock) =
        ([first_floor(&trial.world)], Clock::new(1.0, [1.0, trial.egress_time?], Reach::Seconds(0.6)));
    let zones = [Zone::new(floors[0].site, trial.world.layout.areas[0].area.clone(), clock.frames.clone())];
    let survey = Survey {
        floors: &floors,
        settings: Settings::default(),
        zones: &zones,
        queues: &[],
        wants_crowd: false,
        wants_maps: false,
    };
    let frames = survey.run(&trial.table(), &clock, |_, _| {}).ok()?.zones.swap_remove(0);
    Some(
        frames
            .iter()
            .map(|frame| [frame.voronoi_density, frame.voronoi_speed].map(|value| value.unwrap_or(f64::NAN)))
            .collect(),
    )
}

/// No deviation at all would mean that the seed had no effect.
fn varies_little(mean: f64, deviation: f64) -> bool {
    deviation > 1e-9 && deviation < mean / 4.0
}

fn run() -> Outcome {
    let (mut checks, mut figures) = (Vec::new(), Vec::new());
    for (is_opposed, angle, ids, last) in
        [(true, 180, ["180-passes", "180-spread"], 25), (false, 90, ["90-passes", "90-spread"], 40)]
    {
        let runs: Vec<_> =
            Trial::each(&scenario(is_opposed), SEEDS, |trial| series(&trial)).into_iter().flatten().collect();
        let all_pass = format!("At {angle}°, the streams pass each other on every seed");
        checks.push(Check::new(
            ids[0],
            Kind::Own("The paper's result is the agreement with recordings, which we lack"),
            &all_pass,
            format!("On {} of {SEEDS}", runs.len()),
            runs.len() == SEEDS as usize,
        ));
        let seconds = runs.iter().map(Vec::len).min().unwrap_or(0);
        let [density, speed] = [0, 1].map(|column| {
            let at = |second: usize| runs.iter().map(|run| run[second][column]).collect::<Vec<_>>();
            (0..seconds).map(at).map(|values| [mean(values.iter().copied()), deviation(&values)]).collect::<Vec<_>>()
        });
        let [[rho, rho_sd], [v, v_sd]] = [&density, &speed]
            .map(|own| [0, 1].map(|part| mean(own.iter().take(last).skip(MET).map(|pair| pair[part]))));
        checks.push(Check::new(
            ids[1], Kind::Own("The paper only calls the deviation small, so the bound is ours"),
            &format!("At {angle}°, density and speed hardly depend on the seed: their standard deviations are above 0, and under a quarter of their means"),
            format!("{rho:.2} per m² with a deviation of {rho_sd:.2}, and {v:.2} m/s with one of {v_sd:.2}, from {MET} to {last} s"),
            varies_little(rho, rho_sd) && varies_little(v, v_sd),
        ));
        for (name, label, own) in [("Density", "Density (1/m²)", &density), ("Speed", "Speed (m/s)", &speed)] {
            let points = |side: f64| {
                (1..).zip(own).map(move |(second, [mean, sd])| [f64::from(second), (mean + side * sd).max(0.0)])
            };
            let curves = vec![
                Curve::ours("Mean", points(0.0)),
                Curve::published("Standard deviation", points(1.0)),
                Curve::published("", points(-1.0)),
            ];
            figures.push(Figure::plot(&format!("{name} at {angle}°"), "Time (s)", label, curves));
        }
    }
    figures.extend(
        [("At 180°", true), ("At 90°", false)]
            .map(|(title, is_opposed)| Figure::Snapshot(title.into(), Trial::run(&scenario(is_opposed), 1), 20.0)),
    );
    Outcome { checks, figures, scenario: scenario(false) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_that_are_all_the_same_fail() {
        assert_eq!(
            [0.1, 0.0, 0.3, f64::NAN].map(|deviation| varies_little(1.0, deviation)),
            [true, false, false, false]
        );
    }
}
