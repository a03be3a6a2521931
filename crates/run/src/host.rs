//! What a program lends to passus: code of its own, and somebody else's workers.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::channel;

use passus_files::{Error, VERSION};
use passus_models::Plugin;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// What a program lends to passus: code of its own, and other machines.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub plugins: passus_models::Plugins,
    pub workers: Option<Pool>,
}

impl Host {
    pub fn new(plugins: impl IntoIterator<Item = Plugin>, workers: Option<Box<dyn Workers>>) -> Self {
        let plugins = passus_models::Plugins(plugins.into_iter().map(Into::into).collect());
        Self { plugins, workers: workers.map(Pool::new) }
    }
}

/// Takes a task's answer, or why there is none. It is called once.
pub type Done = Box<dyn FnOnce(Result<String, String>) + Send + Sync>;

/// Somebody else's scheduler.
pub trait Workers: Send + Sync {
    /// Has `work` called on the task somewhere, and does not wait for that.
    fn submit(&self, task: String, done: Done);

    /// Gives up the tasks that have no answer yet. Their `done` may or may not be called.
    fn cancel(&self);
}

/// Something that a worker can do.
pub trait Task: Serialize {
    /// The tag under which it is sent, and by which the worker knows it.
    const KIND: &str;
}

#[derive(Clone)]
pub struct Pool(Arc<dyn Workers>);

impl std::fmt::Debug for Pool {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Pool")
    }
}

impl std::panic::UnwindSafe for Pool {}

impl std::panic::RefUnwindSafe for Pool {}

impl Pool {
    pub(crate) fn new(workers: Box<dyn Workers>) -> Self {
        Self(workers.into())
    }

    pub fn submit<T: DeserializeOwned, K: Task>(
        &self,
        task: &K,
        done: impl FnOnce(Result<T, Error>) + Send + Sync + 'static,
    ) {
        let read = |answer: String| serde_json::from_str(&answer).map_err(|error| error.to_string());
        let failed = |cause| Error::Module(format!("a worker failed: {cause}"));
        let text = serde_json::to_string(&(VERSION, BTreeMap::from([(K::KIND, task)]))).expect("plain data");
        self.0.submit(text, Box::new(move |answer| done(answer.and_then(read).map_err(failed))));
    }

    pub fn cancel(&self) {
        self.0.cancel();
    }

    /// Submits a task, and waits for its answer.
    pub fn ask<T: DeserializeOwned + Send + 'static>(&self, task: &impl Task) -> Result<T, Error> {
        let (sender, receiver) = channel();
        self.submit(task, move |answer| _ = sender.send(answer));
        receiver.recv().unwrap_or_else(|_| Err(Error::Module("a task was cancelled".into())))
    }
}
