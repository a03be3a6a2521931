//! The social layer (Seitz 2016, chapter 7). Between two intervals it gives people an [`Inclination`], which every model heeds.

mod cohesion;
mod errands;
mod fetching;
mod lost;
mod parties;
mod searching;
mod tour;

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_scenario::{Calling, Layout};
use passus_trajectory::{Part, Role, Roles};

use super::{Crowd, Task};
use crate::{Inclination, Kin};
pub(crate) use errands::{Errand, Phase};
use fetching::Stranded;
use parties::Party;

/// Seconds between two looks at everybody, unless an interval is longer.
const LOOK_INTERVAL: f64 = 0.19;
/// Somebody who keeps within this many metres of a point is not getting on.
const ON_THE_SPOT: f64 = 0.3;

#[derive(Default)]
pub(crate) struct Social {
    pub is_used: bool,
    /// Both by slot, and empty unless it is used.
    minds: Vec<Mind>,
    pub inclinations: Vec<Inclination>,
    parties: BTreeMap<u32, Party>,
    /// The latest number that a party got on the way. Those of sources have an id for a number.
    latest_party: u32,
    stranded: Vec<Stranded>,
    looked: f64,
    pub roles: Roles,
}

#[derive(Default)]
struct Mind {
    /// The id that their lots are drawn by, which companions share.
    lot: u32,
    party: Option<u32>,
    /// The present one, the one that the trajectories have, and the role that lasts.
    part: Part,
    noted: Option<Part>,
    calling: Role,
    may_help: bool,
    /// The slot of whoever they are on their way to.
    fetches: Option<u32>,
    /// The leg that they search, and the rooms that are left, with the next one last.
    search: Option<(u32, Vec<usize>)>,
    errand: Option<Errand>,
    /// How many facilities they have come out of.
    passes: u32,
    /// Their latest row, and their velocity up to it.
    row: (Point, f64),
    velocity: Point,
    /// Where they were when they were last seen to get on, and when.
    anchor: (Point, f64),
    /// Where they last saw their leader, and since when an obstacle has been between the two.
    last_seen: Option<Point>,
    astray_since: Option<f64>,
}

impl Social {
    pub fn new(layout: &Layout) -> Self {
        Self { is_used: layout.is_social(), latest_party: u32::MAX / 2, looked: f64::NEG_INFINITY, ..Self::default() }
    }
}

impl Crowd {
    fn mind(&mut self, slot: u32) -> &mut Mind {
        &mut self.social.minds[slot as usize]
    }

    pub(super) fn lot_of(&self, slot: u32) -> u32 {
        self.social.minds.get(slot as usize).map_or_else(|| self.at(slot).person().id, |mind| mind.lot)
    }

    /// Gives somebody who appears their ties. Returns whether they stay until they are fetched.
    pub(super) fn introduce(&mut self, slot: u32, time: f64) -> bool {
        if !self.social.is_used {
            return false;
        }
        let (world, person) = (self.world.clone(), self.at(slot).person());
        let source = &world.layout.sources[self.journeys[slot as usize].source as usize];
        let (ties, number) = (&source.ties, person.id - source.first_id);
        let [small, large] = ties.firsts(number).map(|first| source.first_id + first);
        let calling = match ties.calling(number) {
            Calling::Injured => Role::Injured,
            _ if ties.is_sought => Role::Sought,
            _ => Role::Single,
        };
        let slots = self.slots();
        self.social.minds.resize_with(slots, Mind::default);
        self.social.inclinations.resize_with(slots, Inclination::default);
        let (may_help, here) = (ties.calling(number) == Calling::Helper, (person.position, time));
        *self.mind(slot) = Mind { lot: large, calling, may_help, row: here, anchor: here, ..Mind::default() };
        let crowd = ties.crowd.map_or((0, 1.0), |(number, crowd)| (number, crowd.repulsion as f32));
        self.social.inclinations[slot as usize] =
            Inclination { kin: Kin { crowd, ..Kin::default() }, ..Inclination::default() };
        if calling != Role::Single {
            self.social.stranded.push(Stranded::new(slot));
        } else if let Some(rules) = ties.groups.filter(|_| ties.has_companions(number)) {
            self.join(slot, [small, large], rules);
            self.mind(slot).part.group = large;
        }
        calling != Role::Single
    }

    /// For errands in a run whose people have no ties.
    pub(super) fn wake_social_layer(&mut self) {
        if !std::mem::replace(&mut self.social.is_used, true) {
            for slot in self.people().map(|(slot, ..)| slot).collect::<Vec<_>>() {
                self.introduce(slot, self.at(slot).latest_row);
            }
        }
    }

    /// Somebody has left the run.
    pub(super) fn bid_farewell(&mut self, slot: u32) {
        if self.social.is_used {
            self.leave_party(slot);
            (*self.mind(slot), self.social.inclinations[slot as usize]) = Default::default();
        }
    }

    /// Somebody has come out of a facility.
    pub fn note_passing(&mut self, slot: u32) {
        self.social.minds.get_mut(slot as usize).into_iter().for_each(|mind| mind.passes += 1);
    }

    pub fn look_after_each_other(&mut self) {
        if !self.social.is_used || self.now < self.social.looked + LOOK_INTERVAL {
            return;
        }
        self.social.looked = self.now;
        for slot in 0..self.slots() as u32 {
            if self.person(slot).is_some() {
                self.watch_motion(slot);
                self.watch_errand(slot);
            }
        }
        self.fetch_the_stranded();
        self.keep_parties_together();
    }

    fn watch_motion(&mut self, slot: u32) {
        let (present, task, now) = (self.at(slot), self.journeys[slot as usize].task, self.now);
        let (mind, position) = (self.mind(slot), present.person().position);
        if present.latest_row > mind.row.1 {
            let velocity = (position - mind.row.0) / (present.latest_row - mind.row.1);
            mind.velocity = velocity.clamp_length_max(1.2 * present.person().speed);
            mind.row = (position, present.latest_row);
        }
        let is_going = match &mind.errand {
            Some(errand) => errand.phase == Phase::Going,
            None => matches!(task, Task::Walking(_) | Task::Nearing(_) | Task::Called(_) | Task::Crossing),
        };
        if !is_going || mind.anchor.0.distance(position) > ON_THE_SPOT {
            mind.anchor = (position, now);
        }
    }

    /// For how long somebody has been trying to walk, and has not got on.
    pub fn blocked_for(&self, slot: u32) -> f64 {
        self.social.looked - self.social.minds[slot as usize].anchor.1
    }

    /// Tells the model and the trajectories how things stand, before people move `until` a time.
    pub(super) fn announce_ties(&mut self, until: f64) {
        for slot in 0..self.social.minds.len() as u32 {
            let Some(person) = self.person(slot) else { continue };
            let (mind, leg) = (&self.social.minds[slot as usize], self.journeys[slot as usize].leg);
            let role = match mind.errand.as_ref().and_then(|errand| errand.role) {
                Some(role) => role,
                None if mind.calling != Role::Single => mind.calling,
                None if mind.search.as_ref().is_some_and(|(searched, _)| *searched == leg) => Role::Searcher,
                None => self.rank_in_party(slot),
            };
            let part = Part { role, ..mind.part };
            if mind.noted != Some(part) {
                self.social.roles.note(person.id, self.now, part);
                (self.mind(slot).part, self.mind(slot).noted) = (part, Some(part));
                // Somebody who keeps still has no footfall to carry the change.
                if self.errand(slot).is_some_and(|errand| errand.phase == Phase::Still) {
                    self.stand_until(slot, self.now.next_up().min(until));
                }
            }
        }
        if self.social.is_used {
            self.model.incline(&self.social.inclinations);
        }
    }
}
