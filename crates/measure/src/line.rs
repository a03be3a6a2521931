//! Counting people at a line.

use passus_geometry::Segment;
use rustc_hash::FxHashSet;

use crate::{Leg, Site};

/// Counts each person's first crossing, in either direction. On a periodic floor, each lap's first.
pub struct LineCounter {
    site: Site,
    line: Segment,
    counted: FxHashSet<(u32, i32)>,
    times: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineFigures {
    pub crossings: u64,
    pub first: Option<f64>,
    pub last: Option<f64>,
    /// People a second, from the first crossing to the last.
    pub flow: Option<f64>,
    /// The same without the first and the last tenth of the people.
    pub flow_10_90: Option<f64>,
}

impl LineCounter {
    pub fn new(site: Site, line: Segment) -> Self {
        Self { site, line, counted: FxHashSet::default(), times: Vec::new() }
    }

    pub(crate) fn record(&mut self, leg: &Leg) {
        for (lap, path) in self.site.paths(leg, self.line.bounds()) {
            if let Some(share) = path.meets(&self.line)
                && self.counted.insert((leg.to.id, lap))
            {
                self.times.push(leg.from.time + share * (leg.to.time - leg.from.time));
            }
        }
    }

    pub fn figures(&self) -> LineFigures {
        let mut times = self.times.clone();
        times.sort_by(f64::total_cmp);
        let count = times.len();
        let flow = |from: usize, to: usize| {
            let span = times.get(to)? - times.get(from)?;
            (span > 0.0).then(|| (to - from) as f64 / span)
        };
        LineFigures {
            crossings: count as u64,
            first: times.first().copied(),
            last: times.last().copied(),
            flow: flow(0, count.saturating_sub(1)),
            flow_10_90: flow(count / 10, count * 9 / 10),
        }
    }
}
