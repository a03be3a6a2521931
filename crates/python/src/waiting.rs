//! Long work on a thread of its own, while Python's thread is free to hear Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use passus::Error;
use pyo3::prelude::*;

use crate::host::{Host, Link};

pub const GLANCE: Duration = Duration::from_millis(50);
/// How long Ctrl-C waits for work that has nothing to save yet.
const GRACE: Duration = Duration::from_millis(500);

/// The work's side.
pub struct Watch {
    link: Arc<Link>,
    has_begun: AtomicBool,
    latest: Mutex<Option<(f64, String)>>,
}

impl Watch {
    /// `share` is from 0 to 1.
    pub fn note(&self, share: f64, message: impl FnOnce() -> String) -> ControlFlow<()> {
        self.has_begun.store(true, Ordering::Relaxed);
        let _ = self.latest.lock().map(|mut latest| _ = latest.get_or_insert_with(|| (share, message())));
        if self.link.is_stopping.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The first Ctrl-C lets the work save what it has, and a second leaves it to itself. `progress` gets a share and a message.
pub fn wait_for<T: Send + 'static>(
    py: Python,
    host: &Host,
    progress: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Watch) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let watch = Arc::new(Watch { link: host.link.clone(), has_begun: false.into(), latest: Mutex::new(None) });
    let ((sender, mut receiver), shared) = (channel(), watch.clone());
    // Readers of nested files expect the stack of a main thread.
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(move || drop(sender.send(work(&shared))))?;
    let mut interruption: Option<(PyErr, Instant)> = None;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(GLANCE)) {
            Ok(result) => {
                let outcome = host.outcome(result);
                return interruption.map_or(outcome, |(error, _)| Err(error));
            }
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("it sent nothing"))
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let latest = watch.latest.lock().ok().and_then(|mut latest| latest.take()).filter(|_| interruption.is_none());
        let shown = || progress.zip(latest).map_or(Ok(()), |(progress, latest)| progress.call1(latest).map(drop));
        let is_idle = |since: Instant| since.elapsed() > GRACE && !watch.has_begun.load(Ordering::Relaxed);
        interruption = match (py.check_signals().and_then(|()| shown()), interruption) {
            (Err(error), None) => Some((error, Instant::now())),
            (Ok(()), earlier) if !earlier.as_ref().is_some_and(|(_, since)| is_idle(*since)) => earlier,
            (again, earlier) => {
                host.link.is_abandoned.store(true, Ordering::Relaxed);
                return Err(again.err().or(earlier.map(|(error, _)| error)).expect("one of the two is an error"));
            }
        };
        host.link.is_stopping.fetch_or(interruption.is_some(), Ordering::Relaxed);
    }
}
