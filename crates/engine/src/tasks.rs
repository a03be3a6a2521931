//! Changes somebody's task.

use crate::crowd::Crowd;
use crate::state::{Progress, State, Task, Timer};
use crate::{Order, errands, orders};

/// Gives somebody a task with a new goal. The caller passes the order on to the model.
pub(crate) fn assign(crowd: &mut Crowd, slot: u32, task: Task, goal: usize, from: f64) -> Order {
    errands::abandon(crowd, slot);
    let journey = crowd.journey_mut(slot);
    (journey.task, journey.goal, journey.detour, journey.is_patient) = (task, goal as u16, None, false);
    orders::order(crowd.occupant(slot), from)
}

/// Gives somebody another task with the same goal, without breaking their step.
pub(crate) fn switch(crowd: &mut Crowd, slot: u32, task: Task) {
    errands::abandon(crowd, slot);
    // Those who wait may stray over an intermediate target, where a planned way's field ends.
    if let (Task::Waiting(place), Some(_)) = (task, &crowd.state.trips) {
        crowd.journey_mut(slot).goal = crowd.occupant(slot).goal_for(&place.aim()) as u16;
    }
    let journey = crowd.journey_mut(slot);
    (journey.task, journey.detour, journey.makes_room) = (task, None, None);
    orders::renew(crowd, slot);
}

/// Lets somebody's pre-movement or stay end at `time`.
pub(crate) fn wake_at(state: &mut State, slot: u32, time: f64) {
    let journey = state.people.journey_mut(slot);
    (journey.wakes, journey.progress) = (time, Progress::from(time));
    state.timers.set(time, slot, Timer::Wake);
}
