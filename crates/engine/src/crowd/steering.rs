//! What a program that steers a run does to its people between two intervals (Seer 2015, section 4.1.3).

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_scenario::{Leg, RouteChoice, Way};
use rustc_hash::FxHashMap;

use super::{Crowd, Errand, Phase, Task};
use crate::goal::Aim;
use crate::occupancy::{Body, Occupancy};
use crate::{Order, Person, Purpose, wrap};

/// Somebody who only passes a spot has reached it this near, which every automaton's cells allow.
const PASSING: f64 = 0.35;
/// They give up on a spot after this many seconds without headway.
const GIVING_UP: f64 = 60.0;
/// What a jump takes in the trajectories, where no time has passed since the latest row.
const INSTANT: f64 = 1e-6;
/// The numbers of the destinations that only steering has asked for begin here.
const FIRST_DESTINATION: usize = 1 << 24;

#[derive(Default)]
pub(crate) struct Steering {
    /// The routes that were given, each with its legs' destinations. Their numbers follow those of the layout's.
    ways: Vec<(Way, Vec<usize>)>,
    destinations: Vec<Leg>,
    /// By id: the route and the leg on which a rule has picked one place for somebody, and that as a destination.
    pub picks: FxHashMap<u32, ([u32; 2], usize)>,
    /// By id, in place of the drawn ones.
    pub speeds: FxHashMap<u32, f64>,
    /// By id.
    visits: BTreeMap<u32, Visit>,
    /// The ids of those who are to go as soon as they are on a floor again.
    dismissed: Vec<u32>,
    /// For each visit that has ended, the id and whether they got there.
    pub ended_visits: Vec<(u32, bool)>,
}

#[derive(Clone, Copy)]
struct Visit {
    slot: u32,
    errand: Errand,
}

impl Crowd {
    pub(super) fn way_of(&self, slot: u32) -> &Way {
        let number = self.journeys[slot as usize].route as usize;
        match number.checked_sub(self.world.network.routes.len()) {
            Some(given) => &self.steering.ways[given].0,
            None => self.world.layout.way(number),
        }
    }

    /// The destination of each leg.
    pub(super) fn route_of(&self, slot: u32) -> &[usize] {
        let (number, routes) = (self.journeys[slot as usize].route as usize, &self.world.network.routes);
        routes.get(number).unwrap_or_else(|| &self.steering.ways[number - routes.len()].1)
    }

    pub fn destination(&self, number: usize) -> &Leg {
        let own = || &self.steering.destinations[number - FIRST_DESTINATION];
        self.world.network.destinations.get(number).unwrap_or_else(own)
    }

    pub(super) fn number_of(&mut self, destination: Leg) -> usize {
        let known = &mut self.steering.destinations;
        FIRST_DESTINATION + crate::routes::index_in(known, destination, Leg::eq)
    }

    pub fn follows_plans(&self, slot: u32) -> bool {
        self.world.layout.sources[self.journeys[slot as usize].source as usize].people.route_choice
            == RouteChoice::Planned
    }

    /// Whether the model moves them, on no errand of a vehicle or a helper.
    fn is_free(&self, slot: u32) -> bool {
        !matches!(self.journeys[slot as usize].task, Task::Riding | Task::Aboard | Task::Fetching | Task::Stranded)
    }

    /// By floor, everybody's body, with their slot.
    pub fn occupancy(&self, widest: f64) -> Vec<Occupancy> {
        let mut floors: Vec<_> =
            self.world.layout.floors.iter().map(|floor| Occupancy::new(widest, floor.period)).collect();
        for (slot, person, _) in self.people() {
            let body = Body { index: slot as usize, centre: self.place_of(slot), radius: person.radius };
            floors[person.floor].insert(body);
        }
        floors
    }

    /// Whether somebody of a source could stand there, if nobody else did.
    pub fn has_floor_for(&self, source: usize, person: &Person) -> bool {
        let (world, epoch) = (&self.world, self.conditions.epochs[person.floor]);
        let place = wrap(person.position, world.layout.floors[person.floor].period);
        world.network.classes[world.network.class_of[source]].atlases[person.floor].get(epoch).is_some_and(|atlas| {
            atlas.ground.holds(place, person.radius) && world.goals[atlas.goal(&Aim::Stay)].field.at(place).is_finite()
        })
    }

    /// Somebody leaves the run without arriving. A rider first comes to the end of the ride.
    pub fn dismiss(&mut self, slot: u32) {
        let (id, journey) = (self.at(slot).person().id, self.journeys[slot as usize]);
        if matches!(journey.task, Task::Riding | Task::Aboard) {
            return self.steering.dismissed.push(id);
        }
        self.stand_until(slot, self.now);
        self.note_pass(slot, self.now, true);
        self.forget_stranded(slot);
        self.steering.ended_visits.extend(self.steering.visits.remove(&id).map(|_| (id, false)));
        self.journeys[slot as usize].wakes = f64::INFINITY;
        (self.tally.removed, self.tally.last_removal) = (self.tally.removed + 1, self.now);
        self.tally.seconds_of_departed += self.now - journey.entered;
        self.leavers.push(slot);
        self.forget_leavers();
    }

    /// Returns the number of a route that people can be given.
    pub fn learn_route(&mut self, legs: &[Leg]) -> u32 {
        let destinations = legs.iter().map(|leg| self.number_of(leg.way_to(leg.stops()))).collect();
        let way = (Way::Route(legs.to_vec()), destinations);
        let index = crate::routes::index_in(&mut self.steering.ways, way, |a, b| a.0.legs() == b.0.legs());
        (self.world.network.routes.len() + index) as u32
    }

    /// Somebody takes another route, and so do their companions. False if they are not free to.
    pub fn reroute(&mut self, slot: u32, route: u32) -> bool {
        let is_able =
            |crowd: &Self, slot: u32| crowd.is_free(slot) || crowd.journeys[slot as usize].task == Task::Riding;
        if !is_able(self, slot) {
            return false;
        }
        self.forget_choices(slot);
        for member in self.party_members(slot) {
            let journey = self.journeys[member as usize];
            // A router may repeat itself in every step, which must not hide that somebody is stuck.
            let is_on_it = journey.route == route && journey.leg == 0 && !journey.is_on_errand;
            if is_able(self, member) && !is_on_it {
                self.forget_search(member);
                if journey.task == Task::Standing {
                    self.stand_until(member, self.now);
                }
                self.divert(member, route, self.now);
            }
        }
        true
    }

    pub fn change_speed(&mut self, slot: u32, speed: f64) {
        let present = self.present[slot as usize].as_mut().expect("the slot is in use");
        present.speed = speed;
        self.steering.speeds.insert(present.person().id, speed);
        if self.journeys[slot as usize].task != Task::Riding {
            self.tell_speed(slot);
        }
    }

    /// Puts somebody on a free spot of their floor. False if they are not free to go.
    pub fn put(&mut self, slot: u32, position: Point) -> bool {
        if !self.is_free(slot) {
            return false;
        }
        let (latest, journey) = (self.at(slot).latest_row, self.journeys[slot as usize]);
        self.present[slot as usize].as_mut().expect("the slot is in use").position = position;
        self.stand_until(slot, self.now.max(latest + INSTANT));
        self.update_epoch(slot);
        self.journeys[slot as usize].goal = self.goal_for(slot, &Aim::Stay) as u16;
        self.model.remove(slot);
        self.admit_again(slot);
        match journey.task {
            Task::Standing => self.renew_visit(self.at(slot).person().id),
            Task::Dwelling(_) => {}
            _ => {
                self.think_again(slot);
                self.journeys[slot as usize].progress = crate::stuck::Progress::from(self.now);
            }
        }
        true
    }

    /// Gives somebody on a floor to a model that does not know them.
    pub(super) fn admit_again(&mut self, slot: u32) {
        let (order, journey) = (self.order(slot, self.at(slot).latest_row), self.journeys[slot as usize]);
        let order = match journey.task {
            _ if journey.is_on_errand => order,
            Task::Standing | Task::Stranded => Order { from: f64::INFINITY, ..order },
            // They must not reach their target a second time.
            Task::Dwelling(_) => Order { purpose: Purpose::Wait, ..order },
            _ => order,
        };
        self.admit(slot, order);
    }

    /// Somebody walks to a spot of their floor, and then stays there or takes up their route again.
    pub fn visit(&mut self, slot: u32, spot: Point, stays: bool) -> bool {
        if !self.is_free(slot) {
            return false;
        }
        self.wake_social_layer();
        self.update_epoch(slot);
        if self.journeys[slot as usize].task == Task::Standing && !self.journeys[slot as usize].is_on_errand {
            self.stand_until(slot, self.now);
        }
        let errand = Errand { stays, ..Errand::to(spot, None) };
        let has_way = self.send(slot, errand);
        if has_way {
            let journey = &mut self.journeys[slot as usize];
            (journey.task, journey.wakes, journey.detour) = (Task::Standing, f64::INFINITY, None);
            self.steering.visits.insert(self.at(slot).person().id, Visit { slot, errand });
        }
        has_way
    }

    /// After walls or their own place have changed.
    fn renew_visit(&mut self, id: u32) {
        let Some(Visit { slot, errand }) = self.steering.visits.get(&id).copied().filter(|own| self.is_on(id, own))
        else {
            return;
        };
        self.update_epoch(slot);
        if !self.send(slot, errand) {
            self.go_on(slot, self.at(slot).latest_row);
        }
    }

    pub fn renew_visits(&mut self) {
        self.steering.visits.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| self.renew_visit(id));
    }

    fn is_on(&self, id: u32, visit: &Visit) -> bool {
        self.person(visit.slot).is_some_and(|person| person.id == id)
            && self.errand(visit.slot).is_some_and(|errand| errand.spot == visit.errand.spot)
    }

    /// Ends the visits that are over, and lets go of riders who were to leave.
    pub fn heed_steering(&mut self) {
        for (id, visit) in std::mem::take(&mut self.steering.visits) {
            let Some(errand) = self.errand_of_visit(id, &visit) else {
                self.steering.ended_visits.push((id, false));
                continue;
            };
            let is_near = errand.spot.is_some_and(|spot| spot.distance(self.place_of(visit.slot)) < PASSING);
            let is_there = is_near && (!errand.stays || errand.phase == Phase::Still);
            if !is_there && errand.phase != Phase::Still && self.now - errand.since < GIVING_UP {
                self.steering.visits.insert(id, visit);
                continue;
            }
            self.steering.ended_visits.push((id, is_there));
            if !(is_there && errand.stays) {
                self.go_on(visit.slot, self.at(visit.slot).latest_row);
            }
        }
        for id in std::mem::take(&mut self.steering.dismissed) {
            let slot = self.people().find(|(_, person, _)| person.id == id).map(|(slot, ..)| slot);
            slot.into_iter().for_each(|slot| self.dismiss(slot));
        }
    }

    fn errand_of_visit(&self, id: u32, visit: &Visit) -> Option<Errand> {
        self.is_on(id, visit).then(|| self.errand(visit.slot))?
    }

    /// Nobody will steer any more, so whoever waits for that goes on, or is trapped.
    pub fn release_those_who_stay(&mut self) {
        self.steering.visits.values_mut().for_each(|visit| visit.errand.stays = false);
        self.renew_visits();
        let stays = |&slot: &u32| self.errand(slot).is_some_and(|errand| errand.stays && errand.role.is_none());
        let standing = self.people().filter(|(.., journey)| journey.task == Task::Standing).map(|(slot, ..)| slot);
        for slot in standing.filter(stays).collect::<Vec<_>>() {
            self.go_on(slot, self.now);
        }
    }
}
