//! Facilities (Seer 2015, section 4.2.4), which move people themselves and so work with every model.
//!
//! They act before the model in each interval. They take people over at an entrance, hand them back on a
//! free spot, and show the model the bodies near their entrances, so that queues reach across.

mod doorway;
mod facility;
mod handle;
mod lift;
mod meter;
mod passage;
#[cfg(test)]
mod tests;
mod vehicle;

use passus_scenario::{FacilityKind, Layout};

use crate::Person;
use crate::crowd::Crowd;
use crate::output::Tally;
use crate::world::{Connections, World};
use facility::{Facility, Kind};
use handle::Handle;
pub use meter::Meter;
pub use passage::Curve;
pub(crate) use vehicle::standing_places;

/// All kinds, in the order in which they act. A new kind goes last, so that no result changes.
const KINDS: &[Kind] = &[passage::KIND, lift::KIND, vehicle::KIND];

/// Tells route choice where the facilities of a layout lead.
pub(crate) fn connections(layout: &Layout) -> Connections {
    Connections::new(layout, KINDS.iter().flat_map(|kind| (kind.connections)(layout)).collect())
}

/// The facilities of a run. They also call those who wait for a target.
pub(crate) struct Facilities {
    all: Vec<Box<dyn Facility>>,
    /// Whether anybody can have to wait for anything.
    is_needed: bool,
    /// Whether each entrance has a queue inside its facility.
    has_queue_inside: Vec<bool>,
    bystanders: Vec<Person>,
}

impl Facilities {
    pub fn new(world: &World) -> Self {
        let plans = &world.layout.facilities;
        Self {
            all: KINDS.iter().flat_map(|kind| (kind.start)(world)).collect(),
            is_needed: !plans.all.is_empty() || world.network.is_guarded.contains(&true),
            has_queue_inside: plans
                .entrances
                .iter()
                .map(|own| plans.all[own.facility].kind == FacilityKind::ServicePoint)
                .collect(),
            bystanders: Vec::new(),
        }
    }

    /// Goes on in a steered world, where people may have to wait for any target.
    pub fn refit(&mut self, world: &World) {
        self.is_needed |= world.network.is_guarded.contains(&true);
    }

    pub fn advance(&mut self, crowd: &mut Crowd, until: f64) {
        if !self.is_needed {
            return;
        }
        let mut handle = Handle::new(crowd, until);
        self.all.iter().for_each(|facility| facility.claim(&mut handle));
        handle.hold_those_who_are_near();
        self.all.iter().for_each(|facility| facility.gather(&mut handle));
        handle.call_to_targets();
        self.all.iter_mut().for_each(|facility| facility.advance(&mut handle));
        self.bystanders = handle.into_bystanders();
        crowd.model.set_bystanders(&self.bystanders);
    }

    /// Gives the bodies that the model was last shown.
    pub fn bystanders(&self) -> &[Person] {
        &self.bystanders
    }

    pub fn due_times(&self) -> impl Iterator<Item = f64> {
        self.all.iter().flat_map(|facility| facility.due_times())
    }

    pub fn next_change(&self) -> f64 {
        self.all.iter().map(|facility| facility.next_change()).fold(f64::INFINITY, f64::min)
    }

    pub fn stop_bringing(&mut self, now: f64) {
        self.all.iter_mut().for_each(|facility| facility.stop_bringing(now));
    }

    pub fn linked_riders(&self) -> impl Iterator<Item = Vec<u32>> {
        self.all.iter().map(|facility| facility.linked_riders())
    }

    /// Counts the people who stand in the queue behind an entrance.
    pub fn queue_behind(&self, entrance: usize) -> usize {
        let all = self.all.iter().take_while(|_| self.has_queue_inside[entrance]);
        all.map(|facility| facility.queue_behind(entrance)).sum()
    }

    pub fn close(&mut self, tally: &mut Tally) {
        self.all.iter_mut().for_each(|facility| facility.close(tally));
    }
}
