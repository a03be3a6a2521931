//! Ends the waits that are over, and lets those heed the alarm whose pre-movement is.

use passus_scenario::Stop;

use super::{alarm, leaving};
use crate::crowd::Crowd;
use crate::state::{Task, Timer};
use crate::wayfinding::choosing::{go_on, next_leg};

pub(crate) fn run(crowd: &mut Crowd, until: f64) {
    while let Some((time, slot, timer)) = crowd.state.timers.pop(until) {
        let (journey, person) = (crowd.state.people.journey(slot), crowd.state.people.person(slot));
        match (timer, journey.task) {
            (Timer::Alarm(id), _) if person.is_some_and(|person| person.id == id) => alarm::evacuate(crowd, slot, time),
            (Timer::Wake, Task::Standing | Task::Dwelling(_)) if journey.wakes == time => wake(crowd, slot, time),
            _ => {}
        }
    }
}

fn wake(crowd: &mut Crowd, slot: u32, time: f64) {
    crowd.stand_until(slot, time);
    crowd.journey_mut(slot).wakes = f64::INFINITY;
    let Task::Dwelling(target) = crowd.occupant(slot).task() else { return go_on(crowd, slot, time) };
    let stop = crowd.world.stop_of(target as usize);
    if let Stop::Facility(facility) = stop {
        crowd.output.tally.uses[facility][crowd.state.people.transit(slot).latest_use as usize].left = Some(time);
    }
    if crowd.occupant(slot).is_on_last_leg() {
        leaving::arrive(crowd, slot, stop, time);
    } else {
        next_leg(crowd, slot, time);
    }
}
