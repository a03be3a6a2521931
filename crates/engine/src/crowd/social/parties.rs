//! Who belongs together, and the choices that they share. A party is a large group, or else one small one.

use passus_geometry::Point;
use passus_scenario::{Groups, Speeds};
use passus_trajectory::Role;

use crate::World;
use crate::crowd::{Crowd, Task};
use crate::routes::Place;

pub(super) struct Party {
    pub rules: Groups,
    pub groups: Vec<Group>,
    /// The populations that are in it.
    classes: Vec<usize>,
    /// Those of the slowest.
    pub speeds: Speeds,
    /// The most that any of them can walk on the level.
    pub top_speed: f64,
    /// What the first to come to each fork chose there, and when.
    chosen: Vec<(Fork, Place, f64)>,
    /// The leg that they search, and its rooms in their order. It has none once somebody has been found.
    pub search: Option<(u32, Vec<usize>)>,
}

#[derive(Default)]
pub(super) struct Group {
    /// The id of its first person.
    pub number: u32,
    pub members: Vec<u32>,
    pub leader: u32,
    pub apart_since: Option<f64>,
    /// The goal of the route that they share, and its points, each with the way that is left there.
    pub route: (usize, Vec<(f64, Point)>),
}

/// A point on a journey at which somebody chooses: the leg, the rooms left, the facilities passed and the latest mouth.
type Fork = (u32, usize, u32, Option<u32>);

impl Crowd {
    pub(super) fn party_of(&self, slot: u32) -> Option<&Party> {
        self.social.parties.get(&self.social.minds.get(slot as usize)?.party?)
    }

    pub(super) fn party_mut(&mut self, slot: u32) -> Option<&mut Party> {
        self.social.parties.get_mut(&self.social.minds.get(slot as usize)?.party?)
    }

    pub(super) fn group_of(&self, slot: u32) -> Option<&Group> {
        self.party_of(slot)?.groups.iter().find(|group| group.members.contains(&slot))
    }

    fn own_speeds(&self, slot: u32) -> Speeds {
        let (layout, id) = (&self.world.layout, self.at(slot).person().id);
        let drawn = layout.sources[self.journeys[slot as usize].source as usize].people.speeds(layout.seed, id);
        self.steering.speeds.get(&id).map_or(drawn, |&level| Speeds {
            level,
            up: drawn.up * level / drawn.level,
            down: drawn.down * level / drawn.level,
        })
    }

    /// The free speeds that somebody keeps to, for the sake of their companions.
    pub fn speeds_of(&self, slot: u32) -> Speeds {
        self.party_of(slot).map_or_else(|| self.own_speeds(slot), |party| party.speeds)
    }

    /// Puts somebody into the group and the party of these numbers, which are founded if need be.
    pub(super) fn join(&mut self, slot: u32, [group, party]: [u32; 2], rules: Groups) {
        let own = self.own_speeds(slot);
        let (class, (groups, classes, chosen, search)) = (self.class_of(slot), Default::default());
        let founded = Party { rules, groups, classes, speeds: own, top_speed: f64::INFINITY, chosen, search };
        self.mind(slot).party = Some(party);
        let party = self.social.parties.entry(party).or_insert(founded);
        party.slow_to(own);
        if !party.classes.contains(&class) {
            party.classes.push(class);
        }
        match party.groups.iter_mut().find(|own| own.number == group) {
            Some(own) => own.members.push(slot),
            None => party.groups.push(Group { number: group, members: vec![slot], leader: slot, ..Group::default() }),
        }
        self.social.inclinations[slot as usize].kin.group = (group, party.rules.repulsion as f32);
    }

    /// Takes some people out of their parties, and if they are several makes them one of their own.
    pub(super) fn found_party(&mut self, slots: &[u32], rules: Groups, top_speed: f64) {
        slots.iter().for_each(|&slot| self.leave_party(slot));
        self.social.latest_party += 1;
        for &slot in slots {
            if slots.len() > 1 {
                self.join(slot, [self.social.latest_party; 2], rules);
            } else {
                self.set_pace(slot, None);
            }
        }
        if let Some(party) = self.party_mut(slots[0]) {
            let Speeds { level, up, down } = party.speeds;
            let share = (top_speed / level).min(1.0);
            party.slow_to(Speeds { level: share * level, up: share * up, down: share * down });
            party.top_speed = top_speed;
        }
    }

    pub(super) fn leave_party(&mut self, slot: u32) {
        let Some(number) = self.mind(slot).party.take() else { return };
        let inclination = &mut self.social.inclinations[slot as usize];
        (inclination.kin.group, inclination.pull) = Default::default();
        // A party is out of the list while it is looked after.
        let Some(party) = self.social.parties.get_mut(&number) else { return };
        party.drop_members(|member| member == slot);
        if party.groups.is_empty() {
            self.social.parties.remove(&number);
        }
    }

    /// Those who are left of a party need no longer walk as slowly as those who have gone.
    pub(super) fn renew_speeds(&self, party: &mut Party) {
        let mut members = party.groups.iter().flat_map(|group| &group.members).map(|&slot| self.own_speeds(slot));
        if let Some(first) = members.next().filter(|_| party.top_speed.is_infinite()) {
            let others: Vec<_> = members.collect();
            party.speeds = first;
            others.into_iter().for_each(|speeds| party.slow_to(speeds));
        }
    }

    /// Where people of several populations are together, the one that shuns most facilities chooses their way.
    pub(in crate::crowd) fn guiding_class(&self, slot: u32) -> Option<usize> {
        let classes = &self.party_of(slot).filter(|party| party.classes.len() > 1)?.classes;
        classes.iter().copied().max_by_key(|&class| self.shunned_by(class).filter(|&is_shunned| is_shunned).count())
    }

    /// Whether one of two shuns every facility that the other does, so that they can have one way.
    pub(super) fn can_go_together(&self, one: u32, other: u32) -> bool {
        let [one, other] = [one, other].map(|slot| self.class_of(slot));
        let covers =
            |own, theirs| self.shunned_by(own).zip(self.shunned_by(theirs)).all(|(own, theirs)| own || !theirs);
        one == other || covers(one, other) || covers(other, one)
    }

    /// By mouth.
    fn shunned_by(&self, class: usize) -> impl Iterator<Item = bool> {
        let World { layout, network, .. } = &*self.world;
        layout.facilities.mouths.iter().map(move |mouth| network.objection(layout, class, mouth).is_some())
    }

    pub(super) fn rank_in_party(&self, slot: u32) -> Role {
        match self.party_of(slot).zip(self.group_of(slot)) {
            // Whoever is the last to arrive stays what they were.
            Some((party, group)) if party.groups.len() + group.members.len() == 2 => {
                Some(self.social.minds[slot as usize].part.role)
                    .filter(|&role| role == Role::Leader)
                    .unwrap_or(Role::Member)
            }
            Some((_, group)) if group.leader == slot => Role::Leader,
            Some(_) => Role::Member,
            None if self.social.minds[slot as usize].part.group != 0 => Role::Lost,
            None => Role::Single,
        }
    }

    /// The others of somebody's small group.
    pub fn companions(&self, slot: u32) -> impl Iterator<Item = u32> {
        self.group_of(slot).into_iter().flat_map(|group| &group.members).copied().filter(move |&other| other != slot)
    }

    /// How far along their journey somebody is, in a way that can be compared among companions.
    pub fn stage_of(&self, slot: u32) -> (u32, std::cmp::Reverse<usize>, u32) {
        let (leg, rooms, passes, _) = self.fork_of(slot);
        let is_riding = self.journeys[slot as usize].task == Task::Riding;
        (leg, std::cmp::Reverse(rooms), 2 * passes + u32::from(is_riding))
    }

    fn fork_of(&self, slot: u32) -> Fork {
        let (journey, passes) = (&self.journeys[slot as usize], self.social.minds[slot as usize].passes);
        (journey.leg, self.rooms_left(slot).len(), passes, self.transit(slot).came_from)
    }

    /// What a companion has chosen where somebody is now.
    pub(in crate::crowd) fn shared_choice(&self, slot: u32) -> Option<Place> {
        let (party, fork) = (self.party_of(slot)?, self.fork_of(slot));
        party.chosen.iter().rfind(|(own, ..)| *own == fork).map(|&(_, place, _)| place)
    }

    pub(in crate::crowd) fn share_choice(&mut self, slot: u32, place: Place) {
        if self.party_of(slot).is_some() && self.shared_choice(slot) != Some(place) {
            let choice = (self.fork_of(slot), place, self.now);
            self.party_mut(slot).into_iter().for_each(|party| party.chosen.push(choice));
        }
    }

    /// Lets somebody choose anew, unless a companion has just done so. After news, no earlier choice holds.
    pub(in crate::crowd) fn reopen_choices(&mut self, slot: u32, is_news: bool) {
        if self.party_of(slot).is_some() {
            let (fork, now) = (self.fork_of(slot), self.now);
            let holds = |&(own, _, time): &(Fork, Place, f64)| time >= now || (own != fork && !is_news);
            self.party_mut(slot).into_iter().for_each(|party| party.chosen.retain(holds));
        }
    }

    /// For a party that takes another route.
    pub(in crate::crowd) fn forget_choices(&mut self, slot: u32) {
        self.party_mut(slot).into_iter().for_each(|party| party.chosen.clear());
    }

    /// Somebody, and all who walk with them.
    pub(in crate::crowd) fn party_members(&self, slot: u32) -> Vec<u32> {
        let members = |party: &Party| party.groups.iter().flat_map(|group| &group.members).copied().collect();
        self.party_of(slot).map_or_else(|| vec![slot], members)
    }

    /// The others of somebody's party who head for the same place. The first of them all decides for the rest.
    pub fn fellow_travellers(&self, slot: u32) -> impl Iterator<Item = u32> {
        let members = self.party_of(slot).into_iter().flat_map(|party| &party.groups).flat_map(|group| &group.members);
        let heading = |slot: u32| (self.journeys[slot as usize].task.place(), self.fork_of(slot));
        members.copied().filter(move |&other| other != slot && heading(other) == heading(slot))
    }

    /// Whether somebody keeps to a choice that was made for their whole party.
    pub fn is_following(&self, slot: u32) -> bool {
        self.party_of(slot).is_some_and(|party| party.classes.len() > 1)
            || self.fellow_travellers(slot).any(|other| other < slot)
            || self.companions(slot).any(|other| self.stage_of(other) > self.stage_of(slot))
    }
}

impl Party {
    fn slow_to(&mut self, speeds: Speeds) {
        let Speeds { level, up, down } = self.speeds;
        self.speeds = Speeds { level: level.min(speeds.level), up: up.min(speeds.up), down: down.min(speeds.down) };
    }

    pub fn drop_members(&mut self, leaves: impl Fn(u32) -> bool) {
        self.groups.retain_mut(|group| {
            group.members.retain(|&member| !leaves(member));
            group.leader = group.members.first().copied().filter(|_| leaves(group.leader)).unwrap_or(group.leader);
            !group.members.is_empty()
        });
    }
}
