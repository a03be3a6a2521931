//! Walks to spots that a steering program has named (Seer 2015, section 4.1.3).

use passus_geometry::Point;

use crate::crowd::Crowd;
use crate::state::{Errand, Phase, Task, Visit};
use crate::wayfinding::choosing::go_on;
use crate::wayfinding::heading::update_epoch;
use crate::{errands, ties};

/// Somebody who only passes a spot has reached it this near, which every automaton's cells allow.
const PASSING: f64 = 0.35;
/// They give up on a spot after this many seconds without headway.
const GIVING_UP: f64 = 60.0;

/// Somebody walks to a spot of their floor, and then stays there or takes up their route again.
pub(crate) fn begin(crowd: &mut Crowd, slot: u32, spot: Point, stays: bool) -> bool {
    if !crowd.occupant(slot).task().is_free() {
        return false;
    }
    ties::switch_on(crowd.world, crowd.state);
    update_epoch(crowd.world, crowd.state, slot);
    let (id, journey) = (crowd.occupant(slot).id(), crowd.occupant(slot).journey());
    if journey.task == Task::Standing && !journey.is_on_errand {
        crowd.stand_until(slot, crowd.state.now);
    }
    let errand = Errand { stays, ..Errand::to(spot, None) };
    let has_way = errands::send(crowd, slot, errand);
    if has_way {
        let journey = crowd.journey_mut(slot);
        (journey.task, journey.wakes, journey.detour) = (Task::Standing, f64::INFINITY, None);
        crowd.state.steering.visits.insert(id, Visit { slot, errand });
    }
    has_way
}

/// Finds the way anew, after the walls or the person's own place have changed.
pub(crate) fn renew(crowd: &mut Crowd, id: u32) {
    let visit = crowd.state.steering.visits.get(&id).copied();
    let Some(Visit { slot, errand }) = visit.filter(|visit| errand_of(crowd, id, visit).is_some()) else { return };
    update_epoch(crowd.world, crowd.state, slot);
    if !errands::send(crowd, slot, errand) {
        go_on(crowd, slot, crowd.occupant(slot).latest_row());
    }
}

pub(super) fn renew_all(crowd: &mut Crowd) {
    crowd.state.steering.visits.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| renew(crowd, id));
}

/// Gives None if the person has left, or something else has called them away.
fn errand_of(crowd: &Crowd, id: u32, visit: &Visit) -> Option<Errand> {
    crowd.state.people.person(visit.slot).filter(|person| person.id == id)?;
    crowd.occupant(visit.slot).errand().filter(|errand| errand.spot == visit.errand.spot)
}

/// Ends the visits that are over.
pub(crate) fn check(crowd: &mut Crowd) {
    for (id, visit) in std::mem::take(&mut crowd.state.steering.visits) {
        let Some(errand) = errand_of(crowd, id, &visit) else {
            crowd.state.steering.ended_visits.push((id, false));
            continue;
        };
        let is_near = errand.spot.is_some_and(|spot| spot.distance(crowd.occupant(visit.slot).place()) < PASSING);
        let is_there = is_near && (!errand.stays || errand.phase == Phase::Still);
        if !is_there && errand.phase != Phase::Still && crowd.state.now - errand.since < GIVING_UP {
            crowd.state.steering.visits.insert(id, visit);
            continue;
        }
        crowd.state.steering.ended_visits.push((id, is_there));
        if !(is_there && errand.stays) {
            go_on(crowd, visit.slot, crowd.occupant(visit.slot).latest_row());
        }
    }
}

/// Nobody will steer any more, so whoever waits for that goes on, or is trapped.
pub(crate) fn release_those_who_stay(crowd: &mut Crowd) {
    crowd.state.steering.visits.values_mut().for_each(|visit| visit.errand.stays = false);
    renew_all(crowd);
    let stays = |&slot: &u32| crowd.occupant(slot).errand().is_some_and(|errand| errand.stays && errand.role.is_none());
    let standing =
        crowd.state.people.iter().filter(|(.., journey)| journey.task == Task::Standing).map(|(slot, ..)| slot);
    for slot in standing.filter(stays).collect::<Vec<_>>() {
        go_on(crowd, slot, crowd.state.now);
    }
}
