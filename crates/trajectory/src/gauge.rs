//! How far a long job has come, for whoever watches from another thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A part of a job.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stage {
    pub task: &'static str,
    /// From 0 to 1.
    pub share: f64,
}

/// Clones show the same stage.
#[derive(Clone, Debug, Default)]
pub struct Gauge(Arc<Mutex<Stage>>);

impl Gauge {
    fn lock(&self) -> MutexGuard<'_, Stage> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn begin(&self, task: &'static str) {
        *self.lock() = Stage { task, share: 0.0 };
    }

    pub fn advance(&self, done: f64, total: f64) {
        self.lock().share = if done < total { (done / total).max(0.0) } else { 1.0 };
    }

    pub fn stage(&self) -> Stage {
        *self.lock()
    }
}
