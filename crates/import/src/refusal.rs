//! The error of an import.

/// Why a file cannot be imported. The cause names the file and the place in it.
#[derive(Debug)]
pub struct Refusal {
    pub cause: String,
    pub remedy: String,
}

impl Refusal {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }
}
