//! Tells the model and the trajectories who belongs with whom, and in which role.

use passus_trajectory::{Part, Role};

use crate::crowd::Crowd;
use crate::state::{Occupant, Phase};

/// It is called just before people move `until` a time.
pub(crate) fn announce(crowd: &mut Crowd, until: f64) {
    let now = crowd.state.now;
    for slot in 0..crowd.state.social.people.len() as u32 {
        let Some(person) = crowd.state.people.person(slot) else { continue };
        let part = Part { role: role_of(crowd.occupant(slot)), ..crowd.state.social.of(slot).part };
        let own = crowd.state.social.of_mut(slot);
        if own.recorded_part != Some(part) {
            crowd.output.roles.note(person.id, now, part);
            (own.part, own.recorded_part) = (part, Some(part));
            // Somebody who keeps still has no footfall to carry the change.
            if own.errand.is_some_and(|errand| errand.phase == Phase::Still) {
                crowd.stand_until(slot, now.next_up().min(until));
            }
        }
    }
    if crowd.state.social.is_used {
        crowd.model.set_influences(&crowd.state.social.influences);
    }
}

fn role_of(occupant: Occupant) -> Role {
    let own = occupant.social();
    match own.errand.and_then(|errand| errand.role) {
        Some(role) => role,
        None if own.lasting_role != Role::Single => own.lasting_role,
        None if own.search.as_ref().is_some_and(|(leg, _)| *leg == occupant.journey().leg) => Role::Searcher,
        None => rank_in_party(occupant),
    }
}

fn rank_in_party(occupant: Occupant) -> Role {
    let part = occupant.social().part;
    match occupant.party().zip(occupant.group()) {
        // Whoever is the last to arrive stays what they were.
        Some((party, group)) if party.groups.len() + group.members.len() == 2 => {
            if part.role == Role::Leader {
                Role::Leader
            } else {
                Role::Member
            }
        }
        Some((_, group)) if group.leader == occupant.slot => Role::Leader,
        Some(_) => Role::Member,
        None if part.group != 0 => Role::Lost,
        None => Role::Single,
    }
}
