//! Moves somebody on from one leg of their route to the next.

use passus_scenario::Random;

use crate::state::{Occupant, State};
use crate::world::World;

/// Passes over the activities that somebody's draw leaves out.
pub(crate) fn skip_by_chance(world: &World, state: &mut State, slot: u32) {
    let is_skipped = |occupant: Occupant| {
        occupant.leg().filter(|leg| leg.chance < 1.0).is_some_and(|leg| {
            let purpose = format!("chance {}", occupant.journey().leg);
            Random::new(world.layout.seed, occupant.random_key(), &purpose).uniform() >= leg.chance
        })
    };
    while is_skipped(Occupant { world, state, slot }) {
        state.people.journey_mut(slot).leg += 1;
    }
}

pub(crate) fn end_leg(world: &World, state: &mut State, slot: u32) {
    state.people.journey_mut(slot).leg += 1;
    state.people.alter_transit(slot, |transit| transit.came_from = None);
    skip_by_chance(world, state, slot);
}
