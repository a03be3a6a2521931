//! A run as a table whose rows stay on disk.

use std::fs::File;
use std::path::Path;

use parquet::file::reader::FileReader;

use super::footer::{RATE, entry, is_ours, open, walkable_in};
use super::reader::{COLUMNS, ParquetReader};
use super::seal;
use crate::draft::is_near_origin;
use crate::index::Gaps;
use crate::table::Store;
use crate::{Cadence, Error, Format, Gauge, Index, RATES, Roles, Table};

/// Opens a table that stays on disk. It returns None unless the file is as passus wrote it.
pub fn stream(path: &Path, gauge: &Gauge) -> Result<Option<Table>, Error> {
    seal::check(&File::open(path)?)?;
    if !is_ours(&open(File::open(path)?)?) {
        return Ok(None);
    }
    let mut reader = ParquetReader::unchecked(File::open(path)?)?;
    let has_roles = reader.file.metadata().file_metadata().schema_descr().num_columns() == COLUMNS.len();
    reader.roles = has_roles.then(Roles::default);
    let rate = entry(&reader.file, RATE).and_then(|rate| rate.parse().ok()).filter(|rate| RATES.contains(rate));
    let cadence = rate.map(|rate| Cadence { rate, offset: 0.0 });
    let (mut index, mut rows) = (Index::new(cadence.map_or(Gaps::None, Gaps::of)), Vec::new());
    while reader.read(&mut rows)? {
        gauge.advance(index.rows as f64, reader.file.metadata().file_metadata().num_rows() as f64);
        if !rows.iter().all(|&row| is_near_origin(row.time, row.position) && index.note(row)) {
            return Ok(None);
        }
    }
    let mut table = Table::new(Format::Parquet, Store::Parquet(path.into()), index, reader.floor_ids, cadence);
    (table.walkable, table.roles) = (walkable_in(&reader.file), reader.roles);
    Ok(Some(table))
}
