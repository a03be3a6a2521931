//! Trains and buses: people alight first, and then others board until the vehicle is full or leaves.

mod cabin;
mod doors;
mod doorways;
mod places;
mod platform;

use std::collections::VecDeque;

use passus_scenario::{Action, Entry, EventPlan, Random, Stop, VehiclePlan};

use super::{Interval, Meter};
use crate::crowd::{Crowd, Task};
use crate::routes::Place;
use crate::world::draw_person;
use crate::{Departure, Exchange, World};
use cabin::Cabin;
use doors::Boarder;
pub(super) use platform::Platform;

/// In choosing a door, each person who waits there counts for this many times their own time in it.
const SPREADING: f64 = 3.0;
/// After this many vehicles in a row that nobody managed to board, those who wait are stuck.
const MOST_IN_VAIN: u32 = 3;
/// The doors are blocked if nobody has been able to alight for this many seconds.
const BLOCKED: f64 = 6.0;

/// Somebody whom a vehicle brings.
#[derive(Clone, Copy)]
struct Passenger {
    due: f64,
    source: usize,
    number: u32,
    /// The one that a companion has taken.
    door: Option<usize>,
}

pub(super) struct Vehicle {
    plan: VehiclePlan,
    floor: usize,
    /// The number of the vehicle that is there or comes next, and when it opens its doors.
    number: usize,
    opens: Option<f64>,
    /// Everybody who is yet to appear.
    passengers: VecDeque<Passenger>,
    has_stopped: bool,
    /// Whether the waiting crowd has kept people from alighting.
    is_blocked: bool,
    last_alighting: f64,
    /// By door.
    meters: Vec<Meter>,
    boarders: Vec<Boarder>,
    cabin: Option<Cabin>,
    /// What has happened at this stop, and the places that are taken.
    exchange: Exchange,
    load: u32,
    in_vain: u32,
}

impl Vehicle {
    pub fn new(world: &World, index: usize) -> Self {
        let plan = world.layout.facilities.vehicles[index].clone();
        let sources = world
            .layout
            .sources
            .iter()
            .enumerate()
            .filter(|(_, source)| matches!(source.entry, Entry::Vehicle(own) if own == index));
        let passengers: Vec<_> = sources
            .flat_map(|(source, plan)| {
                (0..plan.count).map(move |number| Passenger {
                    due: plan.schedule.due(number),
                    source,
                    number,
                    door: None,
                })
            })
            .collect();
        let group = |own: &Passenger| (own.source, world.layout.sources[own.source].ties.firsts(own.number)[1]);
        let mut groups: Vec<_> = passengers.chunk_by(|a, b| group(a) == group(b)).collect();
        Random::new(world.layout.seed, index as u32, "alighting").shuffle(&mut groups);
        groups.sort_by(|a, b| a[0].due.total_cmp(&b[0].due));
        Self {
            floor: world.layout.facilities.mouths[plan.mouths[0]].floor,
            number: 0,
            opens: plan.due(0),
            passengers: groups.concat().into(),
            has_stopped: false,
            is_blocked: false,
            last_alighting: 0.0,
            meters: vec![Meter::default(); plan.mouths.len()],
            boarders: Vec::new(),
            cabin: Cabin::new(world, index, &plan),
            exchange: Exchange::default(),
            load: 0,
            in_vain: 0,
            plan,
        }
    }

    pub fn next_passenger(&self) -> Option<f64> {
        self.passengers.front().map(|passenger| passenger.due)
    }

    pub fn next_change(&self) -> f64 {
        self.opens.map_or(f64::INFINITY, |opens| opens + self.plan.dwell)
    }

    pub fn stop_bringing(&mut self, now: f64) {
        let own = self.plan.due(self.number).filter(|_| self.opens.is_some_and(|opens| opens <= now));
        self.passengers.retain(|passenger| own.is_some_and(|own| passenger.due <= own));
    }

    fn with_task(&self, interval: &Interval, task: fn(Place) -> Task) -> Vec<u32> {
        self.plan.mouths.iter().flat_map(|&mouth| interval.with_task(task(Place::Mouth(mouth as u32)))).collect()
    }

    fn has_alighters(&self) -> bool {
        self.has_more_to_bring() || self.cabin.as_ref().is_some_and(|cabin| !cabin.alighting.is_empty())
    }

    fn has_more_to_bring(&self) -> bool {
        self.next_passenger().zip(self.plan.due(self.number)).is_some_and(|(time, due)| time <= due)
    }

    /// Returns whether the last vehicle has just left.
    pub fn advance(&mut self, interval: &mut Interval) -> bool {
        let (is_open, was_due) = (interval.is_open(self.plan.facility), self.opens.is_some());
        if let Some(opens) = self.opens.filter(|&opens| opens <= interval.until && !self.awaits_event(interval)) {
            self.has_stopped |= is_open;
            if !self.has_stopped {
                self.pass_by();
            }
            self.exchange.opened = opens;
            match self.cabin.take() {
                Some(cabin) => self.exchange_through(cabin, interval, is_open),
                None => self.let_out(interval, opens),
            }
            let closes = (opens + self.plan.dwell).max(self.last_alighting);
            if is_open && self.cabin.is_none() && !self.has_alighters() {
                self.let_in(interval, opens.max(self.last_alighting), closes);
            }
            if !self.has_alighters() && closes <= interval.until {
                self.leave(interval, closes);
            }
        }
        let is_blocked = self.has_more_to_bring()
            && self.opens.is_some_and(|opens| interval.now > opens.max(self.last_alighting) + BLOCKED);
        // Once the crowd has had to make room, it does so until everybody is out.
        self.is_blocked = self.cabin.is_none() && self.has_more_to_bring() && (is_blocked || self.is_blocked);
        self.plan.mouths.iter().for_each(|&mouth| interval.make_room_at(mouth, self.is_blocked));
        self.land_boarders(interval);
        self.cabin.iter_mut().for_each(|cabin| cabin.doorways.send_out_strays(interval));
        self.announce(interval);
        if self.in_vain < MOST_IN_VAIN && !self.has_been_held_up(interval) {
            let aboard = self.cabin.iter().flat_map(|cabin| &cabin.aboard).map(|(slot, _)| *slot);
            let called = self.with_task(interval, Task::Called).into_iter().filter(|_| self.cabin.is_some());
            let waiting = self.with_task(interval, Task::Held).into_iter().chain(aboard).chain(called);
            waiting.for_each(|slot| interval.crowd.credit(slot, interval.now));
        }
        was_due && self.opens.is_none()
    }

    /// A stop that is shut or opened at the moment when a vehicle is due is so for that vehicle.
    fn awaits_event(&self, interval: &Interval) -> bool {
        let own = Stop::Facility(self.plan.facility);
        let is_due = |event: &EventPlan| {
            event.time == interval.until
                && matches!(event.action, Action::Shut(stop) | Action::Open(stop) if stop == own)
        };
        self.opens == Some(interval.until) && interval.world.layout.events.iter().any(is_due)
    }

    fn exchange_through(&mut self, mut cabin: Cabin, interval: &mut Interval, is_open: bool) {
        let (layout, time) = (&interval.world.layout, self.exchange.opened.max(interval.now));
        while let Some(&Passenger { source, number, .. }) = self.passengers.front().filter(|_| self.has_more_to_bring())
            && cabin.bring(interval, draw_person(&layout.sources[source], number, layout.seed), source, time)
        {
            self.passengers.pop_front();
        }
        self.exchange.boardings.extend(cabin.evacuate(interval));
        let times = cabin.let_out(interval);
        self.last_alighting = if times.is_empty() { self.last_alighting } else { interval.now };
        self.exchange.alightings.extend(times);
        let is_calling = is_open && !self.has_more_to_bring() && self.exchange.opened <= interval.now;
        cabin.let_in(interval, self.plan.room, is_calling);
        self.load = cabin.load(interval);
        self.cabin = Some(cabin);
    }

    /// Keeps people out of the interior, unless this vehicle stands there or one of `others` does.
    pub fn guard_interior(&self, interval: &mut Interval, others: &[Self]) {
        let Some(cabin) = &self.cabin else { return };
        let stands_there = |other: &Self| {
            let meets = |theirs: &Cabin| theirs.doorways.plan.bounds().meets(cabin.doorways.plan.bounds());
            other.has_stopped && other.floor == self.floor && other.cabin.as_ref().is_some_and(meets)
        };
        if !others.iter().any(stands_there) {
            cabin.doorways.shut(interval);
        }
    }

    fn has_been_held_up(&self, interval: &Interval) -> bool {
        self.opens.is_some_and(|opens| interval.now > opens.max(self.last_alighting) + self.plan.dwell + 60.0)
    }

    /// At a stop that is shut, those who would alight stay aboard, and never appear.
    fn pass_by(&mut self) {
        while self.has_more_to_bring() {
            self.passengers.pop_front();
        }
    }

    /// Tells those who choose a door how long they would wait there.
    fn announce(&self, interval: &mut Interval) {
        let is_full = self.load == self.plan.room;
        let next = if is_full { self.plan.due(self.number + 1) } else { self.opens };
        let (wait, each) = (next.map_or(1e5, |next| (next - interval.now).max(0.0)), SPREADING / self.plan.flow);
        // Seer's passengers take the nearest door of a vehicle that is there.
        let each = if self.cabin.is_some() && wait == 0.0 { 0.0 } else { each };
        for &mouth in &self.plan.mouths {
            let place = Place::Mouth(mouth as u32);
            let is_bound = |slot: &&u32| interval.crowd.journeys[**slot as usize].task.place() == Some(place);
            let people = interval.floors.bound_for(place).iter().filter(is_bound).count();
            interval.crowd.boarding_delays[mouth] = (wait + each * people as f64, each);
        }
    }

    /// Those who did not get in choose a door again, perhaps another vehicle's.
    fn send_back(&self, interval: &mut Interval) {
        let left_behind = self.with_task(interval, Task::Called);
        if self.in_vain >= MOST_IN_VAIN {
            // Going from door to door would count as progress, and the run would never end.
            for slot in left_behind {
                let place = interval.crowd.journeys[slot as usize].task.place().expect("they were called");
                interval.crowd.set_task(slot, Task::Held(place));
            }
            return;
        }
        left_behind.iter().for_each(|&slot| interval.crowd.journeys[slot as usize].task = Task::Standing);
        self.announce(interval);
        left_behind.into_iter().for_each(|slot| interval.crowd.think_again(slot));
    }

    fn leave(&mut self, interval: &mut Interval, time: f64) {
        let mut left_behind =
            [Task::Held, Task::Called].map(|task| self.with_task(interval, task).len() as u32).iter().sum();
        if let Some(cabin) = &mut self.cabin {
            let shut_out = cabin.aboard.iter().filter(|&&(slot, _)| !cabin.holds(interval, slot));
            left_behind += shut_out.count() as u32;
            let (boardings, load) = cabin.leave(interval, time.max(interval.now));
            self.exchange.boardings.extend(boardings);
            self.load = load;
        }
        // One that finds nobody waiting proves nothing, as a locked crowd may just be trying another line's doors.
        let counts = self.is_unused() && interval.is_open(self.plan.facility);
        self.in_vain = if counts { self.in_vain + u32::from(left_behind > 0) } else { 0 };
        self.record(interval.crowd, time, left_behind);
        (self.number, self.has_stopped, self.is_blocked) = (self.number + 1, false, false);
        self.opens = self.plan.due(self.number).map(|due| due.max(time));
        interval.crowd.conditions.has_ended[self.plan.facility] = self.opens.is_none();
        self.send_back(interval);
    }

    fn is_unused(&self) -> bool {
        self.exchange.alightings.is_empty() && self.exchange.boardings.is_empty()
    }

    fn record(&mut self, crowd: &mut Crowd, time: f64, left_behind: u32) {
        let (exchange, load) = (std::mem::take(&mut self.exchange), std::mem::take(&mut self.load));
        let (alighted, boarded) = (exchange.alightings.len() as u32, exchange.boardings.len() as u32);
        crowd.tally.departures[self.plan.facility].push(Departure { time, alighted, boarded, load, left_behind });
        crowd.tally.exchanges[self.plan.facility].push(exchange);
    }

    pub fn close(&mut self, crowd: &mut Crowd) {
        let aboard = self.cabin.iter().flat_map(|cabin| &cabin.aboard);
        self.exchange.boardings.extend(aboard.filter_map(|(_, boarded)| *boarded));
        if !self.is_unused() {
            self.record(crowd, self.next_change().max(self.last_alighting), 0);
        }
    }
}
