//! Our addition against locks: whoever is held up at the head of a queue goes first.
//!
//! Personal space and walls repel from all sides, so two people can hold each other in front of a
//! narrow door for good, and its jambs can hold a lone person.

use passus_geometry::Segment;

use super::situation::{Manners, Situation};

/// After this many steps without progress, oncoming people no longer count as a queue.
const PATIENCE_WITH_ONCOMING: u8 = 4;
/// After this many, a person now and then goes first wherever they stand. That breaks rings of
/// people who each wait for the next.
const PATIENCE: u8 = 30;
const CHANCE_OUT_OF_TURN: f64 = 0.1;

/// The manners of somebody who is held up. `luck` is drawn evenly from [0, 1).
pub fn manners(situation: &Situation, luck: f64) -> Manners {
    let right_of_way = situation.rules.parameters.right_of_way;
    let out_of_turn = right_of_way && situation.walker.held_up >= PATIENCE && luck < CHANCE_OUT_OF_TURN;
    if out_of_turn || heads_a_queue(situation) { Manners { minds_people: !right_of_way, minds_walls: false } } else { Manners::USUAL }
}

fn heads_a_queue(situation: &Situation) -> bool {
    let Situation { walker, place, rules, .. } = *situation;
    let distance = f64::from(walker.stride + walker.radius) + rules.widest_radius;
    !situation.others_within(distance).any(|(_, offset, other)| {
        other.is_seeking()
            && situation.gain(offset) > 0.0
            && (walker.held_up < PATIENCE_WITH_ONCOMING || other.goal == walker.goal || situation.gain_for(other, offset) < 0.0)
            && (f64::from(walker.open_floor) > distance || !situation.goal.barriers.block(Segment::new(place, place + offset)))
    })
}
