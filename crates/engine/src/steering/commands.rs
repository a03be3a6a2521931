//! Takes people out of a run, sends them elsewhere, and shuts and opens their ways.

use passus_scenario::Stop;

use crate::behaviours::helping::forget_stranded;
use crate::crowd::Crowd;
use crate::routes::SHUT_FOR_NOW;
use crate::state::{State, Task};
use crate::systems::{events, leaving, visits};
use crate::wayfinding::{choosing, diversions, planned, searching, sharing};

/// Somebody leaves the run without arriving. A rider first comes to the end of the ride.
pub(crate) fn dismiss(crowd: &mut Crowd, slot: u32) {
    let (id, journey, now) = (crowd.occupant(slot).id(), *crowd.occupant(slot).journey(), crowd.state.now);
    if journey.task.is_inside() {
        return crowd.state.steering.dismissed.push(id);
    }
    crowd.stand_until(slot, now);
    planned::note_pass(crowd.state, slot, now, true);
    forget_stranded(crowd, slot);
    let (steering, tally) = (&mut crowd.state.steering, &mut crowd.output.tally);
    steering.ended_visits.extend(steering.visits.remove(&id).map(|_| (id, false)));
    (tally.removed, tally.last_removal) = (tally.removed + 1, now);
    tally.seconds_of_departed += now - journey.entered;
    crowd.journey_mut(slot).wakes = f64::INFINITY;
    crowd.state.people.leavers.push(slot);
    leaving::remove_leavers(crowd.state, crowd.model);
}

/// Dismisses those who had to end a ride first.
pub(crate) fn dismiss_riders(crowd: &mut Crowd) {
    for id in std::mem::take(&mut crowd.state.steering.dismissed) {
        let slot = crowd.state.people.iter().find(|(_, person, _)| person.id == id).map(|(slot, ..)| slot);
        slot.into_iter().for_each(|slot| dismiss(crowd, slot));
    }
}

/// Somebody takes another route, and so do their companions. Gives false if they are not free to.
pub(crate) fn reroute(crowd: &mut Crowd, slot: u32, route: u32) -> bool {
    let is_able = |task: Task| task.is_free() || task.is_riding();
    if !is_able(crowd.occupant(slot).task()) {
        return false;
    }
    sharing::forget_choices(crowd.state, slot);
    for member in crowd.occupant(slot).party_members() {
        let (journey, now) = (*crowd.occupant(member).journey(), crowd.state.now);
        // A router may repeat itself in every step, which must not hide that somebody is stuck.
        let is_on_it = journey.route == route && journey.leg == 0 && !journey.is_on_errand;
        if is_able(journey.task) && !is_on_it {
            searching::forget(crowd.state, member);
            if journey.task == Task::Standing {
                crowd.stand_until(member, now);
            }
            diversions::divert(crowd, member, route, now);
        }
    }
    true
}

/// From now on somebody knows the whole building but for these stops. Gives false if there are too many such sets.
pub(crate) fn set_unknown_stops(crowd: &mut Crowd, slot: u32, unknown: &[Stop]) -> bool {
    let Some(knowledge) = crowd.state.book.add_knowledge(unknown) else { return false };
    let journey = crowd.journey_mut(slot);
    journey.knowledge = knowledge;
    if journey.task.place().is_some() || journey.task == Task::Trapped {
        choosing::choose_again(crowd, slot);
    }
    true
}

/// People wait at what is shut if they have no other way, until [`let_go`]. Returns whether it was otherwise before.
pub(crate) fn set_open(State { conditions, events, steering, .. }: &mut State, stop: Stop, is_open: bool) -> bool {
    let is_change = conditions.is_open(stop) != is_open;
    if is_change {
        conditions.set_penalty(stop, if is_open { 0.0 } else { SHUT_FOR_NOW });
        steering.switched.push(stop);
        events.has_news = true;
    }
    if let (Stop::Facility(facility), true) = (stop, is_open) {
        events.has_news |= std::mem::take(&mut conditions.is_halted[facility]);
    }
    is_change
}

/// Nobody steers from now on, so nobody may wait for that: what was shut stays so, unless an event opens it.
pub(crate) fn let_go(crowd: &mut Crowd) {
    let state = &mut *crowd.state;
    for stop in std::mem::take(&mut state.steering.switched) {
        if !state.conditions.is_open(stop) {
            events::shut(&crowd.world.layout, &mut state.conditions, stop, state.events.done);
            state.events.has_news = true;
        }
    }
    visits::release_those_who_stay(crowd);
}
