//! Internal to passus: the trajectory table and its file formats.
//!
//! In goes a file of any known format, or the rows of a run. Out comes a [`Table`] of [`Row`]s in metres and seconds,
//! which can be gone through as rows or as evenly timed [`Frames`], and written with a [`Writer`].
//!
//! - `formats` has a reader for each format, and the writers.
//! - `draft` makes a table of a file's raw values, with `unit`, `order`, `cadence` and `storeys` to settle its units,
//!   columns, timing and floors.
//! - `table` holds the rows, `index` what one pass over them tells, and `roles` people's groups and roles.
//! - `frames` samples a table at even times, and `smoothing` puts its tracks on the curves of `spline`.
//! - `gauge` reports progress, and `error` failure.

mod cadence;
mod draft;
mod error;
mod formats;
mod frames;
mod gauge;
mod index;
mod order;
mod roles;
mod row;
mod smoothing;
mod spline;
mod storeys;
mod table;
mod unit;

pub use cadence::{Cadence, RATES};
pub use error::Error;
pub use formats::crowdit_floor::CrowdItFloor;
pub use formats::parquet::{ParquetReader, ParquetWriter};
pub use formats::{Format, Heading, LAST_FILLED_FRAME, Writer};
pub use frames::{Clock, Frame, Frames, Reach, Sample};
pub use gauge::{Gauge, Stage};
pub use index::{Index, Track};
pub use roles::{Part, Role, Roles};
pub use row::Row;
pub use spline::{Spline, smoothed};
pub use table::{Flaws, Hints, Rows, Table};
pub use unit::Unit;
