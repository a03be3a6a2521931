//! Where a source's people can stand: clear of the walls, with a way to every target of their route.

use std::sync::Arc;

use passus_geometry::{Barriers, Point, Region, Sampler, Segment};
use passus_scenario::{Entry, Layout, Problems, Random, SourcePlan, Way, spell};

use crate::goal::Aim;
use crate::routes::{Plan, no_way, shut_in_by_facilities};
use crate::{Goal, World, wrap};

const SURVEY_POINTS: usize = 2000;
/// An unreachable part of a source is worth a warning from this size, in square metres.
const NOTABLE_AREA: f64 = 0.25;
/// Rounding must not put a body that is meant to touch a wall inside it.
const TOUCHING: f64 = 1e-6;

pub(crate) struct Standing {
    pub barriers: Arc<Barriers>,
    /// For each leg, the goals of which one must be within reach.
    route: Vec<Vec<usize>>,
    /// None for a source with positions.
    area: Option<(Region, Sampler)>,
    /// Places that are known to be good, for areas in which a random point seldom is.
    proven: Vec<Point>,
}

impl Standing {
    /// None if the source's people cannot start, with the reason in `problems`.
    pub fn survey(world: &World, index: usize, plans: &[&Plan], problems: &mut Problems) -> Option<Self> {
        let (layout, source) = (&world.layout, &world.layout.sources[index]);
        let atlas = &world.network.classes[world.network.class_of[index]].atlases[source.floor][0];
        let first_goals =
            |plan: &&Plan| plan.by_floor[source.floor].iter().map(|&choice| plan.choices[choice].goals[0]).collect();
        let route = match &source.way {
            Way::Heading(heading) => vec![vec![atlas.goal(&Aim::Heading(*heading))]],
            // A facility may lead one way only, so later legs are checked from where they begin.
            Way::Route(_) if !layout.facilities.all.is_empty() => plans.iter().take(1).map(first_goals).collect(),
            Way::Route(_) => plans.iter().map(first_goals).collect(),
        };
        let mut standing = Self { barriers: atlas.ground.barriers.clone(), route, area: None, proven: Vec::new() };
        let survey = Survey { world, layout, index, source, goals: &world.goals, plans };
        let sound = match &source.entry {
            Entry::Vehicle(_) => true,
            Entry::Positions(positions) => {
                standing.proven = positions.first().copied().into_iter().collect();
                survey.positions(&standing, positions, problems)
            }
            Entry::Area(area) => {
                standing.area = Some((area.clone(), Sampler::new(area)));
                standing.proven = survey.area(&standing, area, problems);
                !standing.proven.is_empty()
            }
        };
        sound.then_some(standing)
    }

    /// A place where somebody can start.
    pub fn example(&self) -> Option<Point> {
        self.proven.first().copied()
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

    /// Random places in the area that are in sight of a companion's, and ever further from it.
    pub fn beside(
        &self,
        goals: &[Goal],
        companion: Point,
        radius: f64,
        random: &mut Random,
    ) -> impl Iterator<Item = Point> {
        (0..40).filter_map(move |tries| {
            let direction = Point::new(random.normal(), random.normal()).try_normalize()?;
            self.nearest(goals, companion, companion + direction * (2.0 * radius + 0.25 + 0.05 * f64::from(tries)))
        })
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
        if self.barriers.has_mouths && self.barriers.closures.distance_up_to(place, 0.2) < 0.2 {
            return None;
        }
        let is_sound =
            place == from || (area.touches(place, TOUCHING) && !self.barriers.block(Segment::new(from, place)));
        is_sound.then_some(place)
    }

    /// The first leg of the route whose targets cannot be reached from `place`.
    fn barred_leg(&self, goals: &[Goal], place: Point) -> Option<usize> {
        self.route.iter().position(|leg| leg.iter().all(|&goal| goals[goal].field.at(place).is_infinite()))
    }
}

struct Survey<'a> {
    world: &'a World,
    layout: &'a Layout,
    index: usize,
    source: &'a SourcePlan,
    goals: &'a [Goal],
    /// One for each leg.
    plans: &'a [&'a Plan],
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
            if !floor.grounds[0].touches(place, TOUCHING) {
                let cause = format!("the position {} lies outside the walkable area", self.spell(position));
                problems.error(path, cause, "move it onto the floor");
            } else if clearance < radius - TOUCHING {
                let cause = format!(
                    "a person at {} would stand in a wall, which is {clearance:.3} m away",
                    self.spell(position)
                );
                problems.error(path, cause, format!("keep the body's radius of {radius} m from walls"));
            } else if let Some(leg) = standing.barred_leg(self.goals, place) {
                self.report_no_way(leg, place, problems);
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
