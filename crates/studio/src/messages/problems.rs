//! Problems, which any request may be answered with.

use serde::Serialize;

/// One thing that is wrong with the input, or doubtful about it.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    is_warning: bool,
    cause: String,
    remedy: String,
    file: Option<String>,
    /// Lines and columns are counted from 1.
    line: Option<usize>,
    column: Option<usize>,
    /// It names the value concerned, as in `sources.0.count`.
    path: Option<String>,
}

impl Problem {
    pub fn list(problems: Vec<passus_files::Problem>) -> Vec<Self> {
        let own = |passus_files::Problem { is_warning, cause, remedy, file, line, column, path, .. }| Self {
            is_warning,
            cause,
            remedy,
            file,
            line,
            column,
            path,
        };
        problems.into_iter().map(own).collect()
    }
}

/// This comes in place of any reply when the user's input is at fault.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Failed {
    pub failed: Vec<Problem>,
}
