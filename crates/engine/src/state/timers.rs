//! What is due for somebody at a set time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timer {
    /// Their pre-movement or their stay at a target ends.
    Wake,
    /// The person with this id heeds the alarm, unless they have left by then.
    Alarm(u32),
}

/// Times are never negative, so their bits sort as they do.
#[derive(Default)]
pub(crate) struct Timers(BinaryHeap<Reverse<(u64, u32, Timer)>>);

impl Timers {
    pub fn set(&mut self, time: f64, slot: u32, timer: Timer) {
        self.0.push(Reverse((time.to_bits(), slot, timer)));
    }

    /// Takes out the earliest that is due by `until`, with its time and its slot.
    pub fn pop(&mut self, until: f64) -> Option<(f64, u32, Timer)> {
        self.0.peek().filter(|Reverse((bits, ..))| f64::from_bits(*bits) <= until)?;
        self.0.pop().map(|Reverse((bits, slot, timer))| (f64::from_bits(bits), slot, timer))
    }
}
