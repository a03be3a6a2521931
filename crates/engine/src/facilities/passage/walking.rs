//! A rider's turn: their foot comes down, and they choose the next step.

use super::riders::{Passage, Rider, Spot};
use super::squeezing::STANDOFF;
use crate::facilities::handle::Handle;

/// Somebody who cannot step looks again after this many seconds.
const RETRY: f64 = 0.15;

impl Passage {
    pub(super) fn take_turn(&mut self, handle: &mut Handle, index: usize) {
        let time = self.riders[index].turn;
        if let Some(to) = self.riders[index].to.take() {
            self.land(handle, index, to);
        }
        let rider = self.riders[index];
        if rider.is_out {
            return;
        }
        let step = match self.end_at(rider.ahead()) {
            Some(end) => self.step_off(handle, index, end, time),
            None => self.step_on(handle, &rider, time),
        };
        let blocked_for = time - rider.blocked_since.unwrap_or(time);
        self.riders[index].blocked_since = step.is_none().then_some(time - blocked_for);
        if step.is_none() && blocked_for >= STANDOFF && self.squeeze(handle, index, time, blocked_for) {
            return;
        }
        match step.or_else(|| self.step_aside(handle, &rider, time).filter(|_| blocked_for >= RETRY)) {
            Some((to, lands)) => {
                handle.stand_until(rider.slot, time);
                self.begin_step(handle, index, to, lands);
            }
            None => self.schedule(index, time + RETRY),
        }
    }

    fn land(&mut self, handle: &mut Handle, index: usize, to: Spot) {
        let Rider { slot, at, turn: time, due, counter, .. } = self.riders[index];
        handle.step(slot, self.floor_of(to), to.point, time);
        if to.station != at.station {
            handle.credit(slot, time);
        }
        self.riders[index].at = to;
        let Some(end) = self.end_at(to.station) else { return };
        self.riders[index].is_out = true;
        if self.entrances[end].is_outside {
            return handle.carry_off(slot, self.plan.facility, time);
        }
        handle.put_down(slot, self.plan.entrances[end], (to.point - at.point).try_normalize(), time - due, counter);
    }
}
