//! Why a trajectory file cannot be read or written.

use std::cell::Cell;
use std::panic;
use std::sync::Once;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is damaged.
    #[error("{0}")]
    Format(String),
    /// The file is whole, but cannot be used as it is.
    #[error("{cause}")]
    Content {
        cause: String,
        remedy: String,
        /// The line's number, counted from 1, and its text.
        line: Option<(usize, String)>,
    },
}

impl Error {
    pub(crate) fn content(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Content { cause: cause.into(), remedy: remedy.into(), line: None }
    }

    /// The same error, placed at a line of `text`.
    pub(crate) fn at_line(self, number: usize, text: &str) -> Self {
        let Self::Content { cause, remedy, .. } = self else { return self };
        let excerpt = text.lines().nth(number - 1).unwrap_or_default().chars().take(160);
        let excerpt = excerpt.map(|character| if character.is_control() { ' ' } else { character }).collect();
        Self::Content { cause, remedy, line: Some((number, excerpt)) }
    }

    pub(crate) fn damaged() -> Self {
        Self::Format("it is damaged".into())
    }
}

/// The libraries for binary formats panic on some kinds of damage. The user is told of the damage, not of the panic.
pub(crate) fn guarded<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |about| {
            if !IS_GUARDED.get() {
                report(about);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    outcome.unwrap_or_else(|_| Err(Error::damaged()))
}
