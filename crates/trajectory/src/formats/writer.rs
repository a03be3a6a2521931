//! One writer for all formats.

use std::fs::File;
use std::path::Path;

use super::format::Format;
use super::heading::Heading;
use super::parquet::ParquetWriter;
use super::sqlite::SqliteWriter;
use super::text_writers::TextWriter;
use crate::{Error, Row};

enum Output {
    Parquet(Box<ParquetWriter>),
    Sqlite(SqliteWriter),
    Text(Box<TextWriter>),
}

/// Writes rows that come in order of time.
pub struct Writer(Output);

impl Writer {
    /// `path` is an empty file. A format that needs frames needs a rate.
    pub fn new(path: &Path, format: Format, is_zipped: bool, heading: &Heading) -> Result<Self, Error> {
        Ok(Self(match format {
            Format::Parquet => Output::Parquet(Box::new(ParquetWriter::with_heading(File::create(path)?, heading)?)),
            Format::JuPedSim => Output::Sqlite(SqliteWriter::new(path, heading)?),
            _ => Output::Text(Box::new(TextWriter::new(File::create(path)?, format, is_zipped, heading)?)),
        }))
    }

    pub fn write(&mut self, rows: &[Row], roles: Option<&crate::Roles>) -> Result<(), Error> {
        match &mut self.0 {
            Output::Parquet(writer) => writer.write(rows, roles),
            Output::Sqlite(writer) => writer.write(rows),
            Output::Text(writer) => Ok(writer.write(rows, roles)?),
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        match self.0 {
            Output::Parquet(writer) => writer.finish().map(drop),
            Output::Sqlite(writer) => writer.finish(),
            Output::Text(writer) => Ok(writer.finish()?),
        }
    }
}
