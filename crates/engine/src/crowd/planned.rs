//! People who follow plans through the route network, and the record of their trips.

use std::sync::Arc;

use passus_scenario::{Plans, RouteChoice, Stage};

use super::{Crowd, Task};
use crate::routes::{ACROSS, Choice, Conditions, Hop, Origin, Pass, Router, Trip};
use crate::{Order, World};

pub(crate) struct Guide {
    pub plans: Arc<Plans>,
    /// As everybody knows them, and how many events they follow from.
    pub conditions: Arc<Conditions>,
    pub events: u32,
    trips: Vec<Trip>,
    /// By slot, until the trip ends.
    tours: Vec<Option<Tour>>,
}

struct Tour {
    trip: usize,
    /// Those that are left, with the next one last.
    hops: Vec<Hop>,
    /// The link that they are on.
    pass: Option<Pass>,
    /// The room of that link, and the one before.
    rooms: [Option<u32>; 2],
}

impl Guide {
    /// None if nobody follows plans.
    pub(super) fn new(world: &World) -> Option<Self> {
        let is_needed = world.network.classes.iter().any(|class| class.people.route_choice == RouteChoice::Planned);
        let (plans, conditions) = (world.layout.plans.clone(), Conditions::new(&world.layout).into());
        is_needed.then_some(Self { plans, conditions, events: 0, trips: Vec::new(), tours: Vec::new() })
    }

    pub fn into_trips(mut self, now: f64) -> Vec<Trip> {
        for Tour { trip, pass, .. } in self.tours.into_iter().flatten() {
            let trip = &mut self.trips[trip];
            (trip.ended, trip.is_cut_off) = (now, pass.is_some());
            trip.passes.extend(pass.map(|pass| Pass { left: now.max(pass.due), ..pass }));
        }
        // Somebody may change their mind before they set off.
        self.trips.retain(|trip| trip.ended > trip.began);
        self.trips
    }
}

impl Crowd {
    /// The order for somebody's next hop. None leaves the choice to them, as among a vehicle's doors.
    pub(super) fn follow_plan(&mut self, slot: u32, from: f64) -> Option<Order> {
        let (world, journey) = (self.world.clone(), self.journeys[slot as usize]);
        if world.layout.sources[journey.source as usize].people.route_choice != RouteChoice::Planned {
            return None;
        }
        let (person, spot) = (self.at(slot).person(), (self.at(slot).person().floor, self.place_of(slot)));
        let Guide { plans, conditions, events, trips, tours } = self.guide.as_mut()?;
        let (stage, source) = (Stage { leg: journey.leg, events: *events }, journey.source as usize);
        let router = Router::new(&world, conditions, source, person.id, stage.leg);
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
            let rooms = router.atlas(spot.0).and_then(|atlas| atlas.ground.rooms());
            let is_over_a_line = matches!(link.from, Origin::After(Hop::Across(..)));
            tour.rooms = [rooms.and_then(|rooms| rooms.at(spot.1)), tour.rooms[0].filter(|_| is_over_a_line)];
        }
        if let Hop::Across(..) = link.to {
            return Some(self.assign(slot, Task::Crossing, step.node.goal, from));
        }
        let exit = if let Hop::Through(_, exit) = link.to { Some(exit as usize) } else { None };
        let (place, goals) = (link.to.destination()?, vec![step.node.goal; usize::from(journey.epoch) + 1]);
        Some(self.take(slot, &Choice { floor: spot.0, place, goals, exit, onward: None, rest: step.penalty }, from))
    }

    /// Somebody has come to the end of a link, and perhaps of their leg.
    pub(super) fn note_pass(&mut self, slot: u32, time: f64, ends_leg: bool) {
        let Some(Guide { trips, tours, .. }) = &mut self.guide else { return };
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
    fn has_strayed(&mut self, slot: u32) -> bool {
        let (person, place, journey) = (self.at(slot).person(), self.place_of(slot), &self.journeys[slot as usize]);
        let (world, Some(Guide { conditions, tours, .. })) = (&*self.world, &mut self.guide) else { return false };
        let atlas = &world.network.classes[world.network.class_of[journey.source as usize]].atlases[person.floor]
            [usize::from(journey.epoch)];
        let (Some(tour), Some(room)) =
            (&mut tours[slot as usize], atlas.ground.rooms().and_then(|rooms| rooms.holding(place)))
        else {
            return false;
        };
        let (Some(own), Some(pass), false) = (tour.rooms[0], &mut tour.pass, tour.rooms.contains(&Some(room))) else {
            return false;
        };
        let Some(line) = atlas.hops.between(own, room).find(|node| world.goals[node.goal].field.at(place) < ACROSS)
        else {
            return false;
        };
        let rest: Vec<_> = tour.hops.iter().rev().skip(1).map(|hop| hop.via()).collect();
        let router = Router::new(world, conditions, journey.source as usize, person.id, journey.leg);
        let onward = router.follow((person.floor, place), 0.0, &rest, &()).map_or(Vec::new(), |way| way.hops);
        (pass.link.to, tour.hops) = (line.hop, onward.into_iter().rev().chain([line.hop]).collect());
        true
    }

    /// Looks at whether a footfall has led over an intermediate target, or off the field of a planned way.
    pub(super) fn heed_plan(&mut self, slot: u32) {
        let Some(guide) = &self.guide else { return };
        let (task, goal) = (self.journeys[slot as usize].task, self.journeys[slot as usize].goal);
        let is_on_tour = || guide.tours.get(slot as usize).is_some_and(Option::is_some);
        if !(matches!(task, Task::Crossing | Task::Walking(_) | Task::Nearing(_)) && is_on_tour()) {
            return;
        }
        let left = self.world.goals[usize::from(goal)].field.at(self.place_of(slot));
        if (task == Task::Crossing && left < ACROSS) || self.has_strayed(slot) {
            self.note_pass(slot, self.at(slot).latest_row, false);
            self.credit(slot, self.at(slot).latest_row);
        } else if left.is_finite() {
            return;
        }
        self.think_again(slot);
    }
}
