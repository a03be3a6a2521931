//! Who belongs together: people join the social layer and their parties here, and leave them.

use passus_scenario::{Groups, HelpRole, Speeds};
use passus_trajectory::Role;

use crate::crowd::Crowd;
use crate::state::{Group, Occupant, Party, SocialState, State, Stranded};
use crate::world::World;
use crate::{Membership, SocialInfluence, speed};

/// Gives somebody who appears the ties of their source. Returns whether they stay until they are fetched.
pub(crate) fn set_up(world: &World, state: &mut State, slot: u32, time: f64) -> bool {
    if !state.social.is_used {
        return false;
    }
    let (person, source) = (state.people.body(slot).person(), state.people.journey(slot).source);
    let source = &world.layout.sources[source as usize];
    let (ties, number) = (&source.ties, person.id - source.first_id);
    let [small, large] = ties.firsts(number).map(|first| source.first_id + first);
    let lasting_role = match ties.help_role(number) {
        HelpRole::Injured => Role::Injured,
        _ if ties.is_sought => Role::Sought,
        _ => Role::Single,
    };
    let social = &mut state.social;
    social.people.resize_with(state.people.slots(), SocialState::default);
    social.influences.resize_with(state.people.slots(), SocialInfluence::default);
    *social.of_mut(slot) = SocialState {
        random_key: large,
        lasting_role,
        may_help: ties.help_role(number) == HelpRole::Helper,
        row: (person.position, time),
        last_headway: (person.position, time),
        ..SocialState::default()
    };
    let crowd = ties.crowd.map_or((0, 1.0), |(number, crowd)| (number, crowd.repulsion as f32));
    social.influences[slot as usize] =
        SocialInfluence { membership: Membership { crowd, ..Membership::default() }, ..SocialInfluence::default() };
    if lasting_role != Role::Single {
        social.stranded.push(Stranded { slot, fetcher: None, ways: Vec::new() });
    } else if let Some(rules) = ties.groups.filter(|_| ties.has_companions(number)) {
        join(world, state, slot, [small, large], rules);
        state.social.of_mut(slot).part.group = large;
    }
    lasting_role != Role::Single
}

/// Starts the social layer in a run whose people have no ties, so that they can go on errands.
pub(crate) fn switch_on(world: &World, state: &mut State) {
    if !std::mem::replace(&mut state.social.is_used, true) {
        for slot in state.people.used_slots() {
            set_up(world, state, slot, state.people.body(slot).latest_row);
        }
    }
}

/// Forgets the ties of somebody who has left the run.
pub(crate) fn forget(state: &mut State, slot: u32) {
    if state.social.is_used {
        leave_party(state, slot);
        *state.social.of_mut(slot) = SocialState::default();
        state.social.influences[slot as usize] = SocialInfluence::default();
    }
}

/// Puts somebody into the group and the party of these numbers, which are founded if need be.
pub(crate) fn join(world: &World, state: &mut State, slot: u32, [group, party]: [u32; 2], rules: Groups) {
    let occupant = Occupant { world, state, slot };
    let (speeds, class, (groups, classes, chosen, search)) =
        (speed::own(occupant), occupant.class(), Default::default());
    let founded = Party { rules, groups, classes, speeds, top_speed: f64::INFINITY, chosen, search };
    state.social.of_mut(slot).party = Some(party);
    let party = state.social.parties.entry(party).or_insert(founded);
    party.slow_to(speeds);
    if !party.classes.contains(&class) {
        party.classes.push(class);
    }
    match party.groups.iter_mut().find(|own| own.number == group) {
        Some(own) => own.members.push(slot),
        None => party.groups.push(Group { number: group, members: vec![slot], leader: slot, ..Group::default() }),
    }
    state.social.influences[slot as usize].membership.group = (group, party.rules.repulsion as f32);
}

/// Takes some people out of their parties, and if they are several makes them one of their own.
pub(crate) fn found_party(crowd: &mut Crowd, slots: &[u32], rules: Groups, top_speed: f64) {
    slots.iter().for_each(|&slot| leave_party(crowd.state, slot));
    crowd.state.social.latest_party += 1;
    let numbers = [crowd.state.social.latest_party; 2];
    for &slot in slots {
        if slots.len() > 1 {
            join(crowd.world, crowd.state, slot, numbers, rules);
        } else {
            speed::set_pace(crowd, slot, None);
        }
    }
    if let Some(party) = crowd.state.social.party_mut(slots[0]) {
        let Speeds { level, up, down } = party.speeds;
        let share = (top_speed / level).min(1.0);
        party.slow_to(Speeds { level: share * level, up: share * up, down: share * down });
        party.top_speed = top_speed;
    }
}

fn leave_party(State { social, .. }: &mut State, slot: u32) {
    let Some(number) = social.of_mut(slot).party.take() else { return };
    let influence = &mut social.influences[slot as usize];
    (influence.membership.group, influence.pull) = Default::default();
    // A party is out of the list while the rules of groups are applied to it.
    let Some(party) = social.parties.get_mut(&number) else { return };
    party.drop_members(|member| member == slot);
    if party.groups.is_empty() {
        social.parties.remove(&number);
    }
}
