//! The file formats: telling them apart, and the way to each one's reader and writer.

mod columns;
pub mod crowdit_floor;
mod delimited;
mod hdf5;
mod numbers;
pub mod parquet;
mod pathfinder_json;
mod sqlite;
mod sumo;
#[cfg(test)]
mod tests;
mod text_writers;
mod xml;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::draft::Draft;
use crate::{Error, Gauge, Hints, Row, Table};
use parquet::ParquetWriter;
pub use sqlite::LAST_FILLED_FRAME;
use sqlite::SqliteWriter;
use text_writers::TextWriter;

/// Text is read into memory whole.
const LARGEST_TEXT: u64 = 4 << 30;
const GZIP: &[u8] = b"\x1f\x8b";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Parquet,
    Csv,
    PeTrack,
    JuPedSim,
    Vadere,
    Hdf5,
    PathfinderCsv,
    PathfinderJson,
    CrowdIt,
    Viswalk,
    Sumo,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Parquet => "Parquet",
            Self::Csv => "CSV",
            Self::PeTrack => "PeTrack text",
            Self::JuPedSim => "JuPedSim SQLite",
            Self::Vadere => "Vadere",
            Self::Hdf5 => "Jülich HDF5",
            Self::PathfinderCsv => "Pathfinder CSV",
            Self::PathfinderJson => "Pathfinder JSON",
            Self::CrowdIt => "crowd:it CSV",
            Self::Viswalk => "Viswalk",
            Self::Sumo => "SUMO",
        }
    }

    /// The format that a file's name asks to be written, and whether it is to be gzipped.
    pub fn to_write(path: &Path) -> Option<(Self, bool)> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let plain = name.strip_suffix(".gz");
        let format = match (plain.unwrap_or(&name).rsplit_once('.')?.1, plain) {
            ("csv", _) => Self::Csv,
            ("txt", _) => Self::PeTrack,
            ("traj", _) => Self::Vadere,
            ("parquet", None) => Self::Parquet,
            ("sqlite" | "sqlite3" | "db", None) => Self::JuPedSim,
            _ => return None,
        };
        Some((format, plain.is_some()))
    }

    pub fn needs_frames(self) -> bool {
        matches!(self, Self::PeTrack | Self::JuPedSim)
    }

    pub fn holds_floors(self) -> bool {
        matches!(self, Self::Parquet | Self::Csv)
    }
}

pub(crate) fn read(path: &Path, hints: Hints, gauge: &Gauge) -> Result<Table, Error> {
    let mut file = File::open(path)?;
    let mut start = Vec::new();
    file.by_ref().take(16).read_to_end(&mut start)?;
    let is_zipped = start.starts_with(GZIP);
    // Such a file is opened more than once, which a pipe cannot be.
    if is_zipped || !file.metadata()?.is_file() {
        let mut whole = start.chain(file);
        let mut copy = tempfile::NamedTempFile::new()?;
        let plain: &mut dyn Read = if is_zipped { &mut MultiGzDecoder::new(&mut whole) } else { &mut whole };
        if io::copy(&mut plain.take(LARGEST_TEXT + 1), &mut copy)? > LARGEST_TEXT {
            return Err(too_large());
        }
        return draft(copy.path(), gauge)?.finish(hints);
    }
    if start.starts_with(b"PAR1")
        && hints.unit.is_none_or(|unit| unit == crate::Unit::Metre)
        && let Some(table) = parquet::stream(path, gauge)?
    {
        return Ok(table);
    }
    draft(path, gauge)?.finish(hints)
}

fn too_large() -> Error {
    Error::content("it holds more than 4 GB", "split it by time or by people")
}

/// How many bytes of rows a file can hold. Binary formats can claim any number in a few bytes, and deflate itself
/// shrinks nothing by much more than this.
fn most_unpacked(file_bytes: u64) -> usize {
    usize::try_from(file_bytes.saturating_mul(1000)).unwrap_or(usize::MAX)
}

fn inflated() -> Error {
    Error::content("it claims far more data than a file of its size can hold", "export it again, or save it as CSV")
}

fn draft(path: &Path, gauge: &Gauge) -> Result<Draft, Error> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref().take(16).read_to_end(&mut bytes)?;
    match &bytes[..] {
        [b'P', b'A', b'R', b'1', ..] => parquet::foreign::read(file, gauge),
        b"SQLite format 3\0" => sqlite::read(path),
        [0x89, b'H', b'D', b'F', ..] => hdf5::read(path),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err(Error::content("it is a workbook or a zip archive", "save the sheet as CSV, or unpack the archive"))
        }
        _ if ends_as_parquet(&file) => Err(Error::damaged()),
        _ if file.metadata()?.len() > LARGEST_TEXT => Err(too_large()),
        _ => {
            bytes.clear();
            file.rewind()?;
            file.read_to_end(&mut bytes)?;
            let passus_text::Text { content: text, code_page_assumed } = passus_text::decode(bytes);
            if text.contains("\"floors\"") && text.contains("\"sources\"") {
                return Err(Error::content(
                    "it is a scenario",
                    "simulate it with `passus run`, and give the run folder",
                ));
            }
            let mut draft = match () {
                () if text.trim_start().starts_with('{') => pathfinder_json::read(&text),
                () if xml::is_xml(&text) => draft_of_xml(&text, gauge),
                () => delimited::read(&text, gauge),
            }?;
            if let Some(name) = draft.floor_ids.iter().find(|id| code_page_assumed && !id.is_ascii()) {
                draft.remarks.push(format!("the file is not Unicode, and is read as Windows-1252; if the floor {name:?} is misspelt, save it as UTF-8"));
            }
            Ok(draft)
        }
    }
}

/// The footer's length, whose highest byte is zero, and the letters that also begin such a file.
fn ends_as_parquet(mut file: &File) -> bool {
    let mut end = [0; 5];
    file.seek(io::SeekFrom::End(-5)).and_then(|_| file.read_exact(&mut end)).is_ok() && &end == b"\0PAR1"
}

fn draft_of_xml(text: &str, gauge: &Gauge) -> Result<Draft, Error> {
    match xml::root(text).as_deref() {
        Some(sumo::XML_ROOT) => sumo::read_xml(text, gauge),
        Some("floor") => Err(Error::content(
            "it is the floor plan of a crowd:it project",
            "give the floor's .csv.gz as the trajectories, and this file with --geometry",
        )),
        _ => Err(Error::content(
            "it holds no trajectories in a format that passus knows",
            "of XML, passus reads SUMO's fcd-output",
        )),
    }
}

/// What a file says before its rows.
pub struct Heading<'a> {
    pub floor_ids: &'a [String],
    /// Frames a second, if the rows will lie on frames.
    pub rate: Option<f64>,
    /// As WKT.
    pub walkable: Option<&'a str>,
    /// Whether that is only a box around the people, for a format that must have something.
    pub is_placeholder: bool,
    /// Whether the rows get a group and a role, where the format has room for them.
    pub has_roles: bool,
}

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
