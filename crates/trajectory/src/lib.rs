//! Internal to passus: the trajectory table and its file formats.

mod csv_file;
mod frames;
mod parquet_file;

pub use csv_file::CsvWriter;
pub use frames::Frames;
pub use parquet_file::{ParquetReader, ParquetWriter};
use passus_geometry::Point;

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
    #[error("{0}")]
    Format(String),
}

impl From<parquet::errors::ParquetError> for Error {
    fn from(error: parquet::errors::ParquetError) -> Self {
        match error {
            parquet::errors::ParquetError::External(cause) => match cause.downcast::<std::io::Error>() {
                Ok(io) => Self::Io(*io),
                Err(other) => Self::Format(other.to_string()),
            },
            other => Self::Format(other.to_string()),
        }
    }
}
