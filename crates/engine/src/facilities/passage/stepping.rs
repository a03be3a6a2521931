//! Where a rider can step next, and how long that takes among the others.

use passus_scenario::Pace;

use super::pace::{Curve, effective_width};
use super::riders::{Passage, Rider, Spot};
use crate::facilities::handle::Handle;
use crate::speed;
use crate::world::{Aim, counters_of};

/// How far aside a step may lead, in order of choice, and the seconds that each metre of that counts for.
const ASIDE: [f64; 7] = [0.0, -0.1, 0.1, -0.2, 0.2, -0.35, 0.35];
const SWERVING: f64 = 0.3;
/// Density is counted over this length of a flight, and at most this width.
const WINDOW: [f64; 2] = [2.0, 2.4];
/// Oncoming people within this many metres make somebody keep right, by this much a step.
const ONCOMING: f64 = 3.0;
const KEEPING_RIGHT: f64 = 0.2;

impl Passage {
    fn is_carried(&self, handle: &Handle) -> bool {
        matches!(self.plan.pace, Pace::Belt(_)) && !handle.is_halted(self.plan.facility)
    }

    /// Gives a rider's speed on the plan, among the others in the passage.
    pub(super) fn speed(&self, handle: &Handle, rider: &Rider) -> f64 {
        let is_halted = handle.is_halted(self.plan.facility) || (rider.end == 1 && self.is_carried(handle));
        let free = speed::along(&self.plan, rider.end, is_halted, rider.speeds);
        let Some(curve) = Curve::of(&self.plan, rider.end, is_halted) else { return free };
        let (count, width) = (self.plan.stations.len() as i32, self.plan.width);
        let pitch = self.plan.length / f64::from(count);
        let (stations, across) = (((WINDOW[0] / pitch).round() as i32).min(count), WINDOW[1].min(width));
        let first = (rider.at.station - stations / 2).clamp(0, count - stations);
        let middle = rider.at.left.clamp((across - width) / 2.0, (width - across) / 2.0);
        let is_near = |other: &&Rider| {
            (first..first + stations).contains(&other.at.station) && (other.at.left - middle).abs() <= across / 2.0
        };
        match self.riders.iter().filter(is_near).count() {
            0 | 1 => free,
            // Seen from one of its people, a crowd is denser than it is. Counting oneself as half makes up for that.
            people => {
                free * curve.share_at(
                    (people as f64 - 0.5)
                        / (f64::from(stations) * pitch * across * effective_width(&self.plan) / width),
                )
            }
        }
    }

    /// How far to the passage's left somebody wants to move, to let oncoming people pass.
    pub(super) fn keeping_right(&self, rider: &Rider) -> f64 {
        let is_oncoming = |other: &Rider| {
            let is_ahead = (other.at.station - rider.at.station) * (rider.ahead() - rider.at.station) >= 0;
            other.end != rider.end && !other.is_out && is_ahead && other.at.point.distance(rider.at.point) < ONCOMING
        };
        let right = if rider.end == 0 { -KEEPING_RIGHT } else { KEEPING_RIGHT };
        if self.riders.iter().any(is_oncoming) { right } else { 0.0 }
    }

    /// Finds a step to the next station, and when its foot comes down.
    pub(super) fn step_on(&self, handle: &Handle, rider: &Rider, time: f64) -> Option<(Spot, f64)> {
        let may_swerve = self.plan.pace != Pace::SingleFile && !self.is_carried(handle);
        let (wish, speed) =
            (rider.at.left + if may_swerve { self.keeping_right(rider) } else { 0.0 }, self.speed(handle, rider));
        let [from, to] = [rider.at.station, rider.ahead()].map(|station| self.plan.stations[station as usize].centre);
        let step = |aside: &f64| {
            let spot = self.spot(rider.ahead(), rider.at.left + aside, rider.radius);
            let least =
                if may_swerve { spot.point.distance(rider.at.point) / rider.speeds.level.max(speed) } else { 0.0 };
            let lands = time + least.max(from.distance(to) / speed);
            Some((spot, lands.max(self.free_from(handle, spot, rider.radius, &[rider.slot])?)))
        };
        let cost = |(spot, lands): &(Spot, f64)| lands + SWERVING * (spot.left - wish).abs();
        ASIDE[..if may_swerve { ASIDE.len() } else { 1 }]
            .iter()
            .filter_map(step)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// Finds a step along the own station: out of the way of oncoming people, or towards the open part of the entrance.
    pub(super) fn step_aside(&self, handle: &Handle, rider: &Rider, time: f64) -> Option<(Spot, f64)> {
        let by = match self.end_at(rider.ahead()) {
            Some(end) => {
                let doorstep = self.floor_spot(end, handle.doorstep(rider.source, self.plan.entrances[end])?);
                let (entrance, straight) = (&self.entrances[end], rider.at.point - self.entrances[end].inward * 0.6);
                let is_walled = !handle.leads_through(rider.source, entrance, straight, rider.at.point)
                    || !handle.has_footing(rider.source, entrance.floor, straight, rider.radius);
                if is_walled { (doorstep.left - rider.at.left).clamp(-KEEPING_RIGHT, KEEPING_RIGHT) } else { 0.0 }
            }
            None => self.keeping_right(rider),
        };
        let spot = self.spot(rider.at.station, rider.at.left + by, rider.radius);
        let free = self.free_from(handle, spot, rider.radius, &[rider.slot])?;
        let way = spot.point.distance(rider.at.point);
        (self.plan.pace != Pace::SingleFile && way > 0.02)
            .then_some((spot, free.max(time + (way / rider.speeds.level).max(0.3))))
    }

    /// Finds a step onto the floor at an end. Whoever finds that blocked for good turns round if they may.
    pub(super) fn step_off(&mut self, handle: &mut Handle, index: usize, end: usize, time: f64) -> Option<(Spot, f64)> {
        let rider = self.riders[index];
        let (entrance, facility) = (&self.entrances[end], self.plan.facility);
        let Some(doorstep) = handle.doorstep(rider.source, self.plan.entrances[end]) else {
            let may_turn = !self.plan.one_way || handle.is_halted(facility);
            let can_turn = may_turn && handle.doorstep(rider.source, self.plan.entrances[1 - end]).is_some();
            for other in self.riders.iter().filter(|other| other.end == rider.end && !other.is_out) {
                handle.set_shut_in(other.slot, !can_turn);
            }
            self.riders[index].end = if can_turn { end } else { rider.end };
            return None;
        };
        let mut counters = counters_of(&handle.world.layout, facility)
            .filter(|_| handle.occupant(rider.slot).is_bound_for(facility))
            .peekable();
        let counter = match counters.peek() {
            None => None,
            Some(_) => {
                let local = doorstep - handle.world.layout.floors[entrance.floor].origin;
                let goal = |counter: usize| {
                    &handle.world.goals[handle.occupant(rider.slot).goal_for(&Aim::Targets(vec![counter]))]
                };
                let there = |counter: usize| time + (goal(counter).field.at(local) + 1.0) / rider.speeds.level;
                let (free, busy): (Vec<_>, Vec<_>) =
                    counters.partition(|&counter| handle.queue_at(counter).has_room_at(there(counter)));
                let nearest = free.into_iter().min_by(|&a, &b| there(a).total_cmp(&there(b)));
                if nearest.is_none() && busy.iter().any(|&counter| handle.queue_at(counter).is_in_use(time)) {
                    handle.credit(rider.slot, time);
                }
                if nearest.is_none() {
                    self.riders[index].blocked_since = None;
                }
                Some(nearest?)
            }
        };
        let blocked_for = time - rider.blocked_since.unwrap_or(time);
        let leaver = handle.leaver(rider.slot, rider.at.point, blocked_for);
        let point = handle
            .spot_before(entrance, &leaver, |point| self.clear_from(point, rider.radius, &[rider.slot]) == Some(0.0))?;
        self.riders[index].counter = counter.inspect(|&counter| handle.reserve(counter));
        // The step's first part is still in the passage.
        let inside = (rider.at.point - entrance.centre).dot(entrance.inward);
        let seconds =
            inside / self.speed(handle, &rider) + (point.distance(rider.at.point) - inside) / rider.speeds.level;
        Some((self.floor_spot(end, point), time + seconds))
    }
}
