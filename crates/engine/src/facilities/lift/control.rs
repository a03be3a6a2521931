//! Collective control: a lift keeps its direction while anybody inside or ahead wants that.

use super::car::{Call, Lift, State};
use crate::facilities::handle::Handle;

impl Lift {
    /// Finds the next stop in one direction: the nearest that suits, or else the furthest from which anybody calls.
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

    pub(super) fn set_off(&mut self, handle: &mut Handle, waiting: &[Vec<Call>], time: f64) {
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
        self.passengers.iter().for_each(|passenger| handle.stand_until(passenger.slot, time));
        self.state = State::Moving(
            time + (self.plan.elevations[next] - self.plan.elevations[self.stop]).abs() / self.plan.speed,
        );
        (self.is_rising, self.stop) = (next > self.stop, next);
    }
}
