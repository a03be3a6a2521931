//! Parquet, the format of a run.

mod annotations;
mod cells;
pub mod foreign;
mod pages;
mod reader;
mod seal;
mod times;
mod writer;

use std::fs::File;

use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use crate::{Error, guarded};
pub use reader::ParquetReader;
pub(super) use reader::stream;
pub use writer::ParquetWriter;

const CREATOR: &str = "passus";
/// Keys of the file's metadata.
const RATE: &str = "passus.fps";
const WALKABLE: &str = "passus.walkable";
const ROWS_PER_GROUP: usize = 1 << 17;
const ROWS_PER_BATCH: usize = 1 << 12;

impl From<ParquetError> for Error {
    fn from(error: ParquetError) -> Self {
        match error {
            ParquetError::External(cause) => match cause.downcast::<std::io::Error>() {
                Ok(io) => Self::Io(*io),
                Err(other) => Self::Format(other.to_string()),
            },
            other => Self::Format(other.to_string()),
        }
    }
}

#[derive(Default)]
struct Columns {
    id: Vec<i32>,
    t: Vec<f64>,
    x: Vec<f64>,
    y: Vec<f64>,
}

impl Columns {
    fn clear(&mut self) {
        self.id.clear();
        self.t.clear();
        self.x.clear();
        self.y.clear();
    }
}

fn entry(file: &SerializedFileReader<File>, key: &str) -> Option<String> {
    file.metadata().file_metadata().key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.clone()
}

fn walkable_in(file: &SerializedFileReader<File>) -> Option<String> {
    entry(file, WALKABLE)
}

fn is_ours(file: &SerializedFileReader<File>) -> bool {
    file.metadata().file_metadata().created_by() == Some(CREATOR)
}

fn open(file: File) -> Result<SerializedFileReader<File>, Error> {
    let file = guarded(|| Ok(SerializedFileReader::new(file)?))?;
    let mut chunks = file.metadata().row_groups().iter().flat_map(|group| group.columns());
    if chunks.any(|chunk| {
        chunk.dictionary_page_offset().unwrap_or(0).min(chunk.data_page_offset()).min(chunk.compressed_size()) < 0
    }) {
        return Err(Error::damaged());
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Row;
    use passus_geometry::Point;

    #[test]
    fn rows_come_back_exactly_across_row_groups() {
        let written: Vec<_> = (0..ROWS_PER_GROUP as u32 + 5000)
            .map(|k| Row {
                id: k % 77,
                floor: u32::from(k % 1000 > 700),
                time: f64::from(k) / 7.0,
                position: Point::new(691_000.0 + f64::from(k) / 3.0, -f64::from(k)),
            })
            .collect();
        let floor_ids = ["ground".to_owned(), "étage".to_owned()];
        let mut writer = ParquetWriter::new(tempfile::tempfile().unwrap(), &floor_ids, false).unwrap();
        writer.write(&written, None).unwrap();
        let mut reader = ParquetReader::new(writer.finish().unwrap()).unwrap();
        let (mut read, mut batch) = (Vec::new(), Vec::new());
        while reader.read(&mut batch).unwrap() {
            read.extend_from_slice(&batch);
        }
        assert!(read == written);
        assert_eq!(reader.floor_ids(), floor_ids);
    }
}
