//! The state of the social layer (Seitz 2016, chapter 7).

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_geometry::{Field, Point};
use passus_scenario::Layout;
use passus_trajectory::{Part, Role};

use super::errand::Errand;
use super::party::Party;
use crate::SocialInfluence;
use crate::world::Ground;

#[derive(Default)]
pub(crate) struct Social {
    pub is_used: bool,
    /// These two have an entry for each slot, and stay empty unless the layer is used.
    pub people: Vec<SocialState>,
    pub influences: Vec<SocialInfluence>,
    pub parties: BTreeMap<u32, Party>,
    /// The latest number that a party got on the way. Those of sources have an id for a number.
    pub latest_party: u32,
    pub stranded: Vec<Stranded>,
    /// When the behaviours last ran.
    pub updated: f64,
}

#[derive(Default)]
pub(crate) struct SocialState {
    /// The id that their random choices are drawn by, which companions share.
    pub random_key: u32,
    pub party: Option<u32>,
    /// Their present group and role, and those that the trajectories have.
    pub part: Part,
    pub recorded_part: Option<Part>,
    /// The role that they keep for the whole run, as the injured do.
    pub lasting_role: Role,
    pub may_help: bool,
    /// The slot of whoever they are on their way to.
    pub fetches: Option<u32>,
    /// The leg that they search, and the rooms that are left, with the next one last.
    pub search: Option<(u32, Vec<usize>)>,
    pub errand: Option<Errand>,
    pub facilities_passed: u32,
    /// The place and the time of their latest row, and their velocity up to it.
    pub row: (Point, f64),
    pub velocity: Point,
    /// Where they were when they were last seen to get on, and when.
    pub last_headway: (Point, f64),
    /// Where they last saw their leader, and since when an obstacle has been between the two.
    pub last_seen: Option<Point>,
    pub astray_since: Option<f64>,
}

/// Somebody who stays until they are fetched.
pub(crate) struct Stranded {
    pub slot: u32,
    pub fetcher: Option<u32>,
    /// The way to them on each ground that a helper has stood on.
    pub ways: Vec<(Arc<Ground>, Arc<Field>)>,
}

impl Social {
    pub fn new(layout: &Layout) -> Self {
        Self { is_used: layout.is_social(), latest_party: u32::MAX / 2, updated: f64::NEG_INFINITY, ..Self::default() }
    }

    /// The layer must be in use.
    pub fn of(&self, slot: u32) -> &SocialState {
        &self.people[slot as usize]
    }

    pub fn of_mut(&mut self, slot: u32) -> &mut SocialState {
        &mut self.people[slot as usize]
    }

    pub fn party_of(&self, slot: u32) -> Option<&Party> {
        self.parties.get(&self.people.get(slot as usize)?.party?)
    }

    pub fn party_mut(&mut self, slot: u32) -> Option<&mut Party> {
        self.parties.get_mut(&self.people.get(slot as usize)?.party?)
    }

    /// Somebody has come out of a facility.
    pub fn note_passing(&mut self, slot: u32) {
        self.people.get_mut(slot as usize).into_iter().for_each(|own| own.facilities_passed += 1);
    }
}
