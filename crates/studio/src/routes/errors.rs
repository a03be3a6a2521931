//! Errors as the page gets them.

use passus_files::{Error, new_problem};

use crate::messages::problems::Problem;

/// For an error about a file that the page named.
pub fn unusable(name: &str) -> impl Fn(std::io::Error) -> Error {
    move |error| Error::input(format!("cannot use {name}: {error}"), "the studio keeps to the files in its folder")
}

pub fn problems_of(error: Error) -> Vec<Problem> {
    Problem::list(match error {
        Error::Input(problems) => problems,
        other => vec![new_problem(other.to_string(), "")],
    })
}
