//! The signals that ask a command to stop. One that the parent ignores, as `nohup` does a hang-up, stays ignored.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::reply::Exit;

/// Calls `stop` at the first signal, and ends the process at a second. If a handler cannot be set, its signal kills,
/// which still leaves earlier results whole.
pub fn on_interruption(stop: impl Fn() + Send + Sync + 'static) {
    let is_stopping = AtomicBool::new(false);
    let handle = Arc::new(move |may_drop_results: bool| {
        if !is_stopping.swap(true, Ordering::Relaxed) {
            stop();
        } else if may_drop_results {
            std::process::exit(Exit::Interrupted as i32);
        }
    });
    #[cfg(unix)]
    unix::on_termination(handle.clone());
    // This leaves an ignored SIGINT alone.
    let _ = ctrlc::try_set_handler(move || handle(true));
}

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::sync::Arc;

    use signal_hook::consts::{SIGHUP, SIGTERM};
    use signal_hook::iterator::Signals;

    pub fn on_termination(handle: Arc<impl Fn(bool) + Send + Sync + 'static>) {
        // Where the system does not tell, a hang-up is left as it is, so that `nohup` works there too.
        let wanted = [SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal).unwrap_or(signal == SIGHUP));
        if let Ok(mut signals) = Signals::new(wanted) {
            // A terminal that closes sends its hang-up more than once.
            std::thread::spawn(move || signals.forever().for_each(|signal| handle(signal != SIGHUP)));
        }
    }

    /// From the mask that Linux shows, as `sigaction` would take `unsafe` code.
    fn is_ignored(signal: c_int) -> Option<bool> {
        let status = std::fs::read("/proc/self/status").ok()?;
        let status = String::from_utf8_lossy(&status);
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
    }
}
