//! Opening a file as a table: its content tells its format, and that format's reader takes over.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::limits::{LARGEST_TEXT, too_large};
use super::{delimited, hdf5, parquet, pathfinder_json, sqlite, sumo, xml};
use crate::draft::Draft;
use crate::{Error, Gauge, Hints, Table};

const GZIP: &[u8] = b"\x1f\x8b";

impl Table {
    /// Reads a file of any known format, which is told from its content.
    pub fn open(path: &Path, hints: Hints) -> Result<Self, Error> {
        Self::open_watched(path, hints, &Gauge::default())
    }

    /// Like [`Self::open`], and tells `gauge` how far the reading has come.
    pub fn open_watched(path: &Path, hints: Hints, gauge: &Gauge) -> Result<Self, Error> {
        gauge.begin("reading the file");
        let mut table = read(path, hints, gauge)?;
        table.gauge = gauge.clone();
        Ok(table)
    }
}

fn read(path: &Path, hints: Hints, gauge: &Gauge) -> Result<Table, Error> {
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
