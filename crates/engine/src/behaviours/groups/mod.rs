//! Keeps groups together (Seitz 2016, section 7.2), and parts those that have lost each other.

mod cohesion;
mod lost;
mod member;

use super::behaviour::Behaviour;
use crate::crowd::Crowd;
use crate::state::{Party, State};
use crate::world::World;
use crate::{errands, speed, ties};

pub(super) struct Groups;

impl Behaviour for Groups {
    fn is_needed(&self, _: &World, state: &State) -> bool {
        state.social.is_used
    }

    fn update(&mut self, crowd: &mut Crowd) {
        let (numbers, mut everybody): (Vec<_>, _) = (crowd.state.social.parties.keys().copied().collect(), None);
        for number in numbers {
            let mut party = crowd.state.social.parties.remove(&number).expect("it was listed");
            let (mut groups, mut parted) = (std::mem::take(&mut party.groups), Vec::new());
            let standings = cohesion::standings(crowd, &groups);
            for (group, standing) in groups.iter_mut().zip(standings) {
                parted.push(cohesion::keep_together(crowd, group, &party, standing, &mut everybody));
            }
            party.groups = groups;
            parted.iter().filter(|slots| !slots.is_empty()).for_each(|slots| part(crowd, &mut party, slots));
            crowd.state.social.parties.extend((!party.groups.is_empty()).then_some((number, party)));
        }
    }
}

/// Some people leave a party, and go on as one of their own.
fn part(crowd: &mut Crowd, party: &mut Party, slots: &[u32]) {
    party.drop_members(|member| slots.contains(&member));
    // Those who are left need no longer walk as slowly as those who have gone.
    let speeds: Vec<_> = party.members().map(|slot| speed::own(crowd.occupant(slot))).collect();
    if let Some((&first, others)) = speeds.split_first().filter(|_| party.top_speed.is_infinite()) {
        party.speeds = first;
        others.iter().for_each(|&speeds| party.slow_to(speeds));
    }
    for &slot in slots {
        // An errand of somebody who walks was for the sake of the group.
        if crowd.occupant(slot).errand().is_some() && crowd.occupant(slot).task().is_walking() {
            errands::end(crowd, slot);
        }
        crowd.state.social.of_mut(slot).astray_since = None;
    }
    ties::found_party(crowd, slots, party.rules, party.top_speed);
}
