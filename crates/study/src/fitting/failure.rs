//! How an error of a run reaches a search.

use std::sync::{Arc, OnceLock};

use passus_files::Error;

use crate::calibration::Fault;

/// The first fault of a model from outside, or of a worker. A search goes on past values that cannot be run, but not past this.
#[derive(Clone, Default)]
pub struct Failure(Arc<OnceLock<String>>);

impl Failure {
    /// Keeps the error if it is such a fault.
    pub fn note(&self, error: Error) -> Fault {
        if let Error::Module(cause) = &error {
            self.0.get_or_init(|| cause.clone());
        }
        fault_of(error)
    }

    pub fn check(&self) -> Result<(), Error> {
        self.0.get().map_or(Ok(()), |cause| Err(Error::Module(cause.clone())))
    }
}

/// The first error, with its place if that is in another file.
pub fn fault_of(error: Error) -> Fault {
    let problems = match &error {
        Error::Input(problems) => problems,
        Error::Module(cause) => return (cause.clone(), "mend that, and run it again".into()),
        _ => return (error.to_string(), "try again".into()),
    };
    let problem = problems.iter().find(|problem| !problem.is_warning).unwrap_or(&problems[0]);
    let place =
        problem.file.as_ref().zip(problem.line).map_or(String::new(), |(file, line)| format!(" ({file}, line {line})"));
    (format!("{}{place}", problem.cause), problem.remedy.clone())
}
