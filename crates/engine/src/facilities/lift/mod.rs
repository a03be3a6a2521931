//! A lift under collective control: it keeps its direction while anybody inside or ahead wants that.

mod exchange;

use std::collections::VecDeque;

use passus_geometry::Point;
use passus_scenario::LiftPlan;

use super::{Interval, Meter, lift_round_trip};
use crate::crowd::Task;
use crate::routes::{Owner, Place};
use crate::{Departure, World};

/// The door waits this many seconds for somebody who was called and does not come.
const LONGEST_WAIT: f64 = 20.0;

/// Somebody's slot, the stop that they want, and the places that they take.
type Call = (u32, usize, u32);

struct Passenger {
    slot: u32,
    /// Indices of their stop and of their place in the car.
    stop: usize,
    place: usize,
    places: u32,
    /// Their footfalls to come, and where on the floor they stand or will.
    steps: VecDeque<(f64, Point)>,
    on_floor: Option<Point>,
    is_alighting: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// With the door shut, from this time on.
    Idle(f64),
    /// Between two stops, until this time.
    Moving(f64),
    /// From this time on. The second is when somebody last passed the door.
    Open(f64, f64),
}

/// How those who are called stood when they were last seen to come nearer.
#[derive(Default)]
struct Headway {
    people: usize,
    /// The metres that they had left, summed.
    way: f64,
    time: f64,
}

pub(super) struct Lift {
    plan: LiftPlan,
    /// Where it is, or will be next.
    stop: usize,
    is_rising: bool,
    state: State,
    passengers: Vec<Passenger>,
    meter: Meter,
    /// What has happened at this stop.
    departure: Departure,
    /// Whether its door last closed on people of whom none got in.
    was_in_vain: bool,
    /// When it last took or set down anybody, or was first called after that.
    last_service: Option<f64>,
    headway: Headway,
    /// By stop, whether the waiting crowd has kept people from getting out or in.
    is_blocked: Vec<bool>,
}

impl Lift {
    pub fn new(world: &World, index: usize) -> Self {
        let plan = world.layout.facilities.lifts[index].clone();
        let (passengers, meter, departure, was_in_vain, last_service) = Default::default();
        Self {
            stop: plan.home,
            headway: Headway::default(),
            is_blocked: vec![false; plan.mouths.len()],
            plan,
            is_rising: true,
            state: State::Idle(0.0),
            passengers,
            meter,
            departure,
            was_in_vain,
            last_service,
        }
    }

    fn floor(&self, interval: &Interval) -> usize {
        interval.world.layout.facilities.mouths[self.plan.mouths[self.stop]].floor
    }

    pub fn claim(&self, interval: &mut Interval) {
        for passenger in &self.passengers {
            passenger.on_floor.inspect(|&point| interval.show(passenger.slot, self.floor(interval), point, true));
        }
    }

    fn room(&self) -> u32 {
        let staying = self.passengers.iter().filter(|passenger| !passenger.is_alighting);
        self.plan.places.len() as u32 - staying.map(|passenger| passenger.places).sum::<u32>()
    }

    /// Those with a task at a stop.
    fn at_stop(&self, interval: &Interval, stop: usize, task: fn(Place) -> Task) -> Vec<Call> {
        let slots = interval.with_task(task(Place::Mouth(self.plan.mouths[stop] as u32)));
        let wish = |slot: u32| {
            let exit = interval.crowd.transit(slot).exit?;
            let Owner::Lift(_, to) = interval.world.network.owners[exit as usize] else { return None };
            Some((slot, to, interval.places_for(slot)))
        };
        slots.into_iter().filter(|_| interval.is_open(self.plan.facility)).filter_map(wish).collect()
    }

    pub fn advance(&mut self, interval: &mut Interval) {
        let waiting: Vec<_> =
            (0..self.plan.mouths.len()).map(|stop| self.at_stop(interval, stop, Task::Held)).collect();
        loop {
            let before = self.state;
            match self.state {
                State::Idle(ready) if ready <= interval.until => {
                    self.set_off(interval, &waiting, ready.max(interval.now))
                }
                State::Moving(arrives) if arrives <= interval.until => {
                    for passenger in &self.passengers {
                        interval.crowd.carry(
                            passenger.slot,
                            self.floor(interval),
                            self.plan.places[passenger.place],
                            arrives,
                        );
                    }
                    self.open(arrives);
                }
                State::Open(opened, passed) if opened <= interval.until => {
                    self.exchange(interval, &waiting, opened, passed)
                }
                _ => {}
            }
            if self.state == before || matches!(before, State::Open(..)) {
                break;
            }
        }
        self.walk(interval);
        (self.plan.mouths.iter().zip(&self.is_blocked))
            .for_each(|(&mouth, &is_blocked)| interval.make_room_at(mouth, is_blocked));
        self.excuse_waiting(interval);
    }

    /// However long the queue, nobody is stuck while the lift serves somebody.
    fn excuse_waiting(&mut self, interval: &mut Interval) {
        let held = (0..self.plan.mouths.len()).flat_map(|stop| self.at_stop(interval, stop, Task::Held));
        let slots: Vec<_> = held.map(|(slot, ..)| slot).chain(self.passengers.iter().map(|own| own.slot)).collect();
        if slots.is_empty() && self.at_stop(interval, self.stop, Task::Called).is_empty() {
            (self.last_service, self.was_in_vain) = (None, false);
            return;
        }
        let gives_up =
            *self.last_service.get_or_insert(interval.now) + 2.0 * (lift_round_trip(&self.plan) + LONGEST_WAIT);
        let tries_again = self.was_in_vain && self.passengers.is_empty() && !matches!(self.state, State::Moving(_));
        if interval.now < gives_up && !tries_again {
            slots.into_iter().for_each(|slot| interval.crowd.credit(slot, interval.now));
        }
    }

    fn open(&mut self, time: f64) {
        self.state = State::Open(time + self.plan.door_time, time + self.plan.door_time);
        self.headway = Headway::default();
    }

    fn close(&mut self, interval: &mut Interval, time: f64, left_behind: u32) {
        let load = self.plan.places.len() as u32 - self.room();
        let departure = Departure { time, load, left_behind, ..std::mem::take(&mut self.departure) };
        interval.crowd.tally.departures[self.plan.facility]
            .extend((departure.boarded + departure.alighted > 0).then_some(departure));
        (self.state, self.was_in_vain) = (State::Idle(time), left_behind > 0 && departure.boarded == 0);
        self.is_blocked[self.stop] &= self.was_in_vain && departure.alighted == 0;
    }

    fn is_ahead(&self, from: usize, to: usize, is_rising: bool) -> bool {
        to != from && (to > from) == is_rising
    }

    /// The next stop in one direction: the nearest that suits, or else the furthest from which anybody calls.
    fn next_stop(&self, waiting: &[Vec<Call>], is_rising: bool) -> Option<usize> {
        let mut ahead: Vec<_> = (0..waiting.len()).filter(|&stop| self.is_ahead(self.stop, stop, is_rising)).collect();
        ahead.sort_by_key(|stop| stop.abs_diff(self.stop));
        let calls = |stop: usize| waiting[stop].iter().filter(|(.., places)| *places <= self.room());
        let suits = |&stop: &usize| {
            self.passengers.iter().any(|own| own.stop == stop)
                || calls(stop).any(|&(_, to, _)| self.is_ahead(stop, to, is_rising))
        };
        ahead.iter().copied().find(suits).or_else(|| ahead.iter().copied().rfind(|&stop| calls(stop).next().is_some()))
    }

    fn set_off(&mut self, interval: &mut Interval, waiting: &[Vec<Call>], time: f64) {
        // An empty car opens again, unless that has just been in vain and somebody else calls.
        let next =
            [self.is_rising, !self.is_rising].into_iter().find_map(|is_rising| self.next_stop(waiting, is_rising));
        let wants_back =
            !waiting[self.stop].is_empty() && self.passengers.is_empty() && !(self.was_in_vain && next.is_some());
        let Some(next) = next.filter(|_| !wants_back) else {
            if wants_back {
                self.open(time);
            }
            return;
        };

        self.passengers.iter().for_each(|passenger| interval.crowd.stand_until(passenger.slot, time));
        self.state = State::Moving(
            time + (self.plan.elevations[next] - self.plan.elevations[self.stop]).abs() / self.plan.speed,
        );
        (self.is_rising, self.stop) = (next > self.stop, next);
    }
}
