//! People who follow plans through the route network, and the record of their trips.

use passus_scenario::Stage;

use super::heading::take;
use crate::crowd::Crowd;
use crate::routes::{Choice, Origin, Pass, Router, Trip};
use crate::state::{Occupant, State, Task, Tour, Trips};
use crate::world::{ACROSS, Hop, World};
use crate::{Order, tasks};

/// Gives the order for somebody's next hop. None leaves the choice to them, as among a vehicle's doors.
pub(super) fn follow_plan(crowd: &mut Crowd, slot: u32, from: f64) -> Option<Order> {
    let (world, occupant) = (crowd.world, Some(crowd.occupant(slot)).filter(|own| own.follows_plans())?);
    let (journey, person, spot) = (*occupant.journey(), occupant.person(), (occupant.person().floor, occupant.place()));
    let Trips { plans, conditions, events, trips, tours } = crowd.state.trips.as_mut()?;
    let (stage, source) = (Stage { leg: journey.leg, events: *events }, journey.source as usize);
    let router = Router::new(world, conditions, source, person.id, stage.leg);
    let shortest = || router.best(spot, from, &()).map_or(Vec::new(), |way| way.hops);
    tours.resize_with(tours.len().max(slot as usize + 1), || None);
    let tour = &mut tours[slot as usize];
    if tour.as_ref().is_none_or(|tour| trips[tour.trip].stage != stage) {
        let earlier = tour.take().inspect(|tour| trips[tour.trip].ended = from);
        let rest = earlier.filter(|tour| trips[tour.trip].stage.leg == stage.leg);
        let rest = rest.map(|tour| tour.hops.iter().rev().map(|hop| hop.via()).collect());
        let planned = plans.get(&(person.id, stage)).cloned().or(rest);
        let mut hops =
            planned.and_then(|way| router.follow(spot, from, &way, &())).map_or_else(shortest, |way| way.hops);
        trips.push(Trip {
            person: person.id,
            source,
            stage,
            entered: journey.entered,
            floor: spot.0,
            place: spot.1,
            began: from,
            ended: from,
            is_cut_off: false,
            via: hops.iter().map(|hop| hop.via()).collect(),
            passes: Vec::with_capacity(hops.len()),
            conditions: conditions.clone(),
        });
        hops.reverse();
        *tour = Some(Tour { trip: trips.len() - 1, hops, pass: None, rooms: [None; 2] });
    }
    let tour = tour.as_mut()?;
    let step = tour.hops.last().and_then(|&hop| router.step_to(hop, spot)).or_else(|| {
        (tour.hops, tour.pass) = (shortest().into_iter().rev().collect(), None);
        router.step_to(*tour.hops.last()?, spot)
    })?;
    let link = router.link(trips[tour.trip].passes.last().map(|pass| pass.link.to), step.node.hop);
    if tour.pass.is_none() {
        tour.pass = Some(Pass { link, due: from + step.free, free: step.free, left: from });
        let rooms = router.map(spot.0).and_then(|map| map.ground.rooms());
        let is_over_a_line = matches!(link.from, Origin::After(Hop::Across(..)));
        tour.rooms = [rooms.and_then(|rooms| rooms.at(spot.1)), tour.rooms[0].filter(|_| is_over_a_line)];
    }
    if let Hop::Across(..) = link.to {
        return Some(tasks::assign(crowd, slot, Task::Crossing, step.node.goal, from));
    }
    let exit = if let Hop::Through(_, exit) = link.to { Some(exit as usize) } else { None };
    let (place, goals) = (link.to.destination()?, vec![step.node.goal; usize::from(journey.epoch) + 1]);
    Some(take(crowd, slot, &Choice { floor: spot.0, place, goals, exit, onward: None, rest: step.penalty }, from))
}

/// Somebody has come to the end of a link, and perhaps of their leg.
pub(crate) fn note_pass(state: &mut State, slot: u32, time: f64, ends_leg: bool) {
    let Some(Trips { trips, tours, .. }) = &mut state.trips else { return };
    let Some(Some(tour)) = tours.get_mut(slot as usize) else { return };
    let trip = &mut trips[tour.trip];
    if ends_leg || !matches!(tour.hops.last(), Some(Hop::Board(_))) {
        tour.hops.pop();
        trip.passes.extend(tour.pass.take().map(|pass| Pass { left: time, ..pass }));
    }
    if ends_leg {
        (trip.ended, tours[slot as usize]) = (time, None);
    }
}

/// If a crowd has carried somebody over another line than theirs, they go on from there and do not turn against it.
pub(super) fn has_strayed(world: &World, state: &mut State, slot: u32) -> bool {
    let occupant = Occupant { world, state, slot };
    let (person, place, journey) = (occupant.person(), occupant.place(), *occupant.journey());
    let map = &world.network.maps_for(journey.source as usize, person.floor)[usize::from(journey.epoch)];
    let Some(Trips { conditions, tours, .. }) = &mut state.trips else { return false };
    let (Some(tour), Some(room)) =
        (&mut tours[slot as usize], map.ground.rooms().and_then(|rooms| rooms.holding(place)))
    else {
        return false;
    };
    let (Some(own), Some(pass), false) = (tour.rooms[0], &mut tour.pass, tour.rooms.contains(&Some(room))) else {
        return false;
    };
    let Some(line) = map.hops.between(own, room).find(|node| world.goals[node.goal].field.at(place) < ACROSS) else {
        return false;
    };
    let rest: Vec<_> = tour.hops.iter().rev().skip(1).map(|hop| hop.via()).collect();
    let router = Router::new(world, conditions, journey.source as usize, person.id, journey.leg);
    let onward = router.follow((person.floor, place), 0.0, &rest, &()).map_or(Vec::new(), |way| way.hops);
    (pass.link.to, tour.hops) = (line.hop, onward.into_iter().rev().chain([line.hop]).collect());
    true
}
