//! Runs and replays as texts that another machine can work on, with no file in common.

use std::sync::Arc;
use std::sync::mpsc::channel;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::embedding::Host;
use crate::{Error, VERSION, ensemble, fitting};

/// Takes a task's answer, or why there is none. It is called once.
pub type Done = Box<dyn FnOnce(Result<String, String>) + Send + Sync>;

/// Somebody else's scheduler.
pub trait Workers: Send + Sync {
    /// Has [`work`] called on the task somewhere, and does not wait for that.
    fn submit(&self, task: String, done: Done);

    /// Gives up the tasks that have no answer yet. Their `done` may or may not be called.
    fn cancel(&self);
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    Run(ensemble::RunTask),
    /// A scenario that is written out, for its figures.
    Figures(serde_json::Value),
    Replay(fitting::ReplayTask),
}

#[derive(Clone)]
pub struct Pool(pub(crate) Arc<dyn Workers>);

impl std::fmt::Debug for Pool {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Pool")
    }
}

// Nothing but texts is shared with the workers.
impl std::panic::UnwindSafe for Pool {}
impl std::panic::RefUnwindSafe for Pool {}

impl Pool {
    pub(crate) fn new(workers: Box<dyn Workers>) -> Self {
        Self(workers.into())
    }

    pub(crate) fn submit<T: DeserializeOwned>(
        &self,
        task: &Task,
        done: impl FnOnce(Result<T, Error>) + Send + Sync + 'static,
    ) {
        let read = |answer: String| serde_json::from_str(&answer).map_err(|error| error.to_string());
        let failed = |cause| Error::Module(format!("a worker failed: {cause}"));
        let text = serde_json::to_string(&(VERSION, task)).expect("plain data");
        self.0.submit(text, Box::new(move |answer| done(answer.and_then(read).map_err(failed))));
    }

    /// Waits for the answer.
    pub(crate) fn ask<T: DeserializeOwned + Send + 'static>(&self, task: &Task) -> Result<T, Error> {
        let (sender, receiver) = channel();
        self.submit(task, move |answer| _ = sender.send(answer));
        receiver.recv().unwrap_or_else(|_| Err(Error::Module("a task was cancelled".into())))
    }
}

/// Does one task, on one thread.
pub fn work(task: &str, host: &Host) -> Result<String, Error> {
    let foreign = |theirs: &str| {
        let cause = format!("this worker has passus {VERSION}, and its task comes from {theirs}");
        Error::input(cause, "install the same version on all machines")
    };
    let (version, task): (String, serde_json::Value) = serde_json::from_str(task).map_err(|_| foreign("another"))?;
    let task = serde_json::from_value(task).ok().filter(|_| version == VERSION).ok_or_else(|| foreign(&version))?;
    let pool = crate::run::machine(Some(std::num::NonZero::<usize>::MIN))?.1;
    let answer = match task {
        Task::Run(task) => serde_json::to_string(&task.work(host, &pool)?),
        Task::Figures(scenario) => {
            let scenario = host.for_scenario(&crate::Scenario::parse(&scenario.to_string()));
            serde_json::to_string(&pool.install(|| fitting::figures_of(&scenario))?)
        }
        Task::Replay(task) => serde_json::to_string(&pool.install(|| task.work(host))?),
    };
    Ok(answer.expect("plain data"))
}
