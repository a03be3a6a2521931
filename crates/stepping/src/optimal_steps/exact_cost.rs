//! The cost of a footfall by the exact formulas, in `f64` (von Sivers and Köster 2015, section 2.3).

use passus_geometry::{Bounds, Point, Segment};
use passus_modelling::with_overhang;

use super::parameters::Parameters;
use super::utility::{Falloff, bump};
use crate::locomotion::situation::{MARGIN, Situation};
use crate::locomotion::walker::Walker;

/// Added to the cost of a footfall that is not allowed. Bodies are hard, while the paper's terms
/// for overlap rise from zero and only show the way out.
pub const FORBIDDEN: f64 = 1e6;

/// What another person costs somebody of `radius`, whose bodies touch at `contact` (eqs. 6 and 11).
pub fn person_cost(parameters: &Parameters, distance: f64, radius: f64, contact: f64) -> f64 {
    let personal = bump(distance, parameters.personal_distance + radius, 4.0, 2);
    let intimate = bump(distance, parameters.intimate_distance + radius, 4.0, 2 * parameters.intimate_sharpness);
    parameters.personal_strength * (personal + intimate / parameters.intimate_moderation)
        + 1000.0 * bump(distance, contact, 1.0, 2)
}

/// What the nearest wall costs (eqs. 16 and 19).
pub fn wall_cost(parameters: &Parameters, distance: f64, radius: f64) -> f64 {
    parameters.wall_strength * bump(distance, parameters.wall_distance, 2.0, 2) + 1e5 * bump(distance, radius, 1.0, 2)
}

/// The direction of the latest step and the cosine of the widest turn from it, if turns are limited (Seitz 2016, eq. 4.6).
pub fn cone(parameters: &Parameters, walker: &Walker) -> Option<(Point, f64)> {
    // The rule was measured on walkers. It would leave a runner no direction at all.
    const LEAST_TURN: f64 = 0.5;
    let direction = walker.velocity().try_normalize().filter(|_| parameters.turning_limit)?;
    Some((direction, libm::cos((std::f64::consts::PI - walker.velocity().length()).max(LEAST_TURN))))
}

struct Neighbour {
    offset: Point,
    radius: f64,
    /// Their repulsion, as a share of that of a stranger who is in sight.
    repulsion: f64,
}

pub struct ExactCost<'a> {
    situation: &'a Situation<'a>,
    parameters: Parameters,
    /// How the costs of people and of walls fall with distance, unless the utility is personal space.
    falloffs: Option<(Falloff, Falloff)>,
    cone: Option<(Point, f64)>,
    neighbours: Vec<Neighbour>,
    walls: Vec<Segment>,
    impassable: Vec<Segment>,
}

impl<'a> ExactCost<'a> {
    pub fn new(situation: &'a Situation<'a>, parameters: &Parameters) -> Self {
        let Situation { place, goal, walker, terms, .. } = *situation;
        let mut parameters = *parameters;
        let falloffs = Falloff::both(&parameters, situation);
        parameters.personal_strength *= f64::from(u8::from(terms.minds_people));
        parameters.wall_strength *= f64::from(u8::from(terms.minds_walls));
        let (stride, radius) = (f64::from(situation.stride), f64::from(walker.radius));
        let neighbour = |(_, offset, other): (usize, Point, &Walker)| Neighbour {
            offset,
            radius: other.radius.into(),
            repulsion: match goal.barriers.walls.block(Segment::new(place, place + offset)) {
                true => 0.0,
                false => situation.rules.repulsion(walker, other).into(),
            },
        };
        let neighbours = situation.others_within(stride + situation.rules.reach).map(neighbour).collect();
        let (mut walls, mut impassable) = (Vec::new(), Vec::new());
        let felt = falloffs.map_or(parameters.wall_distance, |(_, walls)| radius + walls.reach);
        let bounds = Bounds::around(place, stride + felt.max(radius + MARGIN));
        goal.barriers.walls.visit(bounds, |wall| walls.push(wall.shifted(-place)));
        impassable.extend(walls.iter().map(|wall| with_overhang(wall, radius)));
        goal.barriers.closures.visit(bounds, |gap| impassable.push(gap.shifted(-place)));
        Self { situation, parameters, falloffs, cone: cone(&parameters, walker), neighbours, walls, impassable }
    }

    /// The cost of the footfall at `step` from the person (eqs. 21 and 22).
    pub fn at(&self, step: Point) -> f64 {
        let (cost, is_allowed) = self.judge(step);
        if is_allowed || step == Point::ZERO { cost } else { cost + FORBIDDEN }
    }

    /// The cost of a footfall without the penalty for one that is not allowed.
    pub fn smooth_at(&self, step: Point) -> f64 {
        self.judge(step).0
    }

    fn judge(&self, step: Point) -> (f64, bool) {
        let Situation { place, field, walker, terms, .. } = *self.situation;
        let radius = f64::from(walker.radius);
        let wall_distance =
            self.walls.iter().map(|wall| wall.distance_squared(step)).fold(f64::INFINITY, f64::min).sqrt();
        let travel_time = field.at(place + step);
        if travel_time.is_infinite() {
            return (2.0 * FORBIDDEN, true);
        }
        let of_wall = self.falloffs.map_or_else(
            || wall_cost(&self.parameters, wall_distance, radius),
            |(_, walls)| walls.at(wall_distance, radius),
        );
        let mut cost = if terms.backs_off { -travel_time } else { travel_time } + of_wall;
        cost += self.situation.pull().map_or(0.0, |pull| pull.cost(walker.position + step));
        cost -= step.dot(Point::from_array(self.situation.veer.map(f64::from)));
        let mut is_allowed = wall_distance >= radius + MARGIN
            && self.cone.is_none_or(|(direction, cosine)| step.dot(direction) >= cosine * step.length())
            && self.impassable.iter().all(|barrier| Segment::new(Point::ZERO, step).meets(barrier).is_none());
        for neighbour in &self.neighbours {
            let (distance, contact) = (neighbour.offset.distance(step), radius + neighbour.radius);
            is_allowed &= distance >= contact + MARGIN;
            if neighbour.repulsion > 0.0 {
                let personal = || person_cost(&self.parameters, distance, radius, contact);
                cost += neighbour.repulsion
                    * self.falloffs.map_or_else(personal, |(people, _)| people.at(distance, contact));
            }
        }
        (cost, is_allowed)
    }
}
