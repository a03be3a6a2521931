//! Reading our own Parquet, a batch at a time.

use std::fs::File;
use std::path::Path;

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int32Type};
use parquet::file::reader::{FileReader, SerializedFileReader};
use passus_geometry::Point;

use super::{Columns, RATE, ROWS_PER_BATCH, entry, is_ours, open, seal, walkable_in};
use crate::draft::is_near_origin;
use crate::index::Gaps;
use crate::table::Store;
use crate::{Cadence, Error, Format, Gauge, Index, Part, RATES, Role, Roles, Row, Table, guarded};

/// The last two are there only if people have groups or roles.
const COLUMNS: [&str; 7] = ["id", "t", "x", "y", "floor", "group", "role"];

pub struct ParquetReader {
    file: SerializedFileReader<File>,
    next_group: usize,
    group: Option<Group>,
    floor_ids: Vec<String>,
    columns: Columns,
    floors: Vec<ByteArray>,
    /// Of the rows so far, if they are wanted.
    roles: Option<Roles>,
    parts: (Vec<i32>, Vec<ByteArray>),
}

struct Group {
    id: ColumnReaderImpl<Int32Type>,
    numbers: [ColumnReaderImpl<DoubleType>; 3],
    floor: ColumnReaderImpl<ByteArrayType>,
    parts: Option<(ColumnReaderImpl<Int32Type>, ColumnReaderImpl<ByteArrayType>)>,
}

fn foreign_columns() -> Error {
    Error::Format(
        "its columns are not those that passus writes: id as int32, t, x and y as double, and floor as text".into(),
    )
}

/// A table that stays on disk. None unless the file is as passus wrote it.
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

impl ParquetReader {
    pub fn new(file: File) -> Result<Self, Error> {
        seal::check(&file)?;
        Self::unchecked(file)
    }

    /// For a file whose checksum was right.
    pub(crate) fn unchecked(file: File) -> Result<Self, Error> {
        let file = open(file)?;
        let columns = file.metadata().file_metadata().schema_descr().columns();
        let names: Vec<_> = columns.iter().map(|column| column.name()).collect();
        if names != COLUMNS[..5] && names != COLUMNS {
            return Err(foreign_columns());
        }
        Ok(Self {
            file,
            next_group: 0,
            group: None,
            floor_ids: Vec::new(),
            columns: Columns::default(),
            floors: Vec::new(),
            roles: None,
            parts: Default::default(),
        })
    }

    /// The ids of the floors met so far, which the rows refer to.
    pub fn floor_ids(&self) -> &[String] {
        &self.floor_ids
    }

    /// Replaces `rows` with the next batch. False when there are none left.
    pub fn read(&mut self, rows: &mut Vec<Row>) -> Result<bool, Error> {
        rows.clear();
        while !guarded(|| self.read_columns())? {
            if self.next_group == self.file.num_row_groups() {
                return Ok(false);
            }
            self.group = Some(guarded(|| self.open_group())?);
            self.next_group += 1;
        }
        let Columns { id, t, x, y } = &self.columns;
        for (k, name) in self.floors.iter().enumerate() {
            let floor = match self.floor_ids.iter().position(|known| known.as_bytes() == name.data()) {
                Some(floor) => floor,
                None => {
                    self.floor_ids.push(name.as_utf8()?.to_owned());
                    self.floor_ids.len() - 1
                }
            };
            let position = Point::new(x[k], y[k]);
            if id[k] < 0 || !t[k].is_finite() || !position.is_finite() {
                return Err(Error::Format("it has a negative id, or a time or position that is not a number".into()));
            }
            rows.push(Row { id: id[k] as u32, floor: floor as u32, time: t[k], position });
            if let Some(roles) = &mut self.roles {
                let (group, name) = self.parts.0.get(k).zip(self.parts.1.get(k)).ok_or_else(Error::damaged)?;
                let role =
                    Role::ALL.iter().find(|(_, known)| known.as_bytes() == name.data()).ok_or_else(Error::damaged)?;
                roles.note(id[k] as u32, t[k], Part { group: *group as u32, role: role.0 });
            }
        }
        Ok(true)
    }

    fn read_columns(&mut self) -> Result<bool, Error> {
        let Some(Group { id, numbers: [t, x, y], floor, parts }) = &mut self.group else { return Ok(false) };
        self.columns.clear();
        self.floors.clear();
        // Other programs mark their columns as nullable when they save the table again.
        let present = &mut Vec::new();
        let Columns { id: ids, t: times, x: xs, y: ys } = &mut self.columns;
        let (count, ..) = id.read_records(ROWS_PER_BATCH, Some(present), None, ids)?;
        for (reader, values) in [(t, &mut *times), (x, &mut *xs), (y, &mut *ys)] {
            reader.read_records(ROWS_PER_BATCH, Some(present), None, values)?;
        }
        floor.read_records(ROWS_PER_BATCH, Some(present), None, &mut self.floors)?;
        if let Some((groups, roles)) = parts {
            self.parts = Default::default();
            groups.read_records(ROWS_PER_BATCH, Some(present), None, &mut self.parts.0)?;
            roles.read_records(ROWS_PER_BATCH, Some(present), None, &mut self.parts.1)?;
        }
        if [ids.len(), times.len(), xs.len(), ys.len(), self.floors.len()] != [count; 5] {
            return Err(Error::Format("some of its values are missing".into()));
        }
        Ok(count > 0)
    }

    fn open_group(&self) -> Result<Group, Error> {
        use ColumnReader::{ByteArrayColumnReader, DoubleColumnReader, Int32ColumnReader};
        let group = self.file.get_row_group(self.next_group)?;
        let column = |index| group.get_column_reader(index);
        let parts = match self.roles.is_some().then(|| (column(5), column(6))) {
            None => None,
            Some((Ok(Int32ColumnReader(groups)), Ok(ByteArrayColumnReader(roles)))) => Some((groups, roles)),
            Some(_) => return Err(foreign_columns()),
        };
        match (column(0)?, column(1)?, column(2)?, column(3)?, column(4)?) {
            (
                Int32ColumnReader(id),
                DoubleColumnReader(t),
                DoubleColumnReader(x),
                DoubleColumnReader(y),
                ByteArrayColumnReader(floor),
            ) => Ok(Group { id, numbers: [t, x, y], floor, parts }),
            _ => Err(foreign_columns()),
        }
    }
}
