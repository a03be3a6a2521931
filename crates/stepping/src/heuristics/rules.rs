//! The four heuristics (Seitz 2016, figures 6.4 to 6.6 and algorithm 1).

use passus_engine::World;
use passus_geometry::{Point, Segment};
use passus_modelling::random_turn;

use super::parameters::{Heuristic, Parameters, Steering};
use super::way::Way;
use crate::locomotion::decision::DecisionRule;
use crate::locomotion::gait::Locomotion;
use crate::locomotion::rules::Needs;
use crate::locomotion::situation::{MARGIN, Situation};
use crate::locomotion::walker::{Intent, Walker};

/// A leader is within 60° of the way ahead, and goes within 60° of the same way.
const LEADER_COSINE: f64 = 0.5;

/// How far a wedged body leans away, in strides.
const LEANING: f64 = 0.25;

struct Body {
    offset: Point,
    /// The distance between centres that a step keeps.
    kept: f64,
    is_ahead: bool,
}

struct View<'a> {
    way: Way<'a>,
    bodies: Vec<Body>,
}

impl View<'_> {
    /// The nearest body that a step would end in or pass through. The one who is furthest on may
    /// brush past the others, so that two who converge on a door do not wait for each other for ever.
    fn collision(&self, step: Point, is_straight_on: bool) -> Option<&Body> {
        let collides = |body: &&Body| {
            let is_approached = body.offset.dot(step) > 0.0;
            let nearest = if is_straight_on && !body.is_ahead {
                step
            } else {
                Segment::new(Point::ZERO, step).closest_point(body.offset)
            };
            is_approached && nearest.distance(body.offset) < body.kept
        };
        self.bodies
            .iter()
            .filter(collides)
            .min_by(|a, b| a.offset.length_squared().total_cmp(&b.offset.length_squared()))
    }

    /// Of two steps, the free one that leaves less of the way. The first wins a tie.
    fn either(&self, steps: [Point; 2]) -> Option<Point> {
        let mut steps = steps.map(|step| (step, self.way.left_after(step)));
        if steps[1].1 < steps[0].1 - 1e-4 {
            steps.reverse();
        }
        steps
            .into_iter()
            .find(|&(step, left)| left.is_finite() && self.collision(step, false).is_none())
            .map(|(step, _)| step)
    }
}

impl DecisionRule for Parameters {
    fn needs(&self, _: &World, widest_radius: f64) -> Needs {
        Needs {
            gait: self.gait,
            reach: widest_radius + self.reach(),
            longest_step: 1.0,
            has_swapping: false,
            anticipates: false,
            has_wall_shyness: false,
        }
    }

    fn duplicate(&self) -> Box<dyn DecisionRule> {
        Box::new(*self)
    }

    fn decide(&mut self, situation: &mut Situation, walker: &mut Walker) -> Point {
        decide(situation, self, walker)
    }
}

fn decide(situation: &Situation, parameters: &Parameters, walker: &mut Walker) -> Point {
    let is_waiting = walker.intent == Intent::Waiting;
    if !walker.is_seeking() && !is_waiting {
        return Point::ZERO;
    }
    let (stride, radius, turn) =
        (f64::from(situation.stride), f64::from(walker.radius), random_turn(&mut walker.random));
    let body = |(_, offset, other): (usize, Point, &Walker)| Body {
        offset,
        kept: radius
            + f64::from(other.radius)
            + MARGIN
                .max(parameters.clearance * f64::from(situation.rules.repulsion(walker, other)))
                .min(parameters.clearance),
        is_ahead: !situation.rules.have_one_way(walker, other)
            || situation.field.at(situation.place + offset) < situation.field.at(situation.place),
    };
    let near = situation.others_within(stride + radius + situation.rules.widest_radius + parameters.clearance);
    let view = View { way: Way::new(situation), bodies: near.map(body).collect() };
    let steers = parameters.steering == Steering::Waypoints && !is_waiting && situation.rules.own_way(walker).is_none();
    let ahead = steers.then(|| view.way.towards_waypoint()).flatten().unwrap_or_else(|| view.way.ahead(turn));
    let ahead = view.way.in_company(ahead);
    let Some(direction) = ahead.try_normalize() else { return Point::ZERO };

    if parameters.heuristic == Heuristic::Follower
        && !is_waiting
        && let Some(step) = leader(situation, parameters, direction).map(|offset| offset.normalize() * stride)
        && view.way.left_after(step).is_finite()
        && view.collision(step, false).is_none()
    {
        return step;
    }
    let Some(blocker) = view.collision(ahead, true) else { return ahead };
    // A body that glides cannot brush past another as a foot can, so the one behind leans away.
    if parameters.gait.locomotion == Locomotion::Forces
        && parameters.gait.force_sliding
        && let Some(wedged) = view.bodies.iter().find(|body| body.is_ahead && body.offset.length() < body.kept)
    {
        return -LEANING * stride * wedged.offset.normalize();
    }
    // Where both sides are as good, the lot decides.
    let sides = if turn.x < 0.0 { [-1.0, 1.0] } else { [1.0, -1.0] };
    let tangential = || {
        let sine = ((blocker.kept + MARGIN) / blocker.offset.length()).min(1.0);
        let tangent =
            |side: f64| blocker.offset.normalize().rotate(Point::new((1.0 - sine * sine).sqrt() - 1e-9, side * sine));
        view.either(sides.map(|side| tangent(side) * stride))
            .filter(|_| parameters.heuristic >= Heuristic::TangentialEvasion)
    };
    let sideways = || {
        view.either(sides.map(|side| side * direction.perp() * stride))
            .filter(|_| parameters.heuristic >= Heuristic::SidewaysEvasion)
    };
    // Those who wait would otherwise step to and fro for ever behind whoever has the best place.
    tangential().or_else(sideways).filter(|&step| !is_waiting || situation.gain(step) > 0.0).unwrap_or(Point::ZERO)
}

/// The offset of the nearest person to follow, if somebody oncoming is on the way ahead.
fn leader(situation: &Situation, parameters: &Parameters, direction: Point) -> Option<Point> {
    let Situation { rules, place, goal, walker, .. } = *situation;
    let in_front = || {
        situation
            .others_within(parameters.follower_sight)
            .filter(|(_, offset, other)| other.is_seeking() && offset.dot(direction) > 0.0)
    };
    let agreement = |offset: Point, other: &Walker| rules.way_of(other).downhill(place + offset).dot(direction);
    let is_seen = |offset: Point| !goal.barriers.walls.block(Segment::new(place, place + offset));
    let is_on_way = |offset: Point, other: &Walker| {
        offset.perp_dot(direction).abs() < f64::from(walker.radius + other.radius) + parameters.clearance
    };
    in_front()
        .find(|&(_, offset, other)| is_on_way(offset, other) && agreement(offset, other) < 0.0 && is_seen(offset))?;
    let leads = |&(_, offset, other): &(usize, Point, &Walker)| {
        offset.dot(direction) > LEADER_COSINE * offset.length()
            && agreement(offset, other) > LEADER_COSINE
            && is_seen(offset)
    };
    in_front()
        .filter(leads)
        .map(|(_, offset, _)| offset)
        .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
}
