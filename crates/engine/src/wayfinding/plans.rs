//! Which plan somebody goes by.

use std::sync::Arc;

use passus_scenario::RouteChoice;

use super::sharing::guiding_class;
use crate::crowd::Crowd;
use crate::output::Queue;
use crate::routes::{Plan, PlanKey};
use crate::state::Occupant;
use crate::world::Place;

/// Gives the destination that a rule has picked for somebody's present leg.
pub(super) fn pick_of(occupant: Occupant) -> Option<usize> {
    let &(stage, destination) = occupant.state.steering.picks.get(&occupant.id())?;
    (stage == [occupant.journey().route, occupant.journey().leg]).then_some(destination)
}

/// Gives the key of the plan for somebody's leg, as if they were of a class. Somebody without a leg has none.
fn key_as(occupant: Occupant, class: usize) -> Option<PlanKey> {
    let (journey, network, is_alarmed) = (occupant.journey(), &occupant.world.network, occupant.has_heeded_alarm());
    let (route, room) = (occupant.destinations(), occupant.rooms_left().last());
    let destination = network.exits.filter(|_| is_alarmed).or(room.map(|room| network.rooms[room]));
    let destination = pick_of(occupant).or(destination).or(route.get(journey.leg as usize).copied())?;
    let has_facilities = !occupant.state.book.destination(occupant.world, destination).facilities.is_empty();
    let next = route.get(journey.leg as usize + 1).copied().filter(|_| has_facilities);
    Some(PlanKey { class, destination, next, is_alarmed, knowledge: journey.knowledge })
}

/// Gives the key of somebody's plan to a destination that they only consider.
pub(super) fn key_to(occupant: Occupant, destination: usize, is_alarmed: bool) -> PlanKey {
    PlanKey { class: occupant.class(), destination, next: None, is_alarmed, knowledge: occupant.journey().knowledge }
}

/// The person must have a leg.
pub(super) fn plan_of(crowd: &mut Crowd, slot: u32) -> Arc<Plan> {
    plan_as(crowd, slot, crowd.occupant(slot).class())
}

pub(super) fn plan_as(crowd: &mut Crowd, slot: u32, class: usize) -> Arc<Plan> {
    crowd.plan(key_as(crowd.occupant(slot), class).expect("they have a leg"))
}

/// Gives the queue that somebody is in at a place, if they take the shortest way however long its queues are.
pub(crate) fn queue_of(occupant: Occupant, place: Place) -> Option<Queue> {
    let class = guiding_class(occupant).unwrap_or(occupant.class());
    let is_shortest = occupant.world.network.classes[class].people.route_choice == RouteChoice::Shortest;
    Some((place, is_shortest.then(|| key_as(occupant, class))??))
}
