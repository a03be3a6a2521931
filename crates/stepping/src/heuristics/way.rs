//! Where the target lies and what walls allow. The thesis needs the target in sight; here the
//! travel-time field stands in for it, so that the heuristics work in any plan.

use std::f64::consts::TAU;

use passus_engine::Pull;
use passus_geometry::{Bounds, Point, Segment, Waypoints};
use passus_modelling::with_overhang;

use crate::locomotion::situation::{MARGIN, Situation};

/// Where walls are in the way, steps are tried in this many directions, at these shares of a stride.
const DIRECTIONS: u32 = 24;
const LENGTHS: [f64; 3] = [1.0, 0.6, 0.3];

/// A stride past a near waypoint must gain this share of its length. At a hairpin it leads astray.
const LEAST_GAIN: f64 = 0.5;

/// The walls around one person, relative to them.
pub struct Way<'a> {
    situation: &'a Situation<'a>,
    walls: Vec<Segment>,
    impassable: Vec<Segment>,
    clear: f64,
}

impl<'a> Way<'a> {
    pub fn new(situation: &'a Situation<'a>) -> Self {
        let Situation { place, goal, walker, stride, .. } = *situation;
        let (radius, mut walls) = (f64::from(walker.radius), Vec::new());
        let bounds = Bounds::around(place, f64::from(stride) + radius + MARGIN);
        goal.barriers.walls.visit(bounds, |wall| walls.push(wall.shifted(-place)));
        let mut impassable: Vec<_> = walls.iter().map(|wall| with_overhang(wall, radius)).collect();
        goal.barriers.closures.visit(bounds, |gap| impassable.push(gap.shifted(-place)));
        Self { situation, walls, impassable, clear: radius + MARGIN }
    }

    /// The way left after a step. It is infinite if walls forbid the step.
    pub fn left_after(&self, step: Point) -> f64 {
        let is_allowed = self.walls.iter().all(|wall| wall.distance_squared(step) >= self.clear * self.clear)
            && self.impassable.iter().all(|barrier| Segment::new(Point::ZERO, step).meets(barrier).is_none());
        if is_allowed { self.situation.field.at(self.situation.place + step) } else { f64::INFINITY }
    }

    /// A stride at the next waypoint, if walls allow it.
    pub fn towards_waypoint(&self) -> Option<Point> {
        let Situation { rules, walker, goal, place, stride, .. } = *self.situation;
        let waypoints =
            rules.waypoints[usize::from(walker.goal)].get_or_init(|| Waypoints::new(&goal.field, &goal.barriers));
        let step = (waypoints.next(place)? - place).normalize() * f64::from(stride);
        (self.left_after(step).is_finite() && self.situation.gain(step) > LEAST_GAIN * f64::from(stride))
            .then_some(step)
    }

    /// The compromise between a step and the way to a leader (section 7.2.2), if that leads on too.
    pub fn in_company(&self, step: Point) -> Point {
        let bent = |pull: Pull| pull.bend(self.situation.walker.position, step.normalize_or_zero()) * step.length();
        self.situation
            .pull()
            .map(bent)
            .filter(|&bent| self.left_after(bent) < self.left_after(Point::ZERO))
            .unwrap_or(step)
    }

    /// The step towards the target, as if nobody else were there. `turn` is a unit vector, drawn by lot.
    pub fn ahead(&self, turn: Point) -> Point {
        let Situation { field, place, stride, goal, .. } = *self.situation;
        let (here, stride) = (field.at(place), f64::from(stride));
        let straight = field.downhill(place) * stride;
        if self.left_after(straight) < here && self.situation.gain(straight) > 0.9 * stride {
            return straight;
        }
        let around = (0..DIRECTIONS).map(|k| libm::sincos(TAU * f64::from(k) / f64::from(DIRECTIONS)));
        let around = around.map(|(sin, cos)| turn.rotate(Point::new(cos, sin)) * stride).chain([straight]);
        // Moving a footfall clear of the wall finds passages that are hardly wider than the body.
        let cleared =
            |step: Point| match self.walls.iter().any(|wall| wall.distance_squared(step) < self.clear * self.clear) {
                true => goal.barriers.walls.push_clear(place + step, self.clear).map(|end| end - place),
                false => Some(step),
            };
        let steps = around
            .flat_map(|step| LENGTHS.map(|share| step * share))
            .filter_map(cleared)
            .filter(|step| step.length() <= stride + 1e-9);
        let best = steps
            .map(|step| (step, self.left_after(step)))
            .fold((Point::ZERO, here), |best, next| if next.1 < best.1 { next } else { best });
        best.0
    }
}
