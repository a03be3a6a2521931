//! Companions take one way: the first to come to a decision point chooses for all.

use crate::state::{Occupant, State};
use crate::world::{Place, World};

/// Lists for each entrance whether a class never takes it.
fn shunned_by(World { layout, network, .. }: &World, class: usize) -> impl Iterator<Item = bool> {
    (0..layout.facilities.entrances.len()).map(move |entrance| network.objection(layout, class, entrance).is_some())
}

/// Where people of several populations are together, the one that shuns most facilities chooses their way.
pub(super) fn guiding_class(occupant: Occupant) -> Option<usize> {
    let classes = &occupant.party().filter(|party| party.classes.len() > 1)?.classes;
    classes
        .iter()
        .copied()
        .max_by_key(|&class| shunned_by(occupant.world, class).filter(|&is_shunned| is_shunned).count())
}

/// Whether one of two classes shuns every facility that the other does, so that they can have one way.
pub(crate) fn can_go_together(world: &World, [one, other]: [usize; 2]) -> bool {
    let covers =
        |own, theirs| shunned_by(world, own).zip(shunned_by(world, theirs)).all(|(own, theirs)| own || !theirs);
    one == other || covers(one, other) || covers(other, one)
}

/// Gives what a companion has chosen where somebody is now.
pub(super) fn shared_choice(occupant: Occupant) -> Option<Place> {
    let (party, point) = (occupant.party()?, occupant.decision_point());
    party.chosen.iter().rfind(|(own, ..)| *own == point).map(|&(_, place, _)| place)
}

pub(super) fn share_choice(world: &World, state: &mut State, slot: u32, place: Place) {
    let occupant = Occupant { world, state, slot };
    if occupant.party().is_some() && shared_choice(occupant) != Some(place) {
        let choice = (occupant.decision_point(), place, state.now);
        state.social.party_mut(slot).into_iter().for_each(|party| party.chosen.push(choice));
    }
}

/// Lets somebody choose anew, unless a companion has just done so. After news, no earlier choice holds.
pub(crate) fn reopen_choices(world: &World, state: &mut State, slot: u32, is_news: bool) {
    let (occupant, now) = (Occupant { world, state, slot }, state.now);
    if let Some(point) = occupant.party().map(|_| occupant.decision_point())
        && let Some(party) = state.social.party_mut(slot)
    {
        party.chosen.retain(|&(own, _, time)| time >= now || (own != point && !is_news));
    }
}

/// Somebody's party takes another route, on which its choices do not hold.
pub(crate) fn forget_choices(state: &mut State, slot: u32) {
    state.social.party_mut(slot).into_iter().for_each(|party| party.chosen.clear());
}

/// Whether somebody keeps to a choice that was made for their whole party.
pub(super) fn is_following(occupant: Occupant) -> bool {
    occupant.party().is_some_and(|party| party.classes.len() > 1)
        || occupant.fellow_travellers().any(|other| other < occupant.slot)
        || occupant.companions().any(|other| occupant.other(other).stage() > occupant.stage())
}
