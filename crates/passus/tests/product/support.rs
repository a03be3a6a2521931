use std::ffi::OsStr;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use passus::{Run, Scenario, Summary};
use passus_trajectory::{ParquetReader, Row};
use serde_json::Value;

use crate::audit::audit;

pub fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

pub fn open(path: &Path, settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::open(path).unwrap();
    for (path, value) in settings {
        scenario.set(path, value);
    }
    scenario
}

pub fn from_json(scenario: &Value) -> Scenario {
    Scenario::parse(&format!("{scenario:#}"))
}

fn on_one_thread(scenario: &Scenario) -> Run<'_> {
    Run::new(scenario).threads(NonZero::<usize>::MIN).report(false)
}

pub fn simulate(scenario: &Scenario) -> Summary {
    on_one_thread(scenario).execute().unwrap_or_else(|error| panic!("{error}"))
}

/// Runs a scenario, and holds its trajectories against everything that must always be true.
pub fn audited(scenario: &Scenario) -> (Summary, Vec<Row>) {
    let folder = tempfile::tempdir().unwrap();
    let summary = on_one_thread(scenario).out(folder.path()).execute().unwrap_or_else(|error| panic!("{error}"));
    let rows = rows_of(folder.path());
    audit(folder.path(), &summary, &rows);
    (summary, rows)
}

pub fn rows_of(folder: &Path) -> Vec<Row> {
    let mut reader = ParquetReader::new(std::fs::File::open(folder.join("trajectories.parquet")).unwrap()).unwrap();
    let (mut rows, mut batch) = (Vec::new(), Vec::new());
    while reader.read(&mut batch).unwrap() {
        rows.append(&mut batch);
    }
    rows
}

/// The command, to be run in `folder`.
pub fn command(folder: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_passus"));
    command.current_dir(folder).args(arguments);
    command
}

pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self {
            code: status.code(),
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8(stderr).unwrap(),
        }
    }
}

impl Finished {
    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn passus(folder: &Path, arguments: &[&str]) -> Finished {
    command(folder, arguments).output().unwrap().into()
}
