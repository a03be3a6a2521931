//! Somebody comes to the end of their route, and leaves the run.

use passus_scenario::Stop;

use crate::crowd::Crowd;
use crate::state::{EVACUATING, Progress, State, Task};
use crate::{Model, Order, Purpose, ties};

/// Counts somebody's arrival. They keep their slot until the end of the interval.
pub(crate) fn arrive(crowd: &mut Crowd, slot: u32, stop: Stop, time: f64) {
    let (layout, id, output) = (&crowd.world.layout, crowd.occupant(slot).id(), &mut *crowd.output);
    let (arrivals, exit) = match stop {
        Stop::Target(index) => (&mut output.tally.arrivals_at[index], &layout.targets[index].id),
        Stop::Facility(index) => (&mut output.tally.arrivals_through[index], &layout.facilities.all[index].id),
    };
    arrivals.push(time);
    output.tally.arrivals.push(time);
    output.people.set(id, "left_s", time);
    output.people.set(id, "exit", exit);
    crowd.state.people.leavers.push(slot);
    let journey = crowd.state.people.journey_mut(slot);
    output.tally.seconds_of_departed += time - journey.entered;
    (journey.progress, journey.leg) = (Progress::from(time), EVACUATING);
    if !journey.task.is_riding() {
        journey.task = Task::Standing;
        // The order keeps a leaver still for the rest of the interval.
        let order = Order { goal: journey.goal.into(), from: f64::INFINITY, purpose: Purpose::Leave, velocity: None };
        crowd.model.direct(slot, order);
    }
}

/// Frees the slots of those who have left.
pub(crate) fn remove_leavers(state: &mut State, model: &mut dyn Model) {
    for slot in std::mem::take(&mut state.people.leavers) {
        ties::forget(state, slot);
        if !state.people.journey(slot).task.is_riding() {
            model.remove(slot);
        }
        state.people.remove(slot);
    }
}
