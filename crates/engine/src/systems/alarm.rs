//! People hear the alarm, and after their pre-movement make for its exits.

use passus_scenario::{Action, EventPlan, Limits, Random};

use crate::crowd::Crowd;
use crate::state::{EVACUATING, Occupant, State, Task, Timer};
use crate::wayfinding::choosing::go_on;
use crate::world::World;

/// If the alarm has been given, somebody who is there from `time` on heeds it when their pre-movement is over.
pub(super) fn alert(world: &World, state: &mut State, slot: u32, time: f64) {
    let event = state.events.alarm.map(|event| &world.layout.events[event]);
    let Some(EventPlan { time: given, action: Action::Alarm { premovement, .. }, .. }) = event else { return };
    let occupant = Occupant { world, state, slot };
    let (id, mut random) = (occupant.id(), Random::new(world.layout.seed, occupant.random_key(), "alarm"));
    state.timers.set(time.max(given + premovement.draw(Limits::DELAY, &mut random)), slot, Timer::Alarm(id));
}

pub(super) fn evacuate(crowd: &mut Crowd, slot: u32, time: f64) {
    // Somebody who is just leaving has no leg either.
    if crowd.occupant(slot).has_heeded_alarm() {
        return;
    }
    let journey = crowd.journey_mut(slot);
    (journey.leg, journey.wakes) = (EVACUATING, f64::INFINITY);
    match crowd.occupant(slot).task() {
        task if task.is_inside() => {}
        Task::Stranded if crowd.occupant(slot).is_injured() => {}
        Task::Standing | Task::Stranded => {
            crowd.stand_until(slot, time);
            go_on(crowd, slot, time);
        }
        _ => go_on(crowd, slot, time),
    }
}
