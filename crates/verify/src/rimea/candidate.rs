//! What is tested, and how a test runs it.

use std::path::Path;

use passus_run::Prepared;
use passus_scenario::Document;
use passus_trajectory::Row;
use rayon::prelude::*;
use serde_json::Value;

use crate::egress::Egress;
use crate::experiment::{Experiment, Outcome};
use crate::trial::Trial;

/// What came of a test, or why it could not be run.
pub type Tested<T = Outcome> = Result<T, String>;

pub type RimeaTest = Experiment<fn(&Candidate) -> Tested>;

/// What is tested: values by their paths, which override those of every scenario.
pub struct Candidate(pub Vec<(String, String)>);

impl Candidate {
    fn document(&self, scenario: &Value) -> Document {
        let mut document = Document::new(scenario.to_string(), Path::new(""));
        self.0.iter().for_each(|(path, value)| document.set(path, value));
        document
    }

    /// The scenario as it is run.
    pub fn shown(&self, scenario: &Value) -> Value {
        self.document(scenario).value(&mut Default::default()).unwrap_or_default()
    }

    /// A run that keeps only the rows that pass `sift`.
    pub fn sifted(&self, scenario: &Value, seed: u64, sift: impl FnMut(&Row) -> bool) -> Tested<Trial> {
        let mut document = self.document(scenario);
        document.set("seed", &seed.to_string());
        Ok(Trial::of(
            Prepared::of_document(&document).map_err(|problems| problems.first_error().unwrap_or_default().0)?,
            sift,
        ))
    }

    pub fn run(&self, scenario: &Value, seed: u64) -> Tested<Trial> {
        self.sifted(scenario, seed, |_| true)
    }

    /// What `read` finds in the runs with the seeds from 1 to `seeds`.
    pub fn each<T: Send>(&self, scenario: &Value, seeds: u64, read: impl Fn(Trial) -> T + Sync) -> Tested<Vec<T>> {
        (1..=seeds)
            .into_par_iter()
            .map(|seed| self.run(scenario, seed).map(&read))
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }

    pub fn egress(&self, scenario: &Value, seeds: u64) -> Tested<Egress> {
        self.each(scenario, seeds, |trial| trial.egress_time).map(Egress)
    }
}

/// Runs a test on several cases at once, and fails with the first that cannot be run.
pub fn all<C: Sync, T: Send>(cases: &[C], test: impl Fn(&C) -> Tested<T> + Sync + Send) -> Tested<Vec<T>> {
    cases.par_iter().with_max_len(1).map(test).collect::<Vec<_>>().into_iter().collect()
}
