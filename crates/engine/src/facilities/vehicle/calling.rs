//! One vehicle's call at its stop, from the opening of its doors until it leaves.

use passus_scenario::{Action, EventPlan, Stop};

use super::cabin::Cabin;
use super::stop::{Passenger, Vehicle};
use crate::facilities::handle::Handle;
use crate::output::{Departure, Exchange, Tally};
use crate::state::BoardingDelay;
use crate::world::draw_person;

/// In choosing a door, each person who waits there counts for this many times their own time in it.
const SPREADING: f64 = 3.0;
/// After this many vehicles in a row that nobody managed to board, those who wait are stuck.
const MOST_IN_VAIN: u32 = 3;
/// The doors are blocked if nobody has been able to alight for this many seconds.
const BLOCKED: f64 = 6.0;

impl Vehicle {
    pub fn advance(&mut self, handle: &mut Handle) {
        let is_open = handle.is_open(self.plan.facility);
        if let Some(opens) = self.opens.filter(|&opens| opens <= handle.until && !self.awaits_event(handle)) {
            self.has_stopped |= is_open;
            if !self.has_stopped {
                self.pass_by();
            }
            self.exchange.opened = opens;
            match self.cabin.take() {
                Some(cabin) => self.exchange_through(cabin, handle, is_open),
                None => self.let_out(handle, opens),
            }
            let closes = (opens + self.plan.dwell).max(self.last_alighting);
            if is_open && self.cabin.is_none() && !self.has_alighters() {
                let was_full = self.load == self.plan.room;
                self.let_in(handle, opens.max(self.last_alighting), closes);
                if self.load == self.plan.room && !was_full {
                    self.send_back(handle);
                }
            }
            if !self.has_alighters() && closes <= handle.until {
                self.leave(handle, closes);
            }
        }
        let is_blocked = self.has_more_to_bring()
            && self.opens.is_some_and(|opens| handle.now > opens.max(self.last_alighting) + BLOCKED);
        // Once the crowd has had to make room, it does so until everybody is out.
        self.is_blocked = self.cabin.is_none() && self.has_more_to_bring() && (is_blocked || self.is_blocked);
        self.plan.entrances.iter().for_each(|&entrance| handle.make_room_at(entrance, self.is_blocked));
        self.land_boarders(handle);
        self.cabin.iter_mut().for_each(|cabin| cabin.doorways.send_out_strays(handle));
        self.announce(handle);
        if self.in_vain < MOST_IN_VAIN && !self.has_been_held_up(handle) {
            let aboard = self.cabin.iter().flat_map(|cabin| &cabin.aboard).map(|(slot, _)| *slot);
            let called = self.called(handle).into_iter().filter(|_| self.cabin.is_some());
            let waiting = self.waiting(handle).into_iter().chain(aboard).chain(called);
            waiting.for_each(|slot| handle.credit(slot, handle.now));
        }
    }

    /// A stop that is shut or opened at the moment when a vehicle is due is so for that vehicle.
    fn awaits_event(&self, handle: &Handle) -> bool {
        let own = Stop::Facility(self.plan.facility);
        let is_due = |event: &EventPlan| {
            event.time == handle.until && matches!(event.action, Action::Shut(stop) | Action::Open(stop) if stop == own)
        };
        self.opens == Some(handle.until) && handle.world.layout.events.iter().any(is_due)
    }

    fn exchange_through(&mut self, mut cabin: Cabin, handle: &mut Handle, is_open: bool) {
        let (layout, time) = (&handle.world.layout, self.exchange.opened.max(handle.now));
        while let Some(&Passenger { source, number, .. }) = self.passengers.front().filter(|_| self.has_more_to_bring())
            && cabin.bring(handle, draw_person(&layout.sources[source], number, layout.seed), source, time)
        {
            self.passengers.pop_front();
        }
        self.exchange.boardings.extend(cabin.evacuate(handle));
        let times = cabin.let_out(handle);
        self.last_alighting = if times.is_empty() { self.last_alighting } else { handle.now };
        self.exchange.alightings.extend(times);
        let is_calling = is_open && !self.has_more_to_bring() && self.exchange.opened <= handle.now;
        cabin.let_in(handle, self.plan.room, is_calling);
        self.load = cabin.load(handle);
        self.cabin = Some(cabin);
    }

    /// Keeps people out of the interior, unless this vehicle stands there or one of `others` does.
    pub fn guard_interior(&self, handle: &mut Handle, others: &[Self]) {
        let Some(cabin) = &self.cabin else { return };
        let stands_there = |other: &Self| {
            let meets = |theirs: &Cabin| theirs.doorways.plan.bounds().meets(cabin.doorways.plan.bounds());
            other.has_stopped && other.floor == self.floor && other.cabin.as_ref().is_some_and(meets)
        };
        if !others.iter().any(stands_there) {
            cabin.doorways.shut(handle);
        }
    }

    fn has_been_held_up(&self, handle: &Handle) -> bool {
        self.opens.is_some_and(|opens| handle.now > opens.max(self.last_alighting) + self.plan.dwell + 60.0)
    }

    /// At a stop that is shut, those who would alight stay aboard, and never appear.
    fn pass_by(&mut self) {
        while self.has_more_to_bring() {
            self.passengers.pop_front();
        }
    }

    /// Tells those who choose a door how long they would wait there.
    fn announce(&self, handle: &mut Handle) {
        let is_full = self.load == self.plan.room;
        let next = if is_full { self.plan.due(self.number + 1) } else { self.opens };
        let (wait, each) = (next.map_or(1e5, |next| (next - handle.now).max(0.0)), SPREADING / self.plan.flow);
        // Seer's passengers take the nearest door of a vehicle that is there.
        let each = if self.cabin.is_some() && wait == 0.0 { 0.0 } else { each };
        for &entrance in &self.plan.entrances {
            let until_boarding = wait + each * handle.count_bound_for(entrance) as f64;
            handle.set_boarding_delay(entrance, BoardingDelay { until_boarding, for_each_person: each });
        }
    }

    /// Those who did not get in choose a door again, perhaps another vehicle's.
    fn send_back(&self, handle: &mut Handle) {
        let left_behind = self.called(handle);
        if self.in_vain >= MOST_IN_VAIN {
            // Going from door to door would count as progress, and the run would never end.
            for &entrance in &self.plan.entrances {
                handle.called(entrance).into_iter().for_each(|slot| handle.hold(slot, entrance));
            }
            return;
        }
        left_behind.iter().for_each(|&slot| handle.turn_away(slot));
        self.announce(handle);
        left_behind.into_iter().for_each(|slot| handle.choose_again(slot));
    }

    fn leave(&mut self, handle: &mut Handle, time: f64) {
        let mut left_behind = (self.waiting(handle).len() + self.called(handle).len()) as u32;
        if let Some(cabin) = &mut self.cabin {
            let shut_out = cabin.aboard.iter().filter(|&&(slot, _)| !cabin.holds(handle, slot));
            left_behind += shut_out.count() as u32;
            let (boardings, load) = cabin.leave(handle, time.max(handle.now));
            self.exchange.boardings.extend(boardings);
            self.load = load;
        }
        // One that finds nobody waiting proves nothing, as a locked crowd may just be trying another line's doors.
        let counts = self.is_unused() && handle.is_open(self.plan.facility);
        self.in_vain = if counts { self.in_vain + u32::from(left_behind > 0) } else { 0 };
        let (departure, exchange) = self.take_counts(time, left_behind);
        handle.record_departure(self.plan.facility, departure, Some(exchange));
        (self.number, self.has_stopped, self.is_blocked) = (self.number + 1, false, false);
        self.opens = self.plan.due(self.number).map(|due| due.max(time));
        if self.opens.is_none() {
            handle.end_service(self.plan.facility);
        }
        self.send_back(handle);
    }

    fn is_unused(&self) -> bool {
        self.exchange.alightings.is_empty() && self.exchange.boardings.is_empty()
    }

    fn take_counts(&mut self, time: f64, left_behind: u32) -> (Departure, Exchange) {
        let (exchange, load) = (std::mem::take(&mut self.exchange), std::mem::take(&mut self.load));
        let (alighted, boarded) = (exchange.alightings.len() as u32, exchange.boardings.len() as u32);
        (Departure { time, alighted, boarded, load, left_behind }, exchange)
    }

    pub fn close(&mut self, tally: &mut Tally) {
        let aboard = self.cabin.iter().flat_map(|cabin| &cabin.aboard);
        self.exchange.boardings.extend(aboard.filter_map(|(_, boarded)| *boarded));
        if !self.is_unused() {
            let (departure, exchange) = self.take_counts(self.next_change().max(self.last_alighting), 0);
            tally.add_departure(self.plan.facility, departure, Some(exchange));
        }
    }
}
