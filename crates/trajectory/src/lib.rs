//! Internal to passus: the trajectory table and its file formats.

mod cadence;
mod draft;
mod formats;
mod frames;
mod gauge;
mod index;
mod order;
mod roles;
mod smoothing;
mod spline;
mod storeys;
mod table;
mod unit;

use std::cell::Cell;
use std::panic;
use std::sync::Once;

pub use cadence::Cadence;
pub use formats::crowdit_floor::CrowdItFloor;
pub use formats::parquet::{ParquetReader, ParquetWriter};
pub use formats::{Format, Heading, LAST_FILLED_FRAME, Writer};
pub use frames::{Clock, Frame, Frames, Reach, Sample};
pub use gauge::{Gauge, Stage};
pub use index::{Index, Track};
use passus_geometry::Point;
pub use roles::{Part, Role, Roles};
pub use spline::{Spline, smoothed};
pub use table::{Flaws, Hints, Rows, Table};
pub use unit::Unit;

/// In frames a second.
pub const RATES: std::ops::RangeInclusive<f64> = 0.001..=1000.0;

/// Where one person is at one time. They move in a straight line from one of their rows to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub id: u32,
    /// An index into the table's list of floor ids.
    pub floor: u32,
    pub time: f64,
    /// In the plan's own coordinates.
    pub position: Point,
}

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
    fn content(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Content { cause: cause.into(), remedy: remedy.into(), line: None }
    }

    /// The same error, placed at a line of `text`.
    fn at_line(self, number: usize, text: &str) -> Self {
        let Self::Content { cause, remedy, .. } = self else { return self };
        let excerpt = text.lines().nth(number - 1).unwrap_or_default().chars().take(160);
        let excerpt = excerpt.map(|character| if character.is_control() { ' ' } else { character }).collect();
        Self::Content { cause, remedy, line: Some((number, excerpt)) }
    }

    fn damaged() -> Self {
        Self::Format("it is damaged".into())
    }
}

/// The libraries for binary formats panic on some kinds of damage. The user is told of the damage, not of the panic.
fn guarded<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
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
