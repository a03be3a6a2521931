//! The rounds that have been played, kept beside the folder until that is whole, and then in it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use passus_files::{Error, StagedFile, VERSION, folder};
use passus_run::Prepared;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::route_learning::Search;

/// A kill loses no more than the rounds of this time.
const SAVING_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Stored {
    passus: String,
    scenario: Value,
    slice: f64,
    /// Each task has its search, under the task's name.
    searches: BTreeMap<String, Search>,
}

pub struct Learning {
    stored: Stored,
    file: Option<PathBuf>,
    saved: Instant,
    /// The tasks whose stored rounds have been checked against their scenario.
    checked: Vec<String>,
}

impl Learning {
    /// Takes up what was learnt for a folder, if that was on the same scenario.
    pub fn resume(
        out: Option<&Path>,
        prepared: &Prepared,
        slice: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let fresh =
            Stored { passus: VERSION.into(), scenario: json!(prepared.complete), slice, searches: BTreeMap::new() };
        // The code of a model from outside may change, so its rounds are neither taken up nor kept for later.
        let out = out.filter(|_| !prepared.model.has_plugins());
        let file = out.map(|out| out.with_added_extension("unfinished.json"));
        let read = |path: &Path| serde_json::from_slice::<Stored>(&std::fs::read(path).ok()?).ok();
        let is_same = |stored: &Stored| {
            (&stored.passus, &stored.scenario, stored.slice) == (&fresh.passus, &fresh.scenario, slice)
        };
        let mut unfinished = None;
        if let Some(path) = file.as_deref().filter(|path| path.exists()) {
            let foreign = || {
                Error::input(
                    format!("{} is not an assignment that passus can resume", path.display()),
                    "move it away, or choose another folder with --out",
                )
            };
            unfinished = Some(read(path).ok_or_else(foreign)?).filter(is_same);
            if unfinished.is_none() {
                warnings.push(
                    "an unfinished assignment for this folder had another scenario or slice, so this one began afresh"
                        .into(),
                );
            }
        }
        let earlier = unfinished.or_else(|| read(&out?.join(folder::LEARNING)).filter(is_same));
        Ok(Self { stored: earlier.unwrap_or(fresh), file, saved: Instant::now(), checked: Vec::new() })
    }

    pub fn has(&self, task: &str) -> bool {
        self.stored.searches.get(task).is_some_and(|search| !search.rounds.is_empty())
    }

    pub fn search(&mut self, task: &str, prepared: &Prepared, new: impl FnOnce() -> Search) -> &mut Search {
        if !self.checked.iter().any(|own| own == task) {
            self.checked.push(task.into());
            self.stored.searches.retain(|own, search| own != task || search.fits(prepared));
        }
        self.stored.searches.entry(task.into()).or_insert_with(new)
    }

    pub fn text(&self) -> String {
        serde_json::to_string(&self.stored).expect("plain data")
    }

    pub fn save_now_and_then(&mut self) -> Result<(), Error> {
        if self.saved.elapsed() >= SAVING_INTERVAL { self.save() } else { Ok(()) }
    }

    pub fn save(&mut self) -> Result<(), Error> {
        if let Some(path) = &self.file {
            let staged = StagedFile::holding(path, self.text().as_bytes())?;
            staged.commit()?;
        }
        self.saved = Instant::now();
        Ok(())
    }

    /// Once the folder holds it. If it stays, it only says the same.
    pub fn discard(self) {
        let _ = self.file.map(std::fs::remove_file);
    }
}
