//! A run as a program sees and steers it. Except where it says otherwise, each change needs a layout that `is_steered`.

use std::sync::Arc;

use passus_geometry::Point;
use passus_scenario::{Leg, Random, Stop};

use super::Simulation;
use crate::facilities::Facilities;
use crate::occupancy::{Body, Occupancy};
use crate::routes::{Congestion, Place, SHUT_FOR_NOW};
use crate::world::draw_person;
use crate::{Model, Person, World, wrap};

/// How many places are tried for somebody who may appear anywhere in their source.
const TRIES: usize = 100;

/// Somebody who is there.
#[derive(Clone, Copy)]
pub struct Seen {
    /// It names them in the calls that change them, until the next interval.
    pub slot: u32,
    pub person: Person,
    pub source: usize,
}

/// Somebody who is to appear, and is otherwise like the people of a source.
#[derive(Clone, Copy)]
pub struct Newcomer {
    pub source: usize,
    /// A floor and a place relative to its origin. Without them it is anywhere in the source's area.
    pub at: Option<(usize, Point)>,
    pub speed: Option<f64>,
    pub radius: Option<f64>,
}

impl Simulation {
    /// The clock, which unlike [`Self::time`] does not go back to the last arrival.
    pub fn now(&self) -> f64 {
        self.now
    }

    pub fn model_interval(&self) -> f64 {
        self.crowd.model.interval()
    }

    pub fn seen(&self) -> impl Iterator<Item = Seen> {
        self.crowd.people().map(|(slot, person, journey)| Seen { slot, person, source: journey.source as usize })
    }

    /// The target or the facility that somebody heads for next, if it is one alone.
    pub fn next_stop(&self, slot: u32) -> Option<Stop> {
        let journey = &self.crowd.journeys[slot as usize];
        match journey.task.place()? {
            Place::Mouth(mouth) => Some(Stop::Facility(self.world.layout.facilities.mouths[mouth as usize].facility)),
            Place::Target(_) => match self.world.goals[usize::from(journey.goal)].targets[..] {
                [(target, _)] => Some(self.crowd.stop_of(target)),
                _ => None,
            },
        }
    }

    /// Whether somebody's body would fit between the walls at another place of their floor.
    fn has_floor_for(&self, Seen { person, source, .. }: Seen, position: Point) -> bool {
        self.crowd.has_floor_for(source, &Person { position, ..person })
    }

    /// Goes on in a world that differs by being steered, and by events from now on.
    pub fn refit(&mut self, world: Arc<World>, model: Box<dyn Model>) {
        self.crowd.now = self.now;
        self.crowd.refit(world.clone(), model);
        self.facilities = self.facilities.take().or_else(|| Facilities::new(&world));
        (self.congestion, self.world, self.has_news, self.all_stuck) = (Congestion::new(&world), world, true, false);
        self.carry_out_events();
    }

    fn bodies(&self) -> Vec<Occupancy> {
        let widest = self.world.layout.sources.iter().map(|source| source.people.radii().1).fold(0.0, f64::max);
        let mut floors = self.crowd.occupancy(2.0 * widest);
        for body in self.facilities.iter().flat_map(|facilities| &facilities.bystanders) {
            floors[body.floor].insert(Body { index: usize::MAX, centre: body.position, radius: body.radius });
        }
        floors
    }

    fn body_of(&self, person: &Person, index: usize) -> Body {
        let centre = wrap(person.position, self.world.layout.floors[person.floor].period);
        Body { index, centre, radius: person.radius }
    }

    /// None for each who finds no room.
    pub fn add(&mut self, newcomers: &[Newcomer]) -> Vec<Option<Seen>> {
        let (world, mut bodies, mut found) = (self.world.clone(), self.bodies(), Vec::new());
        let mut id = (world.people() + self.crowd.tally.added) as u32 + 1;
        for newcomer in newcomers {
            let source = &world.layout.sources[newcomer.source];
            let drawn = draw_person(source, id - source.first_id, world.layout.seed);
            let (speed, radius) = (newcomer.speed.unwrap_or(drawn.speed), newcomer.radius.unwrap_or(drawn.radius));
            let at = |(floor, position)| Person { floor, position, speed, radius, ..drawn };
            let mut random = Random::new(world.layout.seed ^ self.now.to_bits(), id, "entry");
            let anywhere = (0..TRIES).map_while(|_| world.standing[newcomer.source].draw(&world.goals, &mut random));
            let anywhere = anywhere.map(|place| (source.floor, place)).take_while(|_| newcomer.at.is_none());
            let person = newcomer.at.into_iter().chain(anywhere).map(at).find(|person| {
                self.crowd.has_floor_for(newcomer.source, person)
                    && bodies[person.floor].overlapping(self.body_of(person, 0).centre, radius).is_none()
            });
            person.iter().for_each(|person| bodies[person.floor].insert(self.body_of(person, 0)));
            id += u32::from(person.is_some());
            found.push(person);
        }
        self.all_stuck = false;
        let mut enter = |person: Person, &Newcomer { source, speed, .. }: &Newcomer| {
            self.crowd.steering.speeds.extend(speed.map(|speed| (person.id, speed)));
            self.crowd.tally.added += 1;
            Seen { slot: self.crowd.enter(person, source, self.now, None), person, source }
        };
        found.into_iter().zip(newcomers).map(|(person, newcomer)| Some(enter(person?, newcomer))).collect()
    }

    /// In any layout.
    pub fn remove(&mut self, slot: u32) {
        self.crowd.dismiss(slot);
    }

    /// In any layout. It must not be above the layout's fastest.
    pub fn set_speed(&mut self, slot: u32, speed: f64) {
        self.crowd.change_speed(slot, speed);
    }

    /// Puts people on other places of their floors, one after another. False where there is no room, and for a rider.
    pub fn put(&mut self, moves: &[(Seen, Point)]) -> Vec<bool> {
        let (mut bodies, mut places) = (self.bodies(), rustc_hash::FxHashMap::default());
        let put = |&(seen @ Seen { slot, person, .. }, position): &(Seen, Point)| {
            let (person, index) = (Person { position, ..person }, slot as usize);
            let body = self.body_of(&person, index);
            let is_in_the_way = |other: &Body| {
                let has_left = places.get(&other.index).is_some_and(|place: &Point| *place != other.centre);
                other.index != index
                    && !has_left
                    && other.centre.distance(body.centre) < other.radius + body.radius - 1e-9
            };
            if !self.has_floor_for(seen, position)
                || bodies[person.floor].around(body.centre).any(is_in_the_way)
                || !self.crowd.put(slot, position)
            {
                return false;
            }
            bodies[person.floor].insert(body);
            places.insert(index, body.centre);
            self.all_stuck = false;
            true
        };
        moves.iter().map(put).collect()
    }

    /// For each, whether they took the route. They must not follow plans.
    pub fn set_route(&mut self, slots: &[u32], legs: &[Leg]) -> Vec<bool> {
        let route = self.crowd.learn_route(legs);
        slots.iter().map(|&slot| self.crowd.reroute(slot, route)).collect()
    }

    /// Sends somebody who follows no plan to a spot of their floor. False if no way leads there, and for a rider.
    pub fn go_to(&mut self, seen @ Seen { slot, person, .. }: Seen, spot: Point, stays: bool) -> bool {
        self.all_stuck = false;
        self.has_floor_for(seen, spot)
            && self.crowd.visit(slot, wrap(spot, self.world.layout.floors[person.floor].period), stays)
    }

    /// Since the last call: the id of everybody whose way to a spot has ended, and whether they got there.
    pub fn take_ended_visits(&mut self) -> Vec<(u32, bool)> {
        std::mem::take(&mut self.crowd.steering.ended_visits)
    }

    /// People wait at what is shut if they have no other way, until [`Self::let_go`].
    pub fn set_open(&mut self, stop: Stop, is_open: bool) {
        if self.crowd.conditions.is_open(stop) != is_open {
            self.crowd.conditions.set_penalty(stop, if is_open { 0.0 } else { SHUT_FOR_NOW });
            self.shut_by_hand.push(stop);
            (self.has_news, self.all_stuck) = (true, false);
        }
        if let (Stop::Facility(facility), true) = (stop, is_open) {
            self.has_news |= std::mem::take(&mut self.crowd.conditions.is_halted[facility]);
        }
    }

    /// Nobody steers from now on, so nobody may wait for that: what was shut stays so, unless an event opens it.
    pub fn let_go(&mut self) {
        for stop in std::mem::take(&mut self.shut_by_hand) {
            if !self.crowd.conditions.is_open(stop) {
                self.crowd.shut(stop, self.events);
                self.has_news = true;
            }
        }
        self.crowd.release_those_who_stay();
    }
}
