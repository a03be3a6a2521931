//! Tests 6 and 15: round a corner.

use passus_geometry::{Point, Region, shapes};
use serde_json::{Value, json};

use super::candidate::{Candidate, RimeaTest, Tested, all};
use super::values::{listed, rises};
use crate::egress::Egress;
use crate::experiment::{Check, Figure, Kind, Outcome};
use crate::scenarios::rects;
use crate::trial::Trial;

pub const WALLS: RimeaTest = RimeaTest {
    id: "rimea/06",
    title: "6. Round a corner",
    source: "RiMEA, test 6",
    method: "20 people start in the first 6 m of a corridor 2 m wide, which turns left and has legs of 10 m, on 10 seeds.",
    assumed: "Each move is the straight line between two rows of the trajectories.",
    run: walls,
};

pub const DETOUR: RimeaTest = RimeaTest {
    id: "rimea/15",
    title: "15. A crowd round a corner",
    source: "RiMEA, test 15",
    method: "500 people start in 20 m by 6 m, and walk along a way 20 m wide: straight for 44 m, straight for 75.4 m, or round a corner \
        with inner legs of 34 m and 10 m. Each is run on 3 seeds.",
    assumed: "The lengths include the starting area. Under the stepping models people avoid crowds, by the dynamic field. With the \
        static field they all head for the inner corner, and jam there.",
    run: |candidate| detour(candidate, 3),
};

fn walls(candidate: &Candidate) -> Tested {
    const LEGS: [[f64; 4]; 2] = [[0.0, 0.0, 12.0, 2.0], [10.0, 0.0, 12.0, 13.0]];
    let scenario = json!({
        "floors": [{"walkable": rects(LEGS)}],
        "sources": [{"area": {"rect": [0, 0, 6, 2]}, "count": 20, "route": ["end"]}],
        "targets": [{"id": "end", "area": {"rect": [10, 12.2, 12, 13]}}],
    });
    let floor =
        Region::from_polygons(LEGS.map(|[x0, y0, x1, y1]| shapes::rect(Point::new(x0, y0), Point::new(x1, y1))));
    let read = |trial: Trial| {
        let through = trial.steps().filter(|step| !floor.contains(step.to) || floor.outline().block(*step)).count();
        [through, trial.steps().count(), trial.tally.arrivals.len(), trial.world.people() as usize]
    };
    let runs = candidate.each(&scenario, 10, read)?;
    let [through, moves, arrived, people] =
        [0, 1, 2, 3].map(|column| runs.iter().map(|run| run[column]).sum::<usize>());
    let check = Check::new(
        "walls",
        Kind::Trend,
        "Everybody gets round, and no move passes through a wall",
        format!("{arrived} of {people} got round. {through} of {moves} moves passed through a wall"),
        through == 0 && arrived == people && people > 0,
    );
    Ok(Outcome {
        checks: vec![check],
        figures: vec![Figure::Trails("Paths".into(), candidate.run(&scenario, 1)?)],
        scenario: candidate.shown(&scenario),
    })
}

fn detour(candidate: &Candidate, seeds: u64) -> Tested {
    let scenario = |walkable: Value, end: [f64; 4]| {
        json!({
            "floors": [{"walkable": walkable}],
            "populations": {"default": {"field": "avoiding"}},
            "sources": [{"area": {"rect": [0, 0, 6, 20]}, "count": 500, "route": ["end"]}],
            "targets": [{"id": "end", "area": {"rect": end}}],
        })
    };
    let straight = |length: f64| scenario(rects([[0.0, 0.0, length + 1.0, 20.0]]), [length, 0.0, length + 1.0, 20.0]);
    let corner = scenario(rects([[0.0, 0.0, 54.0, 20.0], [34.0, 0.0, 54.0, 31.0]]), [34.0, 30.0, 54.0, 31.0]);
    let times = all(&[straight(44.0), corner.clone(), straight(75.4)], |scenario| candidate.egress(scenario, seeds))?;
    let check = Check::new(
        "between",
        Kind::Own(
            "It needs the field that avoids crowds, which we set for this test. With the default static field the default model fails",
        ),
        "The corner's egress time lies between those of the two straights",
        listed(["Short", "corner", "long"].iter().zip(&times).map(|(name, time)| format!("{name} {time}"))),
        rises(&times.iter().map(Egress::mean).collect::<Vec<_>>()),
    );
    let figures = vec![Figure::Snapshot("The corner".into(), candidate.run(&corner, 1)?, 35.0)];
    Ok(Outcome { checks: vec![check], figures, scenario: candidate.shown(&corner) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_model_passes_test_15_on_one_seed() {
        let outcome = detour(&Candidate(Vec::new()), 1).unwrap();
        assert!(outcome.checks[0].passed, "{}", outcome.checks[0].measured);
    }
}
