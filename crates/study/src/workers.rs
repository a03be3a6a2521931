//! Runs and replays as texts that another machine can work on, with no file in common.

use passus_files::{Error, VERSION};
use passus_run::Host;
use serde::Deserialize;

/// A task as a worker reads it. Each variant's name is the `KIND` of its [`Task`].
#[derive(Deserialize)]
enum Received {
    Run(crate::ensemble::RunTask),
    /// A scenario that is written out, for its figures.
    Figures(serde_json::Value),
    Replay(crate::fitting::ReplayTask),
}

// Nothing but texts is shared with the workers.

/// Does one task, on one thread.
pub fn work(task: &str, host: &Host) -> Result<String, Error> {
    let foreign = |theirs: &str| {
        let cause = format!("this worker has passus {VERSION}, and its task comes from {theirs}");
        Error::input(cause, "install the same version on all machines")
    };
    let (version, task): (String, serde_json::Value) = serde_json::from_str(task).map_err(|_| foreign("another"))?;
    let task = serde_json::from_value(task).ok().filter(|_| version == VERSION).ok_or_else(|| foreign(&version))?;
    let pool = passus_run::machine(Some(std::num::NonZero::<usize>::MIN))?.1;
    let answer = match task {
        Received::Run(task) => serde_json::to_string(&task.work(host, &pool)?),
        Received::Figures(scenario) => {
            let scenario = host.for_scenario(&passus_run::Scenario::parse(&scenario.to_string()));
            serde_json::to_string(&pool.install(|| crate::fitting::figures_of(&scenario))?)
        }
        Received::Replay(task) => serde_json::to_string(&pool.install(|| task.work(host))?),
    };
    Ok(answer.expect("plain data"))
}
