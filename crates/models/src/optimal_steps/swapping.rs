//! Our addition for counterflow: two people who block each other change places.
//!
//! Real people turn their shoulders and squeeze past, which discs cannot. As in the automaton of
//! Crociani and Lämmel (2016) it takes a handshake: one lets a step pass, and the other takes up the
//! offer. Both then walk to the other's place, no faster than their free speed.

use passus_geometry::{Point, Segment};

use super::situation::{MARGIN, Situation};
use super::walker::{Intent, Walker};

/// The widest gap between two bodies across which they swap, in metres.
pub const SWAP_GAP: f64 = 0.25;
/// Together the two must gain this share of the distance between them. People who go the same way
/// gain nothing together, so nobody jumps a queue.
const LEAST_JOINT_GAIN: f64 = 0.6;
/// An offer stands for this many steps.
const MOST_OFFERS: u8 = 3;

pub enum Swap {
    /// Let this step pass.
    Offer,
    /// The partner's rank, and how each of the two moves.
    With { partner: usize, own_step: Point, their_step: Point },
}

/// What somebody does whose best step gains only `step_gain`.
pub fn consider(situation: &Situation, step_gain: f64) -> Option<Swap> {
    let Situation { walker, rules, .. } = *situation;
    let mut best: Option<((bool, f64), Swap)> = None;
    let bodies = situation.others_within(f64::from(walker.radius) + rules.widest_radius + rules.parameters.swap_d).count();
    let may_offer = f64::from(walker.held_up) >= rules.parameters.swap_a * bodies as f64;
    for (partner, offset, other) in situation.others_within(f64::from(walker.radius) + rules.widest_radius + SWAP_GAP) {
        let distance = offset.length();
        let is_candidate = other.goal != walker.goal
            && !matches!(other.intent, Intent::Resting { .. })
            && distance < f64::from(walker.radius + other.radius) + SWAP_GAP;
        if !is_candidate {
            continue;
        }
        let own_gain = situation.gain(offset);
        let joint_gain = own_gain + situation.gain_for(other, offset);
        if !(joint_gain > LEAST_JOINT_GAIN * distance && (other.offers > 0 || own_gain > step_gain)) {
            continue;
        }
        let Some((own_step, their_step)) = steps(situation, partner, offset, other) else { continue };
        let has_had_time = own_step.length() <= f64::from(walker.stride) * f64::from(walker.offers + 1)
            && their_step.length() <= f64::from(other.stride) * f64::from(other.offers);
        let merit = (has_had_time, joint_gain);
        if (has_had_time || (may_offer && walker.offers < MOST_OFFERS)) && best.as_ref().is_none_or(|(other, _)| merit > *other) {
            best = Some((merit, if has_had_time { Swap::With { partner, own_step, their_step } } else { Swap::Offer }));
        }
    }
    best.map(|(_, swap)| swap)
}

/// Where the two would step. The wider body may need a place a little aside from the other's.
fn steps(situation: &Situation, partner: usize, offset: Point, other: &Walker) -> Option<(Point, Point)> {
    let Situation { walker, rules, place, .. } = *situation;
    let is_open = |who: &Walker, from: Point, to: Point| !rules.goal_of(who).barriers.block(Segment::new(place + from, place + to));
    if walker.radius == other.radius && is_open(walker, Point::ZERO, offset) && is_open(other, offset, Point::ZERO) {
        return Some((offset, -offset));
    }
    let own_is_wider = walker.radius > other.radius;
    let (wide, narrow) = if own_is_wider { (walker, other) } else { (other, walker) };
    let (wide_from, narrow_from) = if own_is_wider { (Point::ZERO, offset) } else { (offset, Point::ZERO) };
    let (goal, radius) = (rules.goal_of(wide), f64::from(wide.radius) + MARGIN);
    let third_parties: Vec<_> = situation.others_within(rules.longest_move + 2.0 * rules.widest_radius + MARGIN).collect();
    let fits = |&to: &Point| {
        let is_clear_of = |at: Point, other: &Walker| to.distance(at) >= radius + f64::from(other.radius);
        is_clear_of(wide_from, narrow)
            && third_parties.iter().all(|&(rank, at, third)| rank == partner || is_clear_of(at, third))
            && goal.barriers.walls.distance_up_to(place + to, radius) >= radius
            && goal.field.at(place + to).is_finite()
            && is_open(wide, wide_from, to)
    };
    let play = f64::from(wide.radius - narrow.radius) + 0.005;
    let ahead = (narrow_from - wide_from).normalize();
    let aside = [ahead, ahead.perp(), -ahead.perp(), -ahead];
    let diagonal = aside.map(|direction| (direction + direction.perp()).normalize());
    let shifts = [0.5, 1.0].into_iter().flat_map(|share| aside.into_iter().chain(diagonal).map(move |direction| direction * share * play));
    let wide_to = std::iter::once(Point::ZERO).chain(shifts).map(|shift| narrow_from + shift).find(fits)?;
    let (wide_step, narrow_step) = (wide_to - wide_from, wide_from - narrow_from);
    is_open(narrow, narrow_from, wide_from).then_some(if own_is_wider { (wide_step, narrow_step) } else { (narrow_step, wide_step) })
}
