//! Where a source's people can stand: clear of the walls, with a way to every target of their route.

use std::sync::Arc;

use passus_geometry::{Barriers, Point, Region, Sampler, Segment};
use passus_scenario::{Entry, Layout, Problems, Random, SourcePlan, spell};

use crate::{Goal, wrap};

const SURVEY_POINTS: usize = 2000;
/// An unreachable part of a source is worth a warning from this size, in square metres.
const NOTABLE_AREA: f64 = 0.25;
/// Rounding must not put a body that is meant to touch a wall inside it.
const TOUCHING: f64 = 1e-6;

pub(crate) struct Standing {
    pub barriers: Arc<Barriers>,
    route: Vec<usize>,
    /// None for a source with positions.
    area: Option<(Region, Sampler)>,
    /// Places that are known to be good, for areas in which a random point seldom is.
    proven: Vec<Point>,
}

impl Standing {
    /// None if the source's people cannot start, with the reason in `problems`.
    pub fn survey(
        layout: &Layout,
        source: &SourcePlan,
        route: &[usize],
        goals: &[Goal],
        barriers: Arc<Barriers>,
        problems: &mut Problems,
    ) -> Option<Self> {
        let mut standing = Self { barriers, route: route.to_vec(), area: None, proven: Vec::new() };
        let survey = Survey { layout, source, goals };
        let sound = match &source.entry {
            Entry::Positions(positions) => survey.positions(&standing, positions, problems),
            Entry::Area(area) => {
                standing.area = Some((area.clone(), Sampler::new(area)));
                standing.proven = survey.area(&standing, area, problems);
                !standing.proven.is_empty()
            }
        };
        sound.then_some(standing)
    }

    pub fn area(&self) -> Option<&Region> {
        self.area.as_ref().map(|(area, _)| area)
    }

    /// A random place in the area, if the source has one, whoever else stands there.
    pub fn draw(&self, goals: &[Goal], random: &mut Random) -> Option<Point> {
        self.area.as_ref()?;
        let drawn = (0..8)
            .find_map(|_| self.draw_clear_of_walls(random).filter(|&place| self.barred_leg(goals, place).is_none()));
        Some(drawn.unwrap_or_else(|| self.proven[random.bits() as usize % self.proven.len()]))
    }

    fn draw_clear_of_walls(&self, random: &mut Random) -> Option<Point> {
        let (_, sampler) = self.area.as_ref()?;
        let point = sampler.point([random.uniform(), random.uniform(), random.uniform()]);
        self.off_the_walls(point, point)
    }

    /// The place nearest to `wish` that a body can slide to from `from`.
    pub fn nearest(&self, goals: &[Goal], from: Point, wish: Point) -> Option<Point> {
        let (area, _) = self.area.as_ref()?;
        let place = self.off_the_walls(from, area.closest_point(wish)?)?;
        self.barred_leg(goals, place).is_none().then_some(place)
    }

    fn off_the_walls(&self, from: Point, point: Point) -> Option<Point> {
        let (area, _) = self.area.as_ref()?;
        let place = self.barriers.walls.push_clear(point, self.barriers.radius + TOUCHING)?;
        let is_sound =
            place == from || (area.touches(place, TOUCHING) && !self.barriers.block(Segment::new(from, place)));
        is_sound.then_some(place)
    }

    /// The first leg of the route whose targets cannot be reached from `place`.
    fn barred_leg(&self, goals: &[Goal], place: Point) -> Option<usize> {
        self.route.iter().position(|&goal| goals[goal].field.at(place).is_infinite())
    }
}

struct Survey<'a> {
    layout: &'a Layout,
    source: &'a SourcePlan,
    goals: &'a [Goal],
}

impl Survey<'_> {
    fn spell(&self, point: Point) -> String {
        spell(point + self.layout.floors[self.source.floor].origin)
    }

    fn positions(&self, standing: &Standing, positions: &[Point], problems: &mut Problems) -> bool {
        let floor = &self.layout.floors[self.source.floor];
        let radius = standing.barriers.radius;
        let mut sound = true;
        for (index, &position) in positions.iter().enumerate() {
            let path = format!("{}.positions.{index}", self.source.path);
            let place = wrap(position, floor.period);
            let clearance = standing.barriers.walls.distance_up_to(place, radius);
            if !floor.walkable.touches(place, TOUCHING) {
                let cause = format!("the position {} lies outside the walkable area", self.spell(position));
                problems.error(path, cause, "move it onto the floor");
            } else if clearance < radius - TOUCHING {
                let cause = format!(
                    "a person at {} would stand in a wall, which is {clearance:.3} m away",
                    self.spell(position)
                );
                problems.error(path, cause, format!("keep the body's radius of {radius} m from walls"));
            } else if let Some(leg) = standing.barred_leg(self.goals, place) {
                self.report_no_way(standing, leg, place, problems);
            } else {
                continue;
            }
            sound = false;
        }
        sound
    }

    /// Some good places in the area. If there are none, `problems` says why.
    fn area(&self, standing: &Standing, area: &Region, problems: &mut Problems) -> Vec<Point> {
        let mut random = Random::new(0, 0, "survey");
        let (mut good, barred): (Vec<_>, Vec<_>) = (0..SURVEY_POINTS)
            .filter_map(|_| standing.draw_clear_of_walls(&mut random))
            .partition(|&place| standing.barred_leg(self.goals, place).is_none());
        let barred_area = area.area() * barred.len() as f64 / SURVEY_POINTS as f64;
        let (id, path) = (&self.source.id, format!("{}.area", self.source.path));
        match barred.first().and_then(|&place| Some((place, standing.barred_leg(self.goals, place)?))) {
            None if good.is_empty() => {
                let cause = format!("source {id:?} has no room for a body {} m wide", 2.0 * standing.barriers.radius);
                problems.error(path, cause, "enlarge the area, or move it away from the walls");
            }
            Some((place, leg)) if good.is_empty() => self.report_no_way(standing, leg, place, problems),
            Some((place, _)) if barred_area >= NOTABLE_AREA => {
                let cause = format!(
                    "about {barred_area:.1} m² of source {id:?}, as at {}, have no way to its targets, so nobody starts there",
                    self.spell(place)
                );
                problems.warning(path, cause, "if people belong there, look for a missing or too narrow door");
            }
            _ => {}
        }
        good.truncate(64);
        good
    }

    fn report_no_way(&self, standing: &Standing, leg: usize, place: Point, problems: &mut Problems) {
        let goal = &self.goals[standing.route[leg]];
        let names: Vec<_> =
            goal.targets.iter().map(|(index, _)| format!("{:?}", self.layout.targets[*index].id)).collect();
        let (path, aim) = match names.is_empty() {
            true => (format!("{}.heading", self.source.path), "the other end of the floor".into()),
            false => (format!("{}.route.{leg}", self.source.path), format!("target {}", names.join(" or "))),
        };
        let width = 2.0 * standing.barriers.radius;
        let cause = format!("{aim} is unreachable from source {:?} at {}", self.source.id, self.spell(place));
        match widest_shut_gap(goal, place) {
            Some(gap) => {
                let (length, middle) = (gap.length(), self.spell(gap.at(0.5)));
                let cause =
                    format!("{cause}: the gap at {middle} is {length:.2} m wide, too narrow for a body of {width} m");
                problems.error(path, cause, format!("widen the gap to more than {width} m, or open another way"));
            }
            None => problems.error(
                path,
                cause,
                format!("open a way wider than a body ({width} m) that leads close enough to touch it"),
            ),
        }
    }
}

/// The widest gap that has a way to the goal on one side only, and of those the nearest.
fn widest_shut_gap(goal: &Goal, place: Point) -> Option<Segment> {
    let divides = |gap: &&Segment| {
        let across = gap.along().perp().normalize();
        let leads_on = |side: f64| {
            let ahead = (1..=6).map(|step| gap.at(0.5) + across * side * 0.1 * f64::from(step));
            let mut in_sight = ahead.take_while(|&point| !goal.barriers.walls.block(Segment::new(gap.at(0.5), point)));
            in_sight.any(|point| goal.field.at(point).is_finite())
        };
        leads_on(1.0) != leads_on(-1.0)
    };
    let rank = |gap: &Segment| (-(gap.length() * 1000.0) as i64, (gap.distance_squared(place) * 1000.0) as i64);
    goal.barriers.closures.iter().filter(divides).min_by_key(|gap| rank(gap)).copied()
}
