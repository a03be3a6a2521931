//! Carries out the scenario's events, and lets everybody know of them.

use passus_scenario::{Action, Layout, Stop};

use super::{alarm, visits};
use crate::crowd::Crowd;
use crate::routes::{Conditions, SHUT_FOR_NOW};
use crate::state::{Progress, State, Task};
use crate::wayfinding::choosing::choose_again;
use crate::wayfinding::sharing::reopen_choices;

/// Gives the time of the next event, which is infinite if none is left.
pub(crate) fn next_time(layout: &Layout, state: &State) -> f64 {
    layout.events.get(state.events.done).map_or(f64::INFINITY, |event| event.time)
}

/// Carries out those that are due, and returns whether an alarm was among them. Nobody knows until [`spread_news`].
pub(crate) fn carry_out(crowd: &mut Crowd) -> bool {
    let (world, earlier_alarm) = (crowd.world, crowd.state.events.alarm);
    while next_time(&world.layout, crowd.state) <= crowd.state.now {
        let (index, state) = (crowd.state.events.done, &mut *crowd.state);
        (state.events.done, state.events.has_news) = (index + 1, true);
        state.trips.iter_mut().for_each(|trips| trips.events = index as u32 + 1);
        match world.layout.events[index].action {
            Action::Shut(stop) => shut(&world.layout, &mut state.conditions, stop, index),
            Action::Open(stop) => {
                state.conditions.set_penalty(stop, 0.0);
                if let Stop::Facility(facility) = stop {
                    state.conditions.is_halted[facility] = false;
                }
            }
            Action::Halt(facility) => state.conditions.is_halted[facility] = true,
            Action::Obstruct(floor) => {
                state.conditions.epochs[floor] += 1;
                visits::renew_all(crowd);
            }
            Action::Alarm { .. } => {
                state.events.alarm = Some(index);
                state.people.used_slots().into_iter().for_each(|slot| alarm::alert(world, state, slot, state.now));
            }
        }
    }
    crowd.state.events.alarm != earlier_alarm
}

/// Shuts a stop for good, unless an event from the one of this index on opens it.
pub(crate) fn shut(layout: &Layout, conditions: &mut Conditions, stop: Stop, first_event: usize) {
    let opens =
        layout.events[first_event..].iter().any(|later| matches!(later.action, Action::Open(own) if own == stop));
    conditions.set_penalty(stop, if opens { SHUT_FOR_NOW } else { f64::INFINITY });
}

/// If the conditions have changed, everybody who is under way chooses again. Returns whether they had.
pub(crate) fn spread_news(crowd: &mut Crowd) -> bool {
    let (now, state) = (crowd.state.now, &mut *crowd.state);
    if !std::mem::take(&mut state.events.has_news) {
        return false;
    }
    crowd.plans.clear();
    state.steering.picks.clear();
    state.trips.iter_mut().for_each(|trips| trips.conditions = state.conditions.clone().into());
    let tasks: Vec<_> = state.people.iter().map(|(slot, _, journey)| (slot, journey.task)).collect();
    for (slot, task) in tasks {
        reopen_choices(crowd.world, crowd.state, slot, true);
        if task.is_inside() || matches!(task, Task::Standing | Task::Stranded | Task::Dwelling(_)) {
            continue;
        }
        let before = crowd.occupant(slot).journey().progress;
        choose_again(crowd, slot);
        let journey = crowd.journey_mut(slot);
        match (task, journey.task) {
            (Task::Trapped, Task::Trapped) => journey.progress = before,
            _ => (journey.progress, journey.changes) = (Progress::from(now), 0),
        }
    }
    true
}
