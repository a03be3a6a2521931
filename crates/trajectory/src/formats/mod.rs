//! The file formats, one module each. `opening` picks a file's reader, and `writer` picks its writer.

mod columns;
pub mod crowdit_floor;
mod delimited;
mod format;
mod hdf5;
mod heading;
mod limits;
mod numbers;
mod opening;
pub mod parquet;
mod pathfinder_json;
mod sqlite;
mod sumo;
#[cfg(test)]
mod tests;
mod text_writers;
mod writer;
mod xml;

pub use format::Format;
pub use heading::Heading;
pub use sqlite::LAST_FILLED_FRAME;
pub use writer::Writer;
