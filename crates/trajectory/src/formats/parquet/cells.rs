//! A column of any type, as numbers and texts.

use std::borrow::Cow;
use std::fs::File;
use std::sync::Arc;

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType, Int96};
use parquet::file::metadata::ParquetMetaData;
use parquet::schema::types::ColumnDescriptor;

use super::batch::ROWS_PER_BATCH;
use super::pages;
use crate::Error;

const NANOSECONDS: i64 = 1_000_000_000;
pub const DAY: i128 = 86_400;

/// What a time is counted from.
#[derive(Clone, Copy, PartialEq)]
pub enum Zero {
    Start,
    Midnight,
    Calendar,
}

/// What the stored values stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Plain,
    Unsigned,
    /// A decimal with this many digits after the point.
    Decimal(i32),
    HalfFloat,
    Date,
    Time {
        per_second: i64,
        zero: Zero,
    },
}

impl Meaning {
    /// Older programs only give the converted type.
    pub fn of(column: &ColumnDescriptor) -> Self {
        let time = |unit: &TimeUnit, zero| match unit {
            TimeUnit::MILLIS => Self::Time { per_second: 1000, zero },
            TimeUnit::MICROS => Self::Time { per_second: 1_000_000, zero },
            TimeUnit::NANOS => Self::Time { per_second: NANOSECONDS, zero },
        };
        match (column.logical_type_ref(), column.converted_type()) {
            _ if column.physical_type() == Type::INT96 => time(&TimeUnit::NANOS, Zero::Calendar),
            (Some(LogicalType::Timestamp(own)), _) => time(&own.unit, Zero::Calendar),
            (Some(LogicalType::Time(own)), _) => time(&own.unit, Zero::Midnight),
            (Some(LogicalType::Decimal(own)), _) => Self::Decimal(own.scale),
            (Some(LogicalType::Integer(own)), _) if !own.is_signed => Self::Unsigned,
            (Some(LogicalType::Float16), _) => Self::HalfFloat,
            (Some(LogicalType::Date), _) | (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::TIMESTAMP_MILLIS) => time(&TimeUnit::MILLIS, Zero::Calendar),
            (_, ConvertedType::TIMESTAMP_MICROS) => time(&TimeUnit::MICROS, Zero::Calendar),
            (_, ConvertedType::TIME_MILLIS) => time(&TimeUnit::MILLIS, Zero::Midnight),
            (_, ConvertedType::TIME_MICROS) => time(&TimeUnit::MICROS, Zero::Midnight),
            (_, ConvertedType::INTERVAL) => time(&TimeUnit::MILLIS, Zero::Start),
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    fn whole(self, value: i128) -> Cell {
        let (mut digits, mut decimals) = (value, if let Self::Decimal(decimals) = self { decimals } else { 0 });
        while decimals > 0 && digits % 10 == 0 {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        // Parsing rounds once, where a division would round three times.
        match decimals {
            0 => Cell::Whole(digits),
            _ => format!("{digits}e{}", -i64::from(decimals)).parse().map_or(Cell::Null, Cell::Double),
        }
    }

    fn bytes(self, value: ByteArray) -> Result<Cell, Error> {
        Ok(match (self, value.data()) {
            (Self::Decimal(_), bytes) => {
                let sign = -i128::from(bytes.first().is_some_and(|first| *first > 127));
                let append = |digits: i128, byte: &u8| Some(digits.checked_mul(256)? | i128::from(*byte));
                let too_long = || Error::content("a decimal has more than 38 digits", "store it as a float");
                self.whole(bytes.iter().try_fold(sign, append).ok_or_else(too_long)?)
            }
            (Self::HalfFloat, &[low, high]) => Cell::Double(half::f16::from_le_bytes([low, high]).to_f64()),
            (Self::Time { .. }, interval) => match interval.as_chunks().0 {
                &[[0, 0, 0, 0], days, milliseconds] => {
                    let [days, milliseconds] = [days, milliseconds].map(|part| i128::from(u32::from_le_bytes(part)));
                    Cell::Whole(days * DAY * 1000 + milliseconds)
                }
                _ => return Err(Error::content("an interval is in months", "store the times as seconds")),
            },
            _ => Cell::Text(value),
        })
    }
}

/// Nanoseconds since 1970, from those of the day and the Julian day.
fn int96(value: Int96) -> Cell {
    const JULIAN_1970: i128 = 2_440_588;
    let [low, high, day] = [0, 1, 2].map(|place| i128::from(value.data()[place]));
    Cell::Whole((day - JULIAN_1970) * DAY * i128::from(NANOSECONDS) + (high << 32 | low))
}

pub enum Cell {
    Null,
    Whole(i128),
    Single(f32),
    Double(f64),
    Text(ByteArray),
}

impl Cell {
    /// Empty if the value is missing.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Whole(value) => value.to_string().into(),
            Self::Single(value) if !value.is_nan() => format!("{value:?}").into(),
            Self::Double(value) if !value.is_nan() => format!("{value:?}").into(),
            Self::Text(bytes) => match std::str::from_utf8(bytes.data()) {
                Ok(text) => text.into(),
                Err(_) => bytes.data().iter().map(|byte| format!("{byte:02x}")).collect::<String>().into(),
            },
            _ => "".into(),
        }
    }
}

/// Reads one column through all groups of rows.
pub struct Cells<'a> {
    file: Arc<File>,
    metadata: &'a ParquetMetaData,
    column: usize,
    meaning: Meaning,
    most_bytes: usize,
    next_group: usize,
    reader: Option<ColumnReader>,
}

impl<'a> Cells<'a> {
    pub fn new(file: Arc<File>, metadata: &'a ParquetMetaData, column: usize, most_bytes: usize) -> Self {
        let meaning = Meaning::of(&metadata.file_metadata().schema_descr().column(column));
        Self { file, metadata, column, meaning, most_bytes, next_group: 0, reader: None }
    }

    /// Replaces `cells` with the next batch, which is only short at the end.
    pub fn read(&mut self, cells: &mut Vec<Cell>) -> Result<(), Error> {
        cells.clear();
        while cells.len() < ROWS_PER_BATCH {
            let before = cells.len();
            self.read_in_group(cells)?;
            if cells.len() == before {
                let Some(group) = self.metadata.row_groups().get(self.next_group) else { break };
                let (chunk, rows) = (group.column(self.column), group.num_rows() as usize);
                let pages = pages::open(self.file.clone(), chunk, rows, self.most_bytes)?;
                self.reader = Some(get_column_reader(chunk.column_descr_ptr(), pages));
                self.next_group += 1;
            }
        }
        Ok(())
    }

    fn read_in_group(&mut self, cells: &mut Vec<Cell>) -> Result<(), Error> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        let present = self.metadata.file_metadata().schema_descr().column(self.column).max_def_level();
        let meaning = self.meaning;
        let whole = |signed: i64, unsigned: u64| {
            Ok(meaning.whole(if meaning == Meaning::Unsigned { unsigned.into() } else { signed.into() }))
        };
        match reader {
            ColumnReader::Int32ColumnReader(own) => {
                append(own, present, cells, |value| whole(value.into(), value.cast_unsigned().into()))
            }
            ColumnReader::Int64ColumnReader(own) => {
                append(own, present, cells, |value| whole(value, value.cast_unsigned()))
            }
            ColumnReader::Int96ColumnReader(own) => append(own, present, cells, |value| Ok(int96(value))),
            ColumnReader::FloatColumnReader(own) => append(own, present, cells, |value| Ok(Cell::Single(value))),
            ColumnReader::DoubleColumnReader(own) => append(own, present, cells, |value| Ok(Cell::Double(value))),
            ColumnReader::ByteArrayColumnReader(own) => append(own, present, cells, |value| meaning.bytes(value)),
            ColumnReader::FixedLenByteArrayColumnReader(own) => {
                append(own, present, cells, |value| meaning.bytes(value.into()))
            }
            ColumnReader::BoolColumnReader(own) => {
                append(own, present, cells, |value| Ok(Cell::Text(if value { "true" } else { "false" }.into())))
            }
        }
    }
}

/// `present` is the level of definition that a value has, unless it is null.
fn append<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    present: i16,
    cells: &mut Vec<Cell>,
    cell: impl Fn(T::T) -> Result<Cell, Error>,
) -> Result<(), Error> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    let (rows, ..) = reader.read_records(ROWS_PER_BATCH - cells.len(), Some(&mut levels), None, &mut values)?;
    let mut values = values.into_iter();
    for row in 0..rows {
        let is_null = levels.get(row).is_some_and(|&level| level < present);
        cells.push(if is_null { Cell::Null } else { cell(values.next().ok_or_else(Error::damaged)?)? });
    }
    Ok(())
}
