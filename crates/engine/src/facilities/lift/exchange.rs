//! A lift with its door open.

use super::car::{Call, Headway, LONGEST_WAIT, Lift, Passenger, State};
use crate::facilities::handle::Handle;

/// How far inside the car people pass its door.
const INSIDE: f64 = 0.25;
/// The door is blocked if for this many seconds nobody has got out, or has come this many metres nearer to get in.
const PATIENCE: f64 = 4.0;
const HEADWAY: f64 = 0.1;

impl Lift {
    /// People get out, then in, and then the door closes.
    pub(super) fn exchange(&mut self, handle: &mut Handle, waiting: &[Vec<Call>], opened: f64, passed: f64) {
        let passed = self.let_out(handle, opened, passed);
        self.state = State::Open(opened, passed);
        if self.passengers.iter().any(|passenger| passenger.stop == self.stop && !passenger.is_alighting) {
            self.is_blocked[self.stop] |= handle.now > passed + PATIENCE;
            return;
        }
        let entrance = self.plan.entrances[self.stop];
        let (mut called, mut held) = (self.called(handle), waiting[self.stop].clone());
        if self.has_stalled(handle, &called, passed) {
            self.is_blocked[self.stop] = true;
            called.iter().for_each(|&(slot, ..)| handle.hold(slot, entrance));
            held.append(&mut called);
        }
        // People get in in the order in which they came, unless the crowd is too thick for that.
        let turn = |&(slot, ..): &Call| match self.is_blocked[self.stop] {
            true => handle.way_left(slot),
            false => handle.occupant(slot).journey().due,
        };
        held.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
        let is_free_to_turn = self.room() as usize == self.plan.places.len() && called.is_empty();
        if is_free_to_turn
            && !held.is_empty()
            && !held.iter().any(|&(_, to, _)| self.is_ahead(self.stop, to, self.is_rising))
        {
            self.is_rising = !self.is_rising;
        }
        let has_time = handle.now < passed + LONGEST_WAIT;
        for &own in held.iter().filter(|&&(_, to, _)| has_time && self.is_ahead(self.stop, to, self.is_rising)) {
            let Some(together) = self.riding_with(handle, own, &held, &called) else { continue };
            // Nobody is passed over for being wide, or a wheelchair would wait for ever.
            if together.iter().chain(&called).map(|(.., places)| places).sum::<u32>() > self.room() {
                break;
            }
            together.iter().for_each(|&(slot, ..)| handle.call(slot, entrance));
            called.extend(together);
        }
        let passed = self.let_in(handle, &mut called, opened, passed);
        self.state = State::Open(opened, passed);
        let closes = (passed + self.plan.dwell).max(handle.now);
        if (called.is_empty() || !has_time)
            && closes <= handle.until
            && self.passengers.iter().all(|own| own.steps.is_empty())
        {
            called.iter().for_each(|&(slot, ..)| handle.hold(slot, entrance));
            let left_behind = handle.waiting(entrance).len() as u32;
            self.close(handle, closes + self.plan.door_time, left_behind);
        }
    }

    /// Whether those who are called have stopped coming nearer.
    fn has_stalled(&mut self, handle: &Handle, called: &[Call], passed: f64) -> bool {
        let way: f64 = called.iter().map(|&(slot, ..)| handle.way_left(slot)).sum();
        let has_changed = called.len() != self.headway.people || way < self.headway.way - HEADWAY;
        // Once the crowd makes room, it needs time to do so.
        let patience = if self.is_blocked[self.stop] { 3.0 * PATIENCE } else { PATIENCE };
        let has_stalled = !called.is_empty() && !has_changed && handle.now > self.headway.time.max(passed) + patience;
        if has_changed || has_stalled {
            self.headway = Headway { people: called.len(), way, time: handle.now };
        }
        has_stalled
    }

    /// Lists somebody and those of their group who would get in with them. Gives None if one is yet to come, or they are called already.
    fn riding_with(&self, handle: &Handle, own: Call, held: &[Call], called: &[Call]) -> Option<Vec<Call>> {
        let is_called = |slot: u32| called.iter().any(|call| call.0 == slot);
        let goes_elsewhere = |other: u32| {
            let place = |slot: u32| handle.occupant(slot).task().place();
            handle.occupant(other).stage() == handle.occupant(own.0).stage() && place(other) != place(own.0)
        };
        let behind = handle
            .occupant(own.0)
            .companions()
            .filter(|&other| handle.occupant(other).stage() <= handle.occupant(own.0).stage());
        let awaited = behind.filter(|&other| !is_called(other) && !goes_elsewhere(other));
        let calls = awaited.map(|other| held.iter().copied().find(|call| call.0 == other));
        let together: Vec<_> = calls.chain([Some(own).filter(|_| !is_called(own.0))]).collect::<Option<_>>()?;
        let fits = together.iter().map(|(.., places)| *places as usize).sum::<usize>() <= self.plan.places.len();
        Some(if fits { together } else { vec![own] })
    }

    /// Returns when the last of them will be through.
    fn let_out(&mut self, handle: &mut Handle, opened: f64, mut passed: f64) -> f64 {
        let entrance = handle.world.layout.facilities.entrances[self.plan.entrances[self.stop]];
        while let Some(index) = self.passengers.iter().rposition(|own| own.stop == self.stop && !own.is_alighting) {
            let (slot, start) = (self.passengers[index].slot, self.meter.free().max(opened).max(handle.now));
            let ((person, point, _), source) = (handle.whereabouts(slot), handle.occupant(slot).source_index());
            if handle.doorstep(source, self.plan.entrances[self.stop]).is_none() {
                // An obstacle is in the way, so they ride on to the nearest stop that is clear.
                let clear = (0..self.plan.entrances.len())
                    .filter(|&stop| handle.doorstep(source, self.plan.entrances[stop]).is_some());
                let Some(stop) = clear.min_by_key(|stop| stop.abs_diff(self.stop)) else { break };
                self.passengers[index].stop = stop;
                continue;
            }
            let door = entrance.at(-INSIDE, 0.0);
            let leaver = handle.leaver(slot, door, handle.now - passed);
            let Some(spot) = handle.spot_before(&entrance, &leaver, |_| true).filter(|_| start <= handle.until) else {
                break;
            };
            let at_door = start + (point.distance(door) / person.speed).max(1e-3);
            passed = passed.max(at_door + door.distance(spot) / person.speed);
            handle.stand_until(slot, start);
            handle.show(slot, entrance.floor, spot, true);
            let passenger = &mut self.passengers[index];
            passenger.steps = [(at_door, door), (at_door + door.distance(spot) / person.speed, spot)].into();
            (passenger.on_floor, passenger.is_alighting) = (Some(spot), true);
            self.meter.pass(start, 1.0 / (handle.open_share(&entrance) * self.plan.flow));
            (self.departure.alighted, self.last_service) = (self.departure.alighted + 1, Some(start));
        }
        passed
    }

    fn let_in(&mut self, handle: &mut Handle, called: &mut Vec<Call>, opened: f64, mut passed: f64) -> f64 {
        let index = self.plan.entrances[self.stop];
        let entrance = handle.world.layout.facilities.entrances[index];
        for slot in handle.ready_at(index) {
            let ((person, point, latest_row), source) =
                (handle.whereabouts(slot), handle.occupant(slot).source_index());
            let (start, door) =
                (self.meter.free().max(opened).max(handle.now).max(latest_row), entrance.at(-INSIDE, 0.0));
            let place = (0..self.plan.places.len()).find(|&place| self.passengers.iter().all(|own| own.place != place));
            let (Some(position), Some(place)) = (called.iter().position(|own| own.0 == slot), place) else { continue };
            let is_clear = self.passengers.iter().all(|own| !own.is_alighting);
            if start > handle.until || !is_clear || !handle.leads_through(source, &entrance, point, door) {
                continue;
            }
            let (_, stop, places) = called.remove(position);
            let at_door = start + point.distance(door) / person.speed;
            let inside = at_door + (door.distance(self.plan.places[place]) / person.speed).max(1e-3);
            passed = passed.max(at_door);
            handle.take_over(slot, index, at_door);
            handle.add_to_column(slot, "lift_rides", 1.0);
            handle.stand_until(slot, start);
            handle.show(slot, entrance.floor, point, false);
            let steps = [(at_door, door), (inside, self.plan.places[place])].into();
            self.passengers.push(Passenger {
                slot,
                stop,
                place,
                places,
                steps,
                on_floor: Some(point),
                is_alighting: false,
            });
            self.meter.pass(start, 1.0 / (handle.open_share(&entrance) * self.plan.flow));
            (self.departure.boarded, self.last_service) = (self.departure.boarded + 1, Some(start));
        }
        passed
    }

    /// Gives out the footfalls of those who get in or out.
    pub(super) fn walk(&mut self, handle: &mut Handle) {
        let (index, floor) = (self.plan.entrances[self.stop], self.floor(handle));
        self.passengers.retain_mut(|passenger| {
            while let Some(&(time, point)) = passenger.steps.front().filter(|(time, _)| *time <= handle.until) {
                passenger.steps.pop_front();
                handle.step(passenger.slot, floor, point, time);
                passenger.on_floor = passenger.on_floor.filter(|_| passenger.is_alighting);
            }
            let is_out = passenger.is_alighting && passenger.steps.is_empty();
            if is_out {
                handle.put_down(passenger.slot, index, None, 0.0, None);
            }
            !is_out
        });
    }
}
