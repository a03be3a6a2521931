//! What can go wrong, with the place and the remedy.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

/// Why passus could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault. Holds every problem found, warnings too.
    #[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n\n"))]
    Input(Vec<Problem>),
    /// The system refused, as when a disk is full. Earlier results are untouched.
    #[error("error: cannot write {}: {source}\n  help: check that the disk has room and that you may write there; earlier results are untouched", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder that was being written.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The system would not start the threads.
    #[error("error: cannot start threads: {0}\n  help: ask for fewer threads")]
    Threads(String),
    /// A model, a route rule, a module or a worker that is not a part of passus has failed.
    #[error("error: {0}\n  help: mend that, and run it again")]
    Module(String),
}

impl Error {
    /// Bad input that is not a place in a scenario.
    #[doc(hidden)]
    pub fn input(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Input(vec![new_problem(cause, remedy)])
    }

    #[doc(hidden)]
    pub fn writing<E: Into<passus_trajectory::Error>>(path: &Path) -> impl Fn(E) -> Self {
        move |error| {
            let source = match error.into() {
                passus_trajectory::Error::Io(source) => source,
                other => std::io::Error::other(other),
            };
            Self::Output { path: path.into(), source }
        }
    }
}

/// One thing that is wrong with the input, or doubtful about it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// Whether the scenario can run all the same.
    pub is_warning: bool,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
    /// The scenario's or the trajectories' file, as it was named.
    pub file: Option<String>,
    /// Counted from 1. None for a value that was set from outside the file.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// The value concerned, as `Scenario::set` names it.
    pub path: Option<String>,
    /// The text at that place, or the setting.
    #[serde(skip)]
    #[doc(hidden)]
    pub excerpt: Option<String>,
}

/// An error without a place. Other crates begin with this, as they cannot write the struct out.
pub fn new_problem(cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
    Problem { cause: cause.into(), remedy: remedy.into(), ..Problem::default() }
}

impl Problem {
    /// As a result's list of warnings holds it.
    #[doc(hidden)]
    pub fn in_brief(&self) -> String {
        format!("{}; {}", self.cause, self.remedy)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let (Some(file), Some(line), Some(column)) = (&self.file, self.line, self.column) {
            write!(out, "{file}:{line}:{column}: ")?;
        }
        writeln!(out, "{}: {}", if self.is_warning { "warning" } else { "error" }, self.cause)?;
        match (self.line, &self.excerpt) {
            (Some(line), Some(excerpt)) => writeln!(out, "  line {line}: {excerpt}")?,
            (None, Some(setting)) => writeln!(out, "  set by: {setting}")?,
            (_, None) => {}
        }
        write!(out, "  help: {}", self.remedy)
    }
}
