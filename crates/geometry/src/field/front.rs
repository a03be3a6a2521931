//! The front of fast marching: a queue that gives out its entries in exact order, and mostly without a heap.
//!
//! Entries are filed in buckets of a fraction of a cell, and a bucket is sorted when its time has come (Brown 1988).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BUCKETS_PER_CELL: f64 = 16.0;
/// They span more than the slowest cell of a static field.
const BUCKETS: usize = 256;

pub(super) struct Front {
    buckets_per_metre: f32,
    /// A ring of the buckets after the open one, and how many entries they hold.
    buckets: [Vec<u64>; BUCKETS],
    filed: usize,
    /// The open bucket's number, and its entries with the next one last.
    number: u64,
    open: Vec<u64>,
    /// Entries for which the ring has no bucket.
    others: BinaryHeap<Reverse<u64>>,
}

impl Front {
    pub fn new(cell_size: f64) -> Self {
        Self {
            buckets_per_metre: (BUCKETS_PER_CELL / cell_size) as f32,
            buckets: [const { Vec::new() }; BUCKETS],
            filed: 0,
            number: 0,
            open: Vec::new(),
            others: BinaryHeap::new(),
        }
    }

    #[inline(always)]
    fn bucket_of(&self, time: f32) -> u64 {
        u64::from((time * self.buckets_per_metre) as u32)
    }

    /// `time` must not be negative.
    #[inline(always)]
    pub fn push(&mut self, time: f32, node: usize) {
        let (entry, bucket) = (u64::from(time.to_bits()) << 32 | node as u64, self.bucket_of(time));
        if bucket.wrapping_sub(self.number + 1) < BUCKETS as u64 {
            self.buckets[bucket as usize % BUCKETS].push(entry);
            self.filed += 1;
        } else {
            self.others.push(Reverse(entry));
        }
    }

    /// The node with the least time, and among equals the lowest. Entries that are not `is_current` may be passed over.
    #[inline(always)]
    pub fn pop(&mut self, is_current: impl Fn(f32, usize) -> bool) -> Option<usize> {
        while self.open.is_empty() && self.filed > 0 {
            self.open_next(&is_current);
        }
        let entry = match (self.open.last(), self.others.peek()) {
            (Some(own), Some(Reverse(other))) if other < own => self.others.pop()?.0,
            (Some(_), _) => self.open.pop()?,
            (None, _) => {
                let Reverse(entry) = self.others.pop()?;
                self.number = self.bucket_of(time_of(entry));
                entry
            }
        };
        Some(entry as u32 as usize)
    }

    fn open_next(&mut self, is_current: &impl Fn(f32, usize) -> bool) {
        self.number += 1;
        std::mem::swap(&mut self.open, &mut self.buckets[self.number as usize % BUCKETS]);
        self.filed -= self.open.len();
        // Counting spares the branch of `retain`, which cannot be predicted.
        let mut kept = 0;
        for index in 0..self.open.len() {
            let entry = self.open[index];
            self.open[kept] = entry;
            kept += usize::from(is_current(time_of(entry), entry as u32 as usize));
        }
        self.open.truncate(kept);
        self.open.sort_unstable_by(|a, b| b.cmp(a));
    }
}

#[inline(always)]
fn time_of(entry: u64) -> f32 {
    f32::from_bits((entry >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_come_out_as_from_a_heap() {
        let (mut front, mut heap) = (Front::new(0.1), BinaryHeap::new());
        let mut now = 0.0;
        for node in 0..30_000_usize {
            // Some lie in the past, in the open bucket, or far beyond the ring.
            let ahead = [0.1, 0.0, 0.07, 0.003, -0.05, 1.3, 0.141, 40.0][node * 7919 % 8] * (node % 13) as f32 / 12.0;
            let time = (now + ahead).abs();
            front.push(time, node);
            heap.push(Reverse((time.to_bits(), node)));
            for _ in 0..if node % 5000 == 4999 { heap.len() } else { node % 2 } {
                let Reverse((bits, expected)) = heap.pop().unwrap();
                assert_eq!(front.pop(|_, _| true), Some(expected));
                now = f32::from_bits(bits);
            }
        }
        assert_eq!(front.pop(|_, _| true), None);
    }
}
