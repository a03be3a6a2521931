//! Reading our own Parquet, a batch at a time.

use std::fs::File;

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int32Type};
use parquet::file::reader::{FileReader, SerializedFileReader};
use passus_geometry::Point;

use super::batch::{Columns, ROWS_PER_BATCH};
use super::footer::open;
use super::seal;
use crate::error::guarded;
use crate::{Error, Part, Role, Roles, Row};

/// The last two are there only if people have groups or roles.
pub(super) const COLUMNS: [&str; 7] = ["id", "t", "x", "y", "floor", "group", "role"];

pub struct ParquetReader {
    pub(super) file: SerializedFileReader<File>,
    next_group: usize,
    group: Option<Group>,
    pub(super) floor_ids: Vec<String>,
    columns: Columns,
    floors: Vec<ByteArray>,
    /// The groups and roles of the rows so far, if they are wanted.
    pub(super) roles: Option<Roles>,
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

impl ParquetReader {
    pub fn new(file: File) -> Result<Self, Error> {
        seal::check(&file)?;
        Self::unchecked(file)
    }

    /// Opens a file whose checksum is already known to be right.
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
