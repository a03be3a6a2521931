//! Opening a Parquet file, and what its footer says about it.

use std::fs::File;

use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use crate::Error;
use crate::error::guarded;

pub(super) const CREATOR: &str = "passus";
/// Keys of the file's metadata.
pub(super) const RATE: &str = "passus.fps";
pub(super) const WALKABLE: &str = "passus.walkable";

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

pub(super) fn entry(file: &SerializedFileReader<File>, key: &str) -> Option<String> {
    file.metadata().file_metadata().key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.clone()
}

pub(super) fn walkable_in(file: &SerializedFileReader<File>) -> Option<String> {
    entry(file, WALKABLE)
}

pub(super) fn is_ours(file: &SerializedFileReader<File>) -> bool {
    file.metadata().file_metadata().created_by() == Some(CREATOR)
}

pub(super) fn open(file: File) -> Result<SerializedFileReader<File>, Error> {
    let file = guarded(|| Ok(SerializedFileReader::new(file)?))?;
    let mut chunks = file.metadata().row_groups().iter().flat_map(|group| group.columns());
    if chunks.any(|chunk| {
        chunk.dictionary_page_offset().unwrap_or(0).min(chunk.data_page_offset()).min(chunk.compressed_size()) < 0
    }) {
        return Err(Error::damaged());
    }
    Ok(file)
}
