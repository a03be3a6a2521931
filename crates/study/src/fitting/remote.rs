//! Replaying recordings on somebody else's workers.

use std::sync::{Arc, Mutex, PoisonError};

use passus_files::Error;
use passus_run::{Host, Pool, Task};
use passus_scenario::Random;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::failure::Failure;
use super::format::Objective;
use super::variables::{Candidate, replay};
use crate::calibration::{Excerpt, Fault};

const MOST_KEPT: usize = 32;

/// What a worker has been sent, the latest last. A recording is large, and is replayed hundreds of times.
static KEPT: Mutex<Vec<(u64, Arc<Excerpt>)>> = Mutex::new(Vec::new());

/// An excerpt as text, with a number that stands for it.
pub struct PackedExcerpt {
    number: u64,
    text: String,
}

impl PackedExcerpt {
    pub fn of(excerpt: &Excerpt) -> Self {
        let text = excerpt.to_text();
        Self { number: Random::new(0, 0, &text).bits(), text }
    }
}

#[derive(Serialize, Deserialize)]
pub struct ReplayTask {
    excerpt: u64,
    /// The excerpt itself is only sent to a worker that turned out to lack it.
    text: Option<String>,
    model: Map<String, Value>,
    seed: u64,
    objectives: Vec<Objective>,
}

/// Misfits travel as their bits, as JSON has no infinity. None asks for the excerpt.
type Answer = Option<Result<Vec<u64>, Fault>>;

impl Task for ReplayTask {
    const KIND: &str = "Replay";
}

impl ReplayTask {
    pub fn work(self, host: &Host) -> Result<Answer, Error> {
        let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().iter().find(|(number, _)| *number == self.excerpt).map(|(_, excerpt)| excerpt.clone());
        let excerpt = known.or_else(|| {
            let (excerpt, mut kept) = (Arc::new(Excerpt::from_text(self.text.as_ref()?)?), kept());
            let surplus = (kept.len() + 1).saturating_sub(MOST_KEPT);
            kept.drain(..surplus);
            kept.push((self.excerpt, excerpt.clone()));
            Some(excerpt)
        });
        let Some(excerpt) = excerpt else { return Ok(None) };
        let model = Candidate { section: self.model, host: host.clone(), failure: Failure::default() };
        let misfits = replay(&excerpt, &model, self.seed, &self.objectives);
        model.failure.check()?;
        Ok(Some(misfits.map(|misfits| misfits.into_iter().map(f64::to_bits).collect())))
    }
}

pub fn ask(
    workers: &Pool,
    packed: &PackedExcerpt,
    model: &Candidate,
    seed: u64,
    objectives: &[Objective],
) -> Result<Vec<f64>, Fault> {
    for text in [None, Some(&packed.text)] {
        let (section, objectives) = (model.section.clone(), objectives.to_vec());
        let task = ReplayTask { excerpt: packed.number, text: text.cloned(), model: section, seed, objectives };
        if let Some(misfits) = workers.ask::<Answer>(&task).map_err(|error| model.failure.note(error))? {
            return Ok(misfits?.into_iter().map(f64::from_bits).collect());
        }
    }
    Err(("a worker cannot read the recording".into(), "install the same version on all machines".into()))
}
