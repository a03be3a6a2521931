//! Our addition against locks: whoever is held up at the head of a queue goes first, and if that
//! does not help, the queue backs off to give them room.
//!
//! Personal space and walls repel from all sides, so two people can hold each other in front of a
//! narrow door for good, and its jambs can hold a lone person.

use passus_geometry::{Point, Segment};

use crate::locomotion::rules::{KEEPING_BACK, SWAP_GAP};
use crate::locomotion::situation::{CostTerms, Situation};
use crate::locomotion::walker::Walker;

/// After this many steps without progress, oncoming people no longer count as a queue.
const PATIENCE_WITH_ONCOMING: u8 = 4;
/// After this many, a person now and then goes first wherever they stand. That breaks rings of
/// people who each wait for the next.
const PATIENCE: u8 = 30;
const CHANCE_OUT_OF_TURN: f64 = 0.1;
/// The head of a queue asks for room in these steps of every 128, so that a vain request ends.
const ASKING: std::ops::Range<u8> = 24..112;
/// A request is passed back through at most this many people, who have each been held up this long.
const LONGEST_CHAIN: u8 = 60;
const HEEDING: u8 = 6;

/// Sets the cost terms and the step disc of somebody who is held up, and returns the strength of
/// their request for room. `lot` is drawn evenly from [0, 1).
pub fn adapt(situation: &mut Situation, right_of_way: bool, lot: f64) -> u8 {
    let walker = situation.walker;
    let is_asking = right_of_way && ASKING.contains(&(walker.held_up % 128));
    if right_of_way
        && walker.held_up >= HEEDING
        && let Some((request, shortfall)) = request_from_ahead(situation)
    {
        situation.terms = CostTerms { minds_people: false, minds_walls: false, backs_off: true };
        // Only a longer step leads back out of a corner.
        situation.stride =
            if shortfall > 0.0 { walker.stride.min((shortfall + lot * KEEPING_BACK / 2.0) as f32) } else { 0.001 };
        return if is_asking && faces_narrower(situation) { LONGEST_CHAIN } else { request - 1 };
    }
    let is_head = heads_a_queue(situation);
    if is_head || (right_of_way && walker.held_up >= PATIENCE && lot < CHANCE_OUT_OF_TURN) {
        situation.terms = CostTerms { minds_people: !right_of_way, minds_walls: false, backs_off: false };
        // A short step might not lead past whatever holds them.
        situation.stride = walker.stride;
    }
    if is_head && is_asking { LONGEST_CHAIN } else { 0 }
}

/// Whether `other` is on the way to the goal, with no wall between.
fn is_ahead(situation: &Situation, offset: Point, other: &Walker) -> bool {
    let Situation { walker, place, goal, .. } = *situation;
    other.is_seeking()
        && situation.gain_from(other, offset) > 0.0
        && (f64::from(walker.open_floor) > offset.length() || !goal.barriers.block(Segment::new(place, place + offset)))
}

fn is_oncoming(situation: &Situation, offset: Point, other: &Walker) -> bool {
    !situation.rules.have_one_way(situation.walker, other) && situation.gain_for(other, offset) >= 0.0
}

/// A narrower body can only squeeze past into as much room as the head of a queue gets.
fn faces_narrower(situation: &Situation) -> bool {
    let radius = situation.walker.radius;
    situation.others_within(f64::from(2.0 * radius) + SWAP_GAP).any(|(_, offset, other)| {
        other.radius < radius && is_ahead(situation, offset, other) && is_oncoming(situation, offset, other)
    })
}

fn heads_a_queue(situation: &Situation) -> bool {
    let walker = situation.walker;
    let distance = f64::from(walker.stride + walker.radius) + situation.rules.widest_radius;
    !situation.others_within(distance).any(|(_, offset, other)| {
        is_ahead(situation, offset, other)
            && (walker.held_up < PATIENCE_WITH_ONCOMING || !is_oncoming(situation, offset, other))
    })
}

/// The strongest request that this person must heed, and how far they are from granting it.
fn request_from_ahead(situation: &Situation) -> Option<(u8, f64)> {
    let (walker, rules) = (situation.walker, situation.rules);
    let shortfall = |offset: Point, other: &Walker| {
        let is_right_behind_head = other.request == LONGEST_CHAIN && !is_oncoming(situation, offset, other);
        let room = if is_right_behind_head { rules.room_behind_head() } else { rules.room() };
        f64::from(walker.radius + other.radius) + room - offset.length()
    };
    let asks = |&(_, offset, other): &(usize, Point, &Walker)| {
        other.request > 0
            && shortfall(offset, other) > -KEEPING_BACK
            && is_ahead(situation, offset, other)
            // Of two who face each other, the narrower gives way.
            && (!is_oncoming(situation, offset, other) || other.radius > walker.radius)
    };
    let distance = f64::from(walker.radius) + rules.widest_radius + rules.room_behind_head() + KEEPING_BACK;
    let requests = situation
        .others_within(distance)
        .filter(asks)
        .map(|(_, offset, other)| (other.request, shortfall(offset, other)));
    requests.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))
}
