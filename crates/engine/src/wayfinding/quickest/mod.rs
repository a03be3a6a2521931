//! The quickest way under the queues that somebody has seen, after Stubenschrott et al. (2014) as
//! Seer 2015, section 4.2.3, outlines it. The rules for seeing, remembering and changing are ours.

mod count;
mod estimate;
mod gates;
mod oncoming;
mod queue;
mod turning;

use passus_scenario::RouteChoice;

use crate::crowd::Crowd;
use crate::world::World;
use count::Count;
use queue::WATCHING;

/// The queues are counted after these seconds, and everybody reconsiders at every second count.
const COUNT_INTERVAL: f64 = 1.0;

pub(crate) struct Quickest {
    /// Whether anybody takes the quickest way.
    is_needed: bool,
    counts: u32,
    latest: f64,
    count: Count,
}

impl Quickest {
    pub fn new(world: &World) -> Self {
        let is_needed = world.network.classes.iter().any(|class| class.people.route_choice == RouteChoice::Quickest);
        Self { is_needed, counts: 0, latest: f64::NEG_INFINITY, count: Count::default() }
    }

    /// Forgets all queues, as an event has changed the ways.
    pub fn start_afresh(&mut self) {
        self.count = Count::default();
    }

    /// `inside` gives how many people queue within the facility behind an entrance.
    pub fn reconsider(&mut self, crowd: &mut Crowd, inside: impl Fn(usize) -> usize) {
        let now = crowd.state.now;
        if !self.is_needed || now < self.latest + COUNT_INTERVAL {
            return;
        }
        let seconds = (now - std::mem::replace(&mut self.latest, now)).min(WATCHING);
        self.counts += 1;
        self.count.renew(crowd.world, crowd.state, inside, seconds);
        let mut oncoming = None;
        for slot in 0..self.count.people.len() {
            if (self.count.people[slot].id + self.counts).is_multiple_of(2) {
                turning::reconsider(&mut self.count, crowd, &mut oncoming, slot as u32);
            }
        }
    }
}
