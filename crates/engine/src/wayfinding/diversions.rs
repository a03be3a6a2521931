//! Areas that give those who enter them another route.

use passus_scenario::Random;

use super::choosing::go_on;
use super::legs::skip_by_chance;
use super::sharing::forget_choices;
use crate::crowd::Crowd;
use crate::state::{Occupant, State, Task};
use crate::world::World;

/// Draws a route from the diversions that somebody now touches for the first time. Companions draw alike.
pub(crate) fn draw(world: &World, state: &mut State, slot: u32) -> Option<u32> {
    let (occupant, mut chosen) = (Occupant { world, state, slot }, None);
    let (person, place, key) = (occupant.person(), occupant.place(), occupant.random_key());
    for (index, diversion) in world.layout.diversions.areas.iter().enumerate() {
        let touches = diversion.floor == person.floor && diversion.area.touches(place, person.radius);
        if touches && state.diverted.insert((person.id, index)) {
            let mut left = Random::new(world.layout.seed, key, &format!("diversion {index}")).uniform();
            let drawn = diversion.ways.iter().find(|(chance, _)| {
                left -= chance;
                left < 0.0
            });
            chosen = drawn.map(|&(_, way)| way as u32).or(chosen);
        }
    }
    chosen
}

/// Diverts somebody whose footfall has led into a diversion. The first of a party takes the others along.
pub(super) fn check(crowd: &mut Crowd, slot: u32, time: f64) {
    if crowd.world.layout.diversions.areas.is_empty() || !may_be_diverted(crowd.occupant(slot), time) {
        return;
    }
    let Some(route) = draw(crowd.world, crowd.state, slot) else { return };
    forget_choices(crowd.state, slot);
    let (id, members) = (crowd.occupant(slot).id(), crowd.occupant(slot).party_members());
    let behind: Vec<_> = crowd.state.diverted.range((id, 0)..=(id, usize::MAX)).map(|&(_, index)| index).collect();
    for member in members {
        let id = crowd.occupant(member).id();
        crowd.state.diverted.extend(behind.iter().map(|&index| (id, index)));
        if may_be_diverted(crowd.occupant(member), time) {
            divert(crowd, member, route, time);
        }
    }
}

fn may_be_diverted(occupant: Occupant, time: f64) -> bool {
    match occupant.task() {
        _ if occupant.has_heeded_alarm() => false,
        Task::Dwelling(_) => occupant.journey().wakes > time || !occupant.is_on_last_leg(),
        task => task.is_free() || task.is_riding(),
    }
}

/// Puts somebody on the first leg of another route.
pub(crate) fn divert(crowd: &mut Crowd, slot: u32, route: u32, time: f64) {
    crowd.state.people.alter_transit(slot, |transit| transit.came_from = None);
    let journey = crowd.journey_mut(slot);
    (journey.route, journey.leg) = (route, 0);
    // Pre-movement and a ride come to their end first.
    let is_busy = journey.task.is_riding() || (journey.task == Task::Standing && journey.wakes.is_finite());
    skip_by_chance(crowd.world, crowd.state, slot);
    if !is_busy {
        crowd.journey_mut(slot).wakes = f64::INFINITY;
        go_on(crowd, slot, time.min(crowd.occupant(slot).latest_row().max(crowd.state.now)));
    }
}
