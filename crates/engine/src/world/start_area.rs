//! Where a source's people can stand: clear of the walls, with a way to every target of their route.

use std::sync::Arc;

use passus_geometry::{Barriers, Point, Region, Sampler, Segment};
use passus_scenario::Random;

use super::goal::Goal;

/// Rounding must not put a body that is meant to touch a wall inside it.
pub(crate) const TOUCHING: f64 = 1e-6;

pub(crate) struct StartArea {
    pub barriers: Arc<Barriers>,
    /// One of each leg's goals must be within reach.
    pub route: Vec<Vec<usize>>,
    /// A source with positions has no area.
    pub area: Option<(Region, Sampler)>,
    /// Places that are known to be good, for areas in which a random point seldom is.
    pub proven: Vec<Point>,
}

impl StartArea {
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

    pub fn draw_clear_of_walls(&self, random: &mut Random) -> Option<Point> {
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
        if self.barriers.has_entrances && self.barriers.closures.distance_up_to(place, 0.2) < 0.2 {
            return None;
        }
        let is_sound =
            place == from || (area.touches(place, TOUCHING) && !self.barriers.block(Segment::new(from, place)));
        is_sound.then_some(place)
    }

    /// The first leg of the route whose targets cannot be reached from `place`.
    pub fn barred_leg(&self, goals: &[Goal], place: Point) -> Option<usize> {
        self.route.iter().position(|leg| leg.iter().all(|&goal| goals[goal].field.at(place).is_infinite()))
    }
}
