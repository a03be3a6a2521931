//! Our addition for counterflow: two people who block each other change places.
//!
//! Real people turn their shoulders and squeeze past, which discs cannot. As in the automaton of
//! Crociani and Lämmel (2016) it takes a handshake: one lets a step pass, and the other takes up the
//! offer. Both then walk to the other's place, no faster than their free speed.

use passus_geometry::{Point, Segment};

use super::rules::SWAP_GAP;
use super::situation::{MARGIN, Situation};
use super::walker::{Intent, Walker};

/// Together the two must gain this share of the distance between them. People who go the same way
/// gain nothing together, so nobody jumps a queue.
const LEAST_JOINT_GAIN: f64 = 0.6;
/// After this many steps without progress a slight gain will do, as for two who meet at a corner.
const DESPERATE: u8 = 24;
const SLIGHT_JOINT_GAIN: f64 = 0.1;
/// An offer stands for this many steps.
const MOST_OFFERS: u8 = 3;

/// Squeezing past takes longer in a crush. Otherwise dense counterflow would outrun one-way flow.
fn steps_before_offer(neighbours: usize) -> usize {
    neighbours * neighbours.saturating_sub(1) / 2
}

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
    let adjacent = || {
        let near = situation.others_within(f64::from(walker.radius) + rules.widest_radius + SWAP_GAP);
        near.filter(|(_, offset, other)| offset.length() < f64::from(walker.radius + other.radius) + SWAP_GAP)
    };
    let may_offer =
        || walker.offers < MOST_OFFERS && usize::from(walker.held_up) >= steps_before_offer(adjacent().count());
    let least_gain = if walker.held_up >= DESPERATE { SLIGHT_JOINT_GAIN } else { LEAST_JOINT_GAIN };
    for (partner, offset, other) in adjacent() {
        if rules.have_one_way(walker, other) || matches!(other.intent, Intent::Resting { .. } | Intent::Gone) {
            continue;
        }
        let distance = offset.length();
        let own_gain = situation.gain_from(other, offset);
        let joint_gain = own_gain + situation.gain_for(other, offset);
        if !(joint_gain > least_gain * distance && (other.offers > 0 || own_gain > step_gain)) {
            continue;
        }
        let Some((own_step, their_step)) = steps(situation, partner, offset, other) else { continue };
        let has_had_time = own_step.length() <= f64::from(walker.stride) * f64::from(walker.offers + 1)
            && their_step.length() <= f64::from(other.stride) * f64::from(other.offers);
        let merit = (has_had_time, joint_gain);
        if (has_had_time || may_offer()) && best.as_ref().is_none_or(|(other, _)| merit > *other) {
            best = Some((merit, if has_had_time { Swap::With { partner, own_step, their_step } } else { Swap::Offer }));
        }
    }
    best.map(|(_, swap)| swap)
}

/// Where the two would step. Equal bodies just take each other's place.
fn steps(situation: &Situation, partner: usize, offset: Point, other: &Walker) -> Option<(Point, Point)> {
    let own = Mover { situation, walker: situation.walker, from: Point::ZERO };
    let other = Mover { situation, walker: other, from: offset };
    if own.walker.radius == other.walker.radius {
        (own.can_walk_to(offset) && other.can_walk_to(Point::ZERO)).then_some((offset, -offset))
    } else if own.walker.radius > other.walker.radius {
        unequal_steps(&own, &other, partner)
    } else {
        unequal_steps(&other, &own, partner).map(|(theirs, own)| (own, theirs))
    }
}

/// One of the two, relative to the person whose turn it is.
struct Mover<'a> {
    situation: &'a Situation<'a>,
    walker: &'a Walker,
    from: Point,
}

impl Mover<'_> {
    fn gains_by(&self, to: Point) -> bool {
        let (field, place) = (self.situation.rules.way_of(self.walker), self.situation.place);
        field.at(place + to) < field.at(place + self.from)
    }

    fn can_walk_to(&self, to: Point) -> bool {
        let Situation { rules, place, .. } = *self.situation;
        rules.way_of(self.walker).at(place + to).is_finite()
            && !rules.goal_of(self.walker).barriers.block(Segment::new(place + self.from, place + to))
    }
}

/// The wide body looks for room near the narrow one's place. The narrow one takes the wide one's
/// place, or goes beyond it as far as it must. If the wide body finds no room, as at the end of an
/// alcove, it stays and the narrow one squeezes past.
fn unequal_steps(wide: &Mover, narrow: &Mover, partner: usize) -> Option<(Point, Point)> {
    let Situation { rules, place, .. } = *wide.situation;
    let difference = f64::from(wide.walker.radius - narrow.walker.radius);
    let contact = f64::from(wide.walker.radius + narrow.walker.radius);
    let third_parties: Vec<_> =
        wide.situation.others_within(rules.longest_move + 2.0 * rules.widest_radius + MARGIN).collect();
    let room_for = |mover: &Mover, wish: Point, vacated: Point| {
        let radius = f64::from(mover.walker.radius);
        let to = rules.goal_of(mover.walker).barriers.walls.push_clear(place + wish, radius)? - place;
        let is_clear = |&(rank, at, third): &(usize, Point, &Walker)| {
            rank == partner || to.distance(at) >= radius + f64::from(third.radius)
        };
        (to.distance(vacated) <= rules.swap_play() && third_parties.iter().all(is_clear) && mover.can_walk_to(to))
            .then_some(to)
    };
    let try_near = |wish: Point| {
        let wide_to = room_for(wide, wish, narrow.from)?;
        let (away, distance) = (wide.from - wide_to).normalize_and_length();
        let narrow_to = room_for(narrow, wide_to + away * distance.max(contact + MARGIN), wide.from)?;
        (wide_to.distance(narrow_to) >= contact).then(|| (wide_to - wide.from, narrow_to - narrow.from))
    };
    let back = (wide.from - narrow.from).normalize();
    let straight = [back, back.perp(), -back.perp(), -back];
    let directions = straight.into_iter().chain(straight.map(|direction| (direction + direction.perp()).normalize()));
    let shifts = [1.0, 0.5, 1.5]
        .into_iter()
        .flat_map(|share| directions.clone().map(move |direction| direction * share * difference));
    let squeeze_past = || {
        [0.0, 0.3, -0.3, 0.7, -0.7].into_iter().find_map(|aside| {
            let wish = wide.from + (back + back.perp() * aside).normalize() * (contact + 0.01);
            let narrow_to = room_for(narrow, wish, wish).filter(|to| to.distance(wide.from) >= contact)?;
            let step = narrow_to - narrow.from;
            (step.length() <= rules.longest_move && narrow.gains_by(narrow_to)).then_some((Point::ZERO, step))
        })
    };
    std::iter::once(Point::ZERO).chain(shifts).find_map(|shift| try_near(narrow.from + shift)).or_else(squeeze_past)
}
