//! The runs that an ensemble has made.

use super::cases::{Case, Job};
use super::journal::{Journal, Record};

/// The share of runs that an egress study reports a time for (RiMEA; IMO circular 1533).
pub const SIGNIFICANT: f64 = 0.95;

/// All that has been run.
pub struct Sample<'a> {
    pub cases: &'a [Case],
    /// Each case has this many runs.
    pub runs: usize,
    pub jobs: Vec<Job>,
    pub journal: &'a Journal,
}

impl Sample<'_> {
    /// A case's runs for one part of each draw, in order of seed.
    pub fn records(&self, case: usize, part: usize) -> impl Iterator<Item = &Record> {
        self.jobs.iter().filter(move |job| (job.case, job.part) == (case, part)).map(|job| self.journal.of(job))
    }
}
