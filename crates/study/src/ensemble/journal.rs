//! The runs that are done, a line each: beside the folder until that is whole, and then in it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use passus_files::{Error, folder};
use serde::{Deserialize, Serialize};

use super::cases::Job;
use super::jams::Stretch;

const HEADING: &str = "{\"passus\":\"ensemble\",\"format\":1}\n";
pub const FAILED: &str = "failed";

/// What is kept of one run.
#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    pub key: String,
    /// As in its summary, or `failed`.
    pub status: String,
    pub error: Option<String>,
    /// Its warnings beyond those of the scenario.
    pub doubts: Vec<String>,
    pub figures: BTreeMap<String, Option<f64>>,
    /// The times by which each fiftieth of the people had arrived, from the first person on and as far as they did.
    pub curve: Vec<f64>,
    /// The cells that jammed, if the run was mapped.
    pub jams: Option<Vec<Stretch>>,
}

impl Record {
    pub const CURVE_STEPS: usize = 50;

    pub fn figure(&self, path: &str) -> Option<f64> {
        *self.figures.get(path)?
    }

    fn line(&self) -> String {
        serde_json::to_string(self).expect("plain data") + "\n"
    }
}

#[derive(Default)]
pub struct Journal {
    records: BTreeMap<String, Record>,
    file: Option<(File, PathBuf)>,
    /// How many of the records are new.
    pub added: usize,
}

impl Journal {
    /// Takes up the runs that were made for a folder.
    pub fn open(out: Option<&Path>) -> Result<Self, Error> {
        let Some(out) = out else { return Ok(Self::default()) };
        let path = out.with_added_extension("unfinished.jsonl");
        let refuse =
            |why: &str| Err(Error::input(format!("{} {why}", path.display()), "choose another folder with --out"));
        let open = || {
            std::fs::create_dir_all(path.parent().unwrap_or(out))?;
            Ok::<_, std::io::Error>((File::options().create(true).append(true).open(&path)?, std::fs::read(&path)?))
        };
        let (mut file, unfinished) = open().map_err(Error::writing(&path))?;
        if !unfinished.starts_with(HEADING.as_bytes()) && !HEADING.as_bytes().starts_with(&unfinished) {
            return refuse("is not an ensemble that passus can resume");
        } else if matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return refuse("belongs to an ensemble that is still running");
        }
        // A kill may have torn the last line, which is then no record.
        let rest = HEADING.get(unfinished.len()..).unwrap_or(if unfinished.ends_with(b"\n") { "" } else { "\n" });
        file.write_all(rest.as_bytes()).map_err(Error::writing(&path))?;
        let texts = [std::fs::read(out.join(folder::JOURNAL)).unwrap_or_default(), unfinished];
        let lines = texts.iter().flat_map(|text| text.split(|&byte| byte == b'\n'));
        let records = lines
            .filter_map(|line| serde_json::from_slice::<Record>(line).ok())
            .map(|record| (record.key.clone(), record));
        Ok(Self { records: records.collect(), file: Some((file, path)), added: 0 })
    }

    pub fn has(&self, job: &Job) -> bool {
        if job.is_mapped { self.has_map_for(&job.key) } else { self.records.contains_key(&job.key) }
    }

    fn has_map_for(&self, key: &str) -> bool {
        self.records.get(key).is_some_and(|record| record.jams.is_some() || record.status == FAILED)
    }

    /// The job must be done.
    pub fn of(&self, job: &Job) -> &Record {
        &self.records[&job.key]
    }

    pub fn add(&mut self, record: Record) -> Result<(), Error> {
        if let Some((file, path)) = &mut self.file {
            file.write_all(record.line().as_bytes()).map_err(Error::writing(path))?;
        }
        self.added += 1;
        self.records.insert(record.key.clone(), record);
        Ok(())
    }

    /// All runs, also those of earlier requests, so that a quick look costs no long ensemble.
    pub fn text(&self) -> String {
        HEADING.to_owned() + &self.records.values().map(Record::line).collect::<String>()
    }

    /// Once the folder holds the runs. If the file stays, it only says the same.
    pub fn discard(self) {
        let _ = self.file.map(|(_, path)| std::fs::remove_file(path));
    }
}
