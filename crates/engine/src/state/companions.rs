//! Questions about one person's ties to others.

use std::cmp::Reverse;

use passus_trajectory::Role;

use super::occupant::Occupant;
use super::party::{DecisionPoint, Group, Party};
use super::social::SocialState;

impl<'a> Occupant<'a> {
    /// The social layer must be in use.
    pub fn social(self) -> &'a SocialState {
        self.state.social.of(self.slot)
    }

    pub fn is_injured(self) -> bool {
        self.social().lasting_role == Role::Injured
    }

    /// Gives for how long they have been trying to walk, and have not got on.
    pub fn blocked_for(self) -> f64 {
        self.state.social.updated - self.social().last_headway.1
    }

    pub fn party(self) -> Option<&'a Party> {
        self.state.social.party_of(self.slot)
    }

    pub fn group(self) -> Option<&'a Group> {
        self.party()?.groups.iter().find(|group| group.members.contains(&self.slot))
    }

    /// Lists the others of their small group.
    pub fn companions(self) -> impl Iterator<Item = u32> {
        self.group().into_iter().flat_map(|group| &group.members).copied().filter(move |&other| other != self.slot)
    }

    /// Lists them and all who walk with them.
    pub fn party_members(self) -> Vec<u32> {
        self.party().map_or_else(|| vec![self.slot], |party| party.members().collect())
    }

    /// Lists the others of their party who head for the same place. The first of them all decides for the rest.
    pub fn fellow_travellers(self) -> impl Iterator<Item = u32> {
        let heading = |one: Self| (one.task().place(), one.decision_point());
        let members = self.party().into_iter().flat_map(Party::members);
        members.filter(move |&other| other != self.slot && heading(self.other(other)) == heading(self))
    }

    pub fn decision_point(self) -> DecisionPoint {
        DecisionPoint {
            leg: self.journey().leg,
            rooms_left: self.rooms_left().len(),
            facilities_passed: self.social().facilities_passed,
            came_from: self.transit().came_from,
        }
    }

    /// Gives how far along their journey they are, in a way that can be compared among companions.
    pub fn stage(self) -> (u32, Reverse<usize>, u32) {
        let DecisionPoint { leg, rooms_left, facilities_passed, .. } = self.decision_point();
        (leg, Reverse(rooms_left), 2 * facilities_passed + u32::from(self.task().is_riding()))
    }
}
