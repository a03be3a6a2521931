//! Searching a building room by room (Seitz 2016, introduction to chapter 7).

use passus_geometry::{Point, Segment};
use passus_scenario::{Random, Strategy};

use super::plans::key_to;
use super::tour::{nearest_first, shortest};
use crate::crowd::Crowd;
use crate::routes::{Plan, place_in};
use crate::state::{Occupant, State, Task};
use crate::world::World;

/// Somebody is recognised from this many metres away.
const RECOGNISING: f64 = 10.0;
/// The seconds that a way counts for if there is none.
const NO_WAY: f64 = 1e9;

pub(crate) fn forget(state: &mut State, slot: u32) {
    state.social.people.get_mut(slot as usize).into_iter().for_each(|own| own.search = None);
}

/// Puts the rooms in order, if somebody has come to a search. Companions keep to the order of the first of them.
pub(super) fn begin(crowd: &mut Crowd, slot: u32) {
    let occupant = crowd.occupant(slot);
    let leg = occupant.leg().filter(|leg| leg.search.is_some() && occupant.rooms_left().is_empty());
    let Some((rooms, strategy)) = leg.and_then(|leg| Some((leg.targets.clone(), leg.search.as_ref()?.strategy))) else {
        return;
    };
    let (leg, shared) = (occupant.journey().leg, occupant.party().and_then(|party| party.search.clone()));
    let search = match shared.filter(|(searched, rooms)| *searched == leg && !rooms.is_empty()) {
        Some(shared) => shared,
        None => (leg, in_order(crowd, slot, rooms, strategy).into_iter().rev().collect()),
    };
    crowd.state.social.party_mut(slot).into_iter().for_each(|party| party.search = Some(search.clone()));
    crowd.state.social.of_mut(slot).search = Some(search);
}

fn in_order(crowd: &mut Crowd, slot: u32, mut rooms: Vec<usize>, strategy: Strategy) -> Vec<usize> {
    let (world, occupant) = (crowd.world, crowd.occupant(slot));
    let (network, class, leg) = (&world.network, occupant.class(), occupant.journey().leg);
    if strategy == Strategy::Random {
        Random::new(world.layout.seed, occupant.random_key(), &format!("search {leg}")).shuffle(&mut rooms);
        return rooms;
    }
    let destinations = rooms.iter().map(|room| network.rooms[room]).chain([occupant.destinations()[leg as usize + 1]]);
    let keys: Vec<_> = destinations.map(|destination| key_to(occupant, destination, false)).collect();
    let here = Some((occupant.person().floor, occupant.place()));
    let plans: Vec<_> = keys.into_iter().map(|key| crowd.plan(key)).collect();
    let starts = rooms.iter().map(|&room| place_in(world, class, room));
    let seconds = |start: Option<(usize, Point)>, plan: &Plan| {
        let epochs = &crowd.state.conditions.epochs;
        let ways = start.into_iter().flat_map(|(floor, place)| plan.from(world, floor, epochs[floor], place));
        ways.map(|(choice, way)| way / network.classes[class].usual.level + choice.rest).fold(NO_WAY, f64::min)
    };
    let costs: Vec<Vec<_>> =
        starts.chain([here]).map(|start| plans.iter().map(|plan| seconds(start, plan)).collect()).collect();
    let order = if strategy == Strategy::Tour { shortest(&costs) } else { nearest_first(&costs) };
    order.into_iter().map(|index| rooms[index]).collect()
}

/// Somebody is done with a room, having looked around in it or found no way there. Returns whether they search on.
pub(super) fn searches_on(world: &World, state: &mut State, slot: u32, has_looked: bool) -> bool {
    let occupant = Occupant { world, state, slot };
    let Some(&room) = occupant.rooms_left().last() else { return false };
    let found = if has_looked { sought_in(occupant, room) } else { None };
    let social = &mut state.social;
    if let Some(index) = found {
        social.stranded[index].fetcher = Some(slot);
        social.of_mut(slot).fetches = Some(social.stranded[index].slot);
    }
    let shared = social.party_mut(slot).and_then(|party| party.search.as_mut());
    let is_over = shared.is_some_and(|(_, rooms)| {
        rooms.retain(|_| found.is_none());
        rooms.is_empty()
    });
    let (_, rooms) = social.of_mut(slot).search.as_mut().expect("they have rooms left");
    rooms.truncate(if is_over || found.is_some() { 0 } else { rooms.len() - 1 });
    state.people.alter_transit(slot, |transit| transit.came_from = None);
    !rooms.is_empty()
}

/// Finds among the stranded one who is sought, and is in a room's target or in sight.
fn sought_in(searcher: Occupant, room: usize) -> Option<usize> {
    let (room, name) = (&searcher.world.layout.targets[room], searcher.leg()?.search.as_ref()?.sought.as_ref()?);
    searcher.state.social.stranded.iter().position(|stranded| {
        let (other, Some(person)) = (searcher.other(stranded.slot), searcher.state.people.person(stranded.slot)) else {
            return false;
        };
        let sight = Segment::new(searcher.place(), other.place());
        (stranded.fetcher.is_none() && other.task() == Task::Stranded)
            && (other.source().id == *name && person.floor == room.floor)
            && (room.area.touches(sight.to, person.radius)
                || (sight.length() <= RECOGNISING && !searcher.goal().barriers.walls.block(sight)))
    })
}
