//! The threads and the vector instructions that runs use. Neither changes a result.

use std::num::NonZero;

use passus_files::Error;
use passus_models::{Execution, Vectors};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::scenario::{Scenario, input_of};

const MOST_THREADS: usize = 256;
/// Names the vector instructions to use, for comparing them.
const VECTORS_VARIABLE: &str = "PASSUS_VECTORS";

/// Starts the threads for a model, and those for the set-up.
pub fn machine(threads: Option<NonZero<usize>>) -> Result<(Execution, ThreadPool), Error> {
    let pool = pool_of(threads)?;
    Ok((Execution::new(pool.current_num_threads(), vectors()?).map_err(no_threads)?, pool))
}

/// The threads of a study. With workers they mostly wait, so that many tasks are under way at once.
pub fn study_threads(scenario: &Scenario, threads: Option<NonZero<usize>>) -> Result<ThreadPool, Error> {
    vectors()?;
    pool_of(threads.or(input_of(scenario).host.workers.as_ref().and(NonZero::new(MOST_THREADS))))
}

fn pool_of(threads: Option<NonZero<usize>>) -> Result<ThreadPool, Error> {
    let threads = threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS)).build().map_err(no_threads)
}

fn no_threads(error: ThreadPoolBuildError) -> Error {
    Error::Threads(error.to_string())
}

fn vectors() -> Result<Vectors, Error> {
    let available = Vectors::available();
    let wanted = std::env::var(VECTORS_VARIABLE).unwrap_or_default();
    available
        .iter()
        .copied()
        .find(|vectors| wanted.is_empty() || vectors.name.eq_ignore_ascii_case(&wanted))
        .ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|vectors| vectors.name).collect();
            Error::input(
                format!("{VECTORS_VARIABLE} is {wanted:?}, which this processor does not have"),
                format!("unset it, or use {}", names.join(", ")),
            )
        })
}

/// Gives one thread, for a run that shares the cores with others.
pub fn one_thread() -> Execution {
    Execution::new(1, Vectors::available()[0]).expect("one thread is there already")
}
