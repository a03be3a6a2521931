//! Writing Parquet, a group of rows at a time.

use std::fs::File;
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int32Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use super::batch::{Columns, ROWS_PER_GROUP};
use super::footer::{CREATOR, RATE, WALKABLE};
use super::seal::Sealing;
use crate::{Error, Heading, Part, Role, Roles, Row};

const COLUMNS: &str =
    "required int32 id; required double t; required double x; required double y; required binary floor (STRING);";
const ROLE_COLUMNS: &str = "required int32 group; required binary role (STRING);";

pub struct ParquetWriter {
    file: SerializedFileWriter<Sealing>,
    /// For each floor, its id once for every row of a batch.
    floor_ids: Vec<Vec<ByteArray>>,
    columns: Columns,
    floors: Vec<u32>,
    parts: Vec<Part>,
}

impl ParquetWriter {
    pub fn new(file: File, floor_ids: &[String], has_roles: bool) -> Result<Self, Error> {
        Self::with_heading(file, &Heading { floor_ids, rate: None, walkable: None, is_placeholder: false, has_roles })
    }

    pub(crate) fn with_heading(
        file: File,
        &Heading { floor_ids, rate, walkable, has_roles, .. }: &Heading,
    ) -> Result<Self, Error> {
        let entries = [(RATE, rate.map(|rate| rate.to_string())), (WALKABLE, walkable.map(String::from))];
        let entries: Vec<_> =
            entries.into_iter().filter_map(|(key, value)| Some(KeyValue::new(key.into(), value?))).collect();
        // Times and positions are close to random bits: compressing them costs time and saves little.
        let properties = WriterProperties::builder()
            .set_created_by(CREATOR.into())
            .set_key_value_metadata(Some(entries).filter(|entries| !entries.is_empty()))
            .set_compression(Compression::UNCOMPRESSED)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_column_statistics_enabled("t".into(), EnabledStatistics::Chunk)
            .set_column_encoding("id".into(), Encoding::PLAIN)
            .set_column_dictionary_enabled("floor".into(), true)
            .set_column_dictionary_enabled("role".into(), true)
            .build();
        let schema = format!("message trajectories {{ {COLUMNS} {} }}", if has_roles { ROLE_COLUMNS } else { "" });
        Ok(Self {
            file: SerializedFileWriter::new(
                Sealing::new(file),
                Arc::new(parse_message_type(&schema)?),
                Arc::new(properties),
            )?,
            floor_ids: floor_ids.iter().map(|id| vec![ByteArray::from(id.as_str()); 256]).collect(),
            columns: Columns::default(),
            floors: Vec::new(),
            parts: Vec::new(),
        })
    }

    /// There must be `roles` if the file has their columns.
    pub fn write(&mut self, rows: &[Row], roles: Option<&Roles>) -> Result<(), Error> {
        for row in rows {
            self.columns.id.push(row.id as i32);
            self.columns.t.push(row.time);
            self.columns.x.push(row.position.x);
            self.columns.y.push(row.position.y);
            self.floors.push(row.floor);
            self.parts.extend(roles.map(|roles| roles.at(row.id, row.time)));
            if self.floors.len() == ROWS_PER_GROUP {
                self.write_group()?;
            }
        }
        Ok(())
    }

    /// Writes what is left and the footer, without which the file cannot be read.
    pub fn finish(mut self) -> Result<File, Error> {
        if !self.floors.is_empty() {
            self.write_group()?;
        }
        self.file.flush()?;
        self.file.inner_mut().hold();
        Ok(self.file.into_inner()?.finish()?)
    }

    fn write_group(&mut self) -> Result<(), Error> {
        let mut group = self.file.next_row_group()?;
        write_column::<Int32Type>(&mut group, [&self.columns.id[..]])?;
        for values in [&self.columns.t, &self.columns.x, &self.columns.y] {
            write_column::<DoubleType>(&mut group, [&values[..]])?;
        }
        let floor_batches = self.floors.chunk_by(|a, b| a == b).flat_map(|run| {
            let ids = &self.floor_ids[run[0] as usize];
            run.chunks(ids.len()).map(|batch| &ids[..batch.len()])
        });
        write_column::<ByteArrayType>(&mut group, floor_batches)?;
        if !self.parts.is_empty() {
            let names = Role::ALL.map(|(_, name)| ByteArray::from(name));
            let (groups, roles): (Vec<_>, Vec<_>) =
                self.parts.drain(..).map(|part| (part.group as i32, names[part.role as usize].clone())).unzip();
            write_column::<Int32Type>(&mut group, [&groups[..]])?;
            write_column::<ByteArrayType>(&mut group, [&roles[..]])?;
        }
        group.close()?;
        self.columns.clear();
        self.floors.clear();
        Ok(())
    }
}

fn write_column<'a, T: DataType>(
    group: &mut SerializedRowGroupWriter<Sealing>,
    batches: impl IntoIterator<Item = &'a [T::T]>,
) -> Result<(), Error> {
    let mut column = group.next_column()?.expect("the schema has this column");
    for batch in batches {
        column.typed::<T>().write_batch(batch, None, None)?;
    }
    Ok(column.close()?)
}
