//! Stays at targets, and turns at those with a capacity.

use passus_scenario::{Limits, Random, TargetPlan};

use super::{Crowd, Task};
use crate::routes::Place;

/// Who is at a target or a counter, and who is on their way there after being called.
pub(crate) struct Desk {
    capacity: Option<usize>,
    /// When each stay that has been granted ends.
    ends: Vec<f64>,
    pub called: usize,
    /// When its flow next lets somebody go on.
    next_turn: f64,
}

impl Desk {
    pub(super) fn new(target: &TargetPlan) -> Self {
        let capacity = target.counter_of.map(|_| 1).or(target.capacity.map(|capacity| capacity as usize));
        Self { capacity, ends: Vec::new(), called: 0, next_turn: 0.0 }
    }

    /// Whether there is a place for somebody who would be there at `time`.
    pub fn has_room_at(&self, time: f64) -> bool {
        self.capacity
            .is_none_or(|capacity| self.called + self.ends.iter().filter(|&&end| end > time).count() < capacity)
    }

    pub fn is_in_use(&self, time: f64) -> bool {
        self.ends.iter().any(|&end| end > time)
    }

    /// When the stay of somebody who comes at `time` can begin.
    fn begin(&mut self, time: f64) -> f64 {
        self.ends.retain(|&end| end > time);
        self.ends.sort_by(|a, b| b.total_cmp(a));
        let is_full = self.capacity.is_some_and(|capacity| self.ends.len() >= capacity);
        self.ends.pop_if(|_| is_full).unwrap_or(time)
    }
}

impl Crowd {
    pub(super) fn reach(&mut self, slot: u32, target: usize, time: f64) {
        let (journey, person) = (self.journeys[slot as usize], self.at(slot).person());
        if let Task::Nearing(place @ Place::Target(_)) = journey.task {
            return self.set_task(slot, Task::Held(place));
        }
        self.note_pass(slot, time, true);
        let plan = &self.world.layout.targets[target];
        let dwell = self.leg_of(slot).and_then(|leg| leg.dwell.as_ref()).filter(|_| plan.counter_of.is_none());
        let lot = self.lot_of(slot) ^ (self.rooms_left(slot).len() as u32) << 24;
        let mut random = Random::new(self.world.layout.seed, lot, &format!("wait {}", journey.leg));
        let stay = dwell.unwrap_or(&plan.wait).draw(Limits::DELAY, &mut random);
        let desk = &mut self.desks[target];
        let begins = desk.begin(time);
        let turn = (begins + stay).max(desk.next_turn);
        let ends = plan.signal.map_or(turn, |signal| signal.next_green(turn));
        desk.next_turn = plan.flow.map_or(0.0, |flow| ends + 1.0 / flow);
        desk.ends.extend(desk.capacity.map(|_| ends));
        // The way's last stretch is the body's radius, which nobody walks.
        let waited = ends - stay - journey.due + person.radius / person.speed;
        self.tally.waits_at[target] = self.tally.waits_at[target].with(waited);
        if let Some(facility) = plan.counter_of {
            let latest_use = self.transit(slot).latest_use;
            self.tally.uses[facility][latest_use as usize].waited += waited;
        } else if let Some(queue) = self.queue_of(slot, Place::Target(target as u32)) {
            let waits = self.tally.queues_at_targets.entry(queue).or_default();
            *waits = waits.with(waited);
        }
        self.alter_transit(slot, |transit| transit.got_to = None);
        self.journeys[slot as usize].task = Task::Dwelling(target as u32);
        self.wake_at(slot, ends);
    }
}
