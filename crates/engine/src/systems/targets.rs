//! Somebody reaches a target, and stays there for as long as it asks.

use passus_scenario::{Limits, Random};

use crate::crowd::Crowd;
use crate::state::Task;
use crate::tasks;
use crate::wayfinding::planned::note_pass;
use crate::wayfinding::plans::queue_of;
use crate::world::Place;

pub(super) fn reach(crowd: &mut Crowd, slot: u32, target: usize, time: f64) {
    if let Task::Nearing(place @ Place::Target(_)) = crowd.occupant(slot).task() {
        return tasks::switch(crowd, slot, Task::Waiting(place));
    }
    note_pass(crowd.state, slot, time, true);
    let (occupant, layout) = (crowd.occupant(slot), &crowd.world.layout);
    let (plan, person, journey) = (&layout.targets[target], occupant.person(), *occupant.journey());
    let dwell = occupant.leg().and_then(|leg| leg.dwell.as_ref()).filter(|_| plan.counter_of.is_none());
    let key = occupant.random_key() ^ (occupant.rooms_left().len() as u32) << 24;
    let mut random = Random::new(layout.seed, key, &format!("wait {}", journey.leg));
    let stay = dwell.unwrap_or(&plan.wait).draw(Limits::DELAY, &mut random);
    let queue = plan.counter_of.is_none().then(|| queue_of(occupant, Place::Target(target as u32))).flatten();
    let ends = crowd.state.targets[target].grant(plan, time, stay);
    // The way's last stretch is the body's radius, which nobody walks.
    let (waited, tally) = (ends - stay - journey.due + person.radius / person.speed, &mut crowd.output.tally);
    tally.waits_at[target] = tally.waits_at[target].with(waited);
    if let Some(facility) = plan.counter_of {
        tally.uses[facility][crowd.state.people.transit(slot).latest_use as usize].waited += waited;
    } else if let Some(waits) = queue.map(|queue| tally.queues_at_targets.entry(queue).or_default()) {
        *waits = waits.with(waited);
    }
    crowd.output.people.add(person.id, "stays_s", stay);
    crowd.state.people.alter_transit(slot, |transit| transit.got_to = None);
    crowd.journey_mut(slot).task = Task::Dwelling(target as u32);
    tasks::wake_at(crowd.state, slot, ends);
}
