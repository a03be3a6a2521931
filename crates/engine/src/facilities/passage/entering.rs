//! Stepping from a floor into a passage.

use passus_geometry::Point;
use passus_scenario::Pace;

use super::pace::{Curve, capacity, effective_width};
use super::riders::{Passage, Rider, Spot};
use crate::facilities::handle::Handle;
use crate::speed;

/// Somebody is taken over at most this many seconds before the end of the interval in which their turn comes.
const HORIZON: f64 = 0.5;
/// Nobody enters a flight with this many people per m², at which movement stops (Nelson and Mowrer 2002).
const FULL: f64 = 3.8;
/// The soonest that a foot comes down after an interval has begun.
const SOONEST: f64 = 1e-3;
/// Where the two directions take turns, one keeps its own for this many seconds after somebody has come from the other.
const LONGEST_TURN: f64 = 15.0;
/// Two who face each other at a door change places once the door has stood unused for this long.
const STANDOFF: f64 = 0.4;

impl Passage {
    /// Those who may enter at an end and are near enough.
    pub(super) fn ready(&self, handle: &Handle, end: usize) -> Vec<u32> {
        let is_halted = handle.is_halted(self.plan.facility);
        // An escalator that runs again must be clear of those who were walking it the other way.
        let is_oncoming = |rider: &Rider| matches!(self.plan.pace, Pace::Belt(_)) && !is_halted && rider.end == 1;
        let is_open = handle.is_open(self.plan.facility) || self.entrances[end].is_on_landing;
        let may_enter = is_open && !self.riders.iter().any(is_oncoming);
        if may_enter { handle.ready_at(self.plan.entrances[end]) } else { Vec::new() }
    }

    pub(super) fn let_in(&mut self, handle: &mut Handle) {
        let mut ready = [0, 1].map(|end| self.ready(handle, end));
        for (since, ready) in self.waiting_since.iter_mut().zip(&ready) {
            *since = (!ready.is_empty()).then(|| since.unwrap_or(handle.now));
        }
        while self.meter.free() <= handle.until + HORIZON && !self.is_full(handle) {
            let ends =
                [self.favoured, 1 - self.favoured].map(|end| Some(end).filter(|&end| self.has_turn(end, handle.now)));
            let entered = ends.into_iter().flatten().find_map(|end| {
                let position =
                    (0..ready[end].len()).find(|&position| self.try_to_enter(handle, ready[end][position], end))?;
                Some((end, position))
            });
            let Some((end, position)) = entered else { break };
            ready[end].remove(position);
            self.favoured = 1 - end;
            self.waiting_since[end] = None;
        }
        if self.plan.stations.is_empty() && self.meter.free() + STANDOFF <= handle.until {
            let pairs = ready[0].iter().flat_map(|&one| ready[1].iter().map(move |&other| (one, other)));
            let _ = pairs.into_iter().any(|(one, other)| self.swap_at_door(handle, [one, other]));
        }
        if self.meter.free() > handle.now {
            ready.iter().flatten().for_each(|&slot| handle.credit(slot, handle.now));
        }
    }

    /// In a lane, the two directions take turns.
    fn has_turn(&self, end: usize, now: f64) -> bool {
        let others_have_waited = self.waiting_since[1 - end].is_some_and(|since| now > since + LONGEST_TURN);
        self.plan.pace != Pace::SingleFile
            || self.plan.stations.is_empty()
            || self.riders.iter().all(|rider| rider.is_out || (rider.end == end && !others_have_waited))
    }

    fn is_full(&self, handle: &Handle) -> bool {
        let is_walked = Curve::of(&self.plan, 0, handle.is_halted(self.plan.facility)).is_some();
        is_walked && self.riders.len() as f64 >= FULL * self.plan.length * effective_width(&self.plan)
    }

    /// Somebody on the floor as a rider who has yet to take a step.
    pub(super) fn newcomer(&self, handle: &Handle, slot: u32, end: usize) -> Rider {
        let (person, point, latest_row) = handle.whereabouts(slot);
        let source = handle.occupant(slot).source_index();
        Rider {
            slot,
            source,
            radius: person.radius,
            speeds: handle.speeds_of(slot),
            end,
            at: self.floor_spot(end, point),
            to: None,
            turn: latest_row,
            blocked_since: None,
            due: 0.0,
            counter: None,
            is_out: false,
        }
    }

    /// When a newcomer could put their foot down at a point.
    pub(super) fn first_footfall(&self, handle: &Handle, rider: &Rider, point: Point) -> f64 {
        let walked = rider.turn + rider.at.point.distance(point) / rider.speeds.level;
        walked.max(self.meter.free()).max(handle.now + SOONEST)
    }

    fn try_to_enter(&mut self, handle: &mut Handle, slot: u32, end: usize) -> bool {
        let rider = self.newcomer(handle, slot, end);
        let (near, far) = (&self.entrances[end], &self.entrances[1 - end]);
        let leads_in = |point: Point| handle.leads_through(rider.source, near, rider.at.point, point);
        let found = if far.is_outside {
            handle.spot_in(near, slot).map(|point| (self.floor_spot(1 - end, point), 0.0))
        } else if self.plan.stations.is_empty() {
            let blocked_for = handle.now - self.meter.free().max(handle.occupant(slot).journey().due);
            let leaver = handle.leaver(slot, rider.at.point, blocked_for);
            handle.spot_before(far, &leaver, leads_in).map(|point| (self.floor_spot(1 - end, point), 0.0))
        } else {
            let spots = self.ways_in(handle, &rider).into_iter().filter(|spot| leads_in(spot.point));
            let free = spots.filter_map(|spot| Some((spot, self.free_from(handle, spot, rider.radius, &[slot])?)));
            free.min_by(|a, b| {
                a.1.max(self.meter.free()).max(handle.until).total_cmp(&b.1.max(self.meter.free()).max(handle.until))
            })
        };
        let Some((to, free)) = found.filter(|(_, free)| *free <= handle.until + HORIZON) else { return false };
        let lands = self.first_footfall(handle, &rider, to.point).max(free);
        self.take_in(handle, rider, to, lands);
        true
    }

    /// The places on the first station that a newcomer would step to, in order of choice.
    fn ways_in(&self, handle: &Handle, rider: &Rider) -> Vec<Spot> {
        let at = |left: f64| self.spot(rider.ahead(), left, rider.radius);
        let own = at(rider.at.left).left;
        let mut lefts: Vec<_> = match self.plan.pace {
            Pace::SingleFile => vec![0.0],
            Pace::Belt(_) if !handle.is_halted(self.plan.facility) => {
                let abreast = (self.plan.width / (2.0 * rider.radius + 0.05)).floor().max(1.0);
                (0..abreast as u32).map(|lane| self.plan.width * ((f64::from(lane) + 0.5) / abreast - 0.5)).collect()
            }
            _ => (-5..=5).map(|shift| own + 0.12 * f64::from(shift)).collect(),
        };
        let wish = own + self.keeping_right(rider);
        lefts.sort_by(|a, b| (a - wish).abs().total_cmp(&(b - wish).abs()));
        lefts.into_iter().map(at).collect()
    }

    pub(super) fn take_in(&mut self, handle: &mut Handle, mut rider: Rider, to: Spot, lands: f64) {
        let is_halted = handle.is_halted(self.plan.facility);
        let share = handle.open_share(&self.entrances[0]).min(handle.open_share(&self.entrances[1]));
        self.meter.pass(lands, 1.0 / (share * capacity(&self.plan, rider.end, is_halted, rider.speeds)));
        rider.due = lands + self.plan.length / speed::along(&self.plan, rider.end, is_halted, rider.speeds);
        handle.take_over(rider.slot, self.plan.entrances[rider.end], lands);
        handle.show(rider.slot, self.entrances[rider.end].floor, rider.at.point, false);
        self.riders.push(rider);
        self.begin_step(handle, self.riders.len() - 1, to, lands);
    }

    fn swap_at_door(&mut self, handle: &mut Handle, slots: [u32; 2]) -> bool {
        let [one, other] = [0, 1].map(|end| self.newcomer(handle, slots[end], end));
        let fits = self.fits(handle, &one, other.at, &slots) && self.fits(handle, &other, one.at, &slots);
        if fits {
            let lands = self.first_footfall(handle, &one, other.at.point).max(self.first_footfall(
                handle,
                &other,
                one.at.point,
            ));
            self.take_in(handle, one, other.at, lands);
            self.take_in(handle, other, one.at, lands);
        }
        fits
    }
}
