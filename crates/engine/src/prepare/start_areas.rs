//! Finds where a source's people can stand, and says why if they cannot.

use passus_geometry::{Point, Region, Sampler};
use passus_scenario::{Entry, Layout, Problems, Random, SourcePlan, Way, spell};

use super::reachability::{no_way, shut_in_by_facilities};
use crate::routes::Plan;
use crate::world::{Aim, Goal, StartArea, TOUCHING, World};
use crate::wrap;

const SURVEY_POINTS: usize = 2000;
/// An unreachable part of a source is worth a warning from this size, in square metres.
const NOTABLE_AREA: f64 = 0.25;

/// Gives None if the source's people cannot start, with the reason in `problems`.
pub(super) fn survey(world: &World, index: usize, plans: &[&Plan], problems: &mut Problems) -> Option<StartArea> {
    let (layout, source) = (&world.layout, &world.layout.sources[index]);
    let map = &world.network.classes[world.network.class_of[index]].maps[source.floor][0];
    let first_goals =
        |plan: &&Plan| plan.by_floor[source.floor].iter().map(|&choice| plan.choices[choice].goals[0]).collect();
    let route = match &source.way {
        Way::Heading(heading) => vec![vec![map.goal(&Aim::Heading(*heading))]],
        // A facility may lead one way only, so later legs are checked from where they begin.
        Way::Route(_) if !layout.facilities.all.is_empty() => plans.iter().take(1).map(first_goals).collect(),
        Way::Route(_) => plans.iter().map(first_goals).collect(),
    };
    let mut start = StartArea { barriers: map.ground.barriers.clone(), route, area: None, proven: Vec::new() };
    let survey = Survey { world, layout, index, source, goals: &world.goals, plans };
    let sound = match &source.entry {
        Entry::Vehicle(_) => true,
        Entry::Positions(positions) => {
            start.proven = positions.first().copied().into_iter().collect();
            survey.positions(&start, positions, problems)
        }
        Entry::Area(area) => {
            start.area = Some((area.clone(), Sampler::new(area)));
            start.proven = survey.area(&start, area, problems);
            !start.proven.is_empty()
        }
    };
    sound.then_some(start)
}

struct Survey<'a> {
    world: &'a World,
    layout: &'a Layout,
    index: usize,
    source: &'a SourcePlan,
    goals: &'a [Goal],
    /// There is one plan for each leg.
    plans: &'a [&'a Plan],
}

impl Survey<'_> {
    fn spell(&self, point: Point) -> String {
        spell(point + self.layout.floors[self.source.floor].origin)
    }

    fn positions(&self, start: &StartArea, positions: &[Point], problems: &mut Problems) -> bool {
        let floor = &self.layout.floors[self.source.floor];
        let radius = start.barriers.radius;
        let mut sound = true;
        for (index, &position) in positions.iter().enumerate() {
            let path = format!("{}.positions.{index}", self.source.path);
            let place = wrap(position, floor.period);
            let clearance = start.barriers.walls.distance_up_to(place, radius);
            if !floor.grounds[0].touches(place, TOUCHING) {
                let cause = format!("the position {} lies outside the walkable area", self.spell(position));
                problems.error(path, cause, "move it onto the floor");
            } else if clearance < radius - TOUCHING {
                let cause = format!(
                    "a person at {} would stand in a wall, which is {clearance:.3} m away",
                    self.spell(position)
                );
                problems.error(path, cause, format!("keep the body's radius of {radius} m from walls"));
            } else if let Some(leg) = start.barred_leg(self.goals, place) {
                self.report_no_way(leg, place, problems);
            } else {
                continue;
            }
            sound = false;
        }
        sound
    }

    /// Some good places in the area. If there are none, `problems` says why.
    fn area(&self, start: &StartArea, area: &Region, problems: &mut Problems) -> Vec<Point> {
        let mut random = Random::new(0, 0, "survey");
        let (mut good, barred): (Vec<_>, Vec<_>) = (0..SURVEY_POINTS)
            .filter_map(|_| start.draw_clear_of_walls(&mut random))
            .partition(|&place| start.barred_leg(self.goals, place).is_none());
        let barred_area = area.area() * barred.len() as f64 / SURVEY_POINTS as f64;
        let (id, path) = (&self.source.id, format!("{}.area", self.source.path));
        match barred.first().and_then(|&place| Some((place, start.barred_leg(self.goals, place)?))) {
            None if good.is_empty() => {
                let cause = format!("source {id:?} has no room for a body {} m wide", 2.0 * start.barriers.radius);
                problems.error(path, cause, "enlarge the area, or move it away from the walls");
            }
            Some((place, leg)) if good.is_empty() => self.report_no_way(leg, place, problems),
            Some((place, leg)) if barred_area >= NOTABLE_AREA => {
                let cause = format!(
                    "about {barred_area:.1} m² of source {id:?}, as at {}, have no way to its targets, so nobody starts there",
                    self.spell(place)
                );
                let (class, spot) = (self.world.network.class_of[self.index], (self.source.floor, place));
                match self.plans.get(leg).and_then(|plan| shut_in_by_facilities(self.world, class, plan, spot)) {
                    Some((hindrance, remedy)) => problems.warning(path, format!("{cause}: {hindrance}"), remedy),
                    None => {
                        problems.warning(path, cause, "if people belong there, look for a missing or too narrow door")
                    }
                }
            }
            _ => {}
        }
        good.truncate(64);
        good
    }

    fn report_no_way(&self, leg: usize, place: Point, problems: &mut Problems) {
        no_way(
            self.world,
            self.index,
            leg,
            (self.source.floor, place),
            &format!("source {:?}", self.source.id),
            problems,
        );
    }
}
