//! Parquet that another program saved, with its own types and order of columns and rows.

use std::fs::File;
use std::sync::Arc;

use parquet::file::reader::{FileReader, SerializedFileReader};

use super::batch::ROWS_PER_BATCH;
use super::cells::{Cell, Cells, Meaning, Zero};
use super::footer::{entry, is_ours, open, walkable_in};
use super::times::Timeline;
use super::{annotations, seal};
use crate::draft::{Draft, Lengths, Timing};
use crate::error::guarded;
use crate::formats::columns::{Columns, Role};
use crate::formats::limits::{inflated, most_unpacked};
use crate::formats::numbers::Numbers;
use crate::formats::sumo::Traffic;
use crate::{Error, Format, Gauge, Row, Unit};

/// Regular tracks compress so well that any file may hold this many bytes.
const ALWAYS_CREDIBLE: usize = 1 << 27;

#[derive(Clone, Copy)]
enum Source {
    Stored(usize),
    Range { start: i64, step: i64 },
}

/// A column with one value in each row.
struct Field {
    name: String,
    source: Source,
    meaning: Meaning,
}

fn fields(file: &SerializedFileReader<File>) -> Vec<Field> {
    let (schema, arrow) = (file.metadata().file_metadata().schema_descr(), entry(file, "ARROW:schema"));
    let flat = schema.columns().iter().enumerate().filter(|(_, column)| column.max_rep_level() == 0);
    let mut fields = Vec::new();
    for (place, column) in flat {
        let name = column.path().string();
        let duration = arrow.as_ref().and_then(|arrow| annotations::duration_unit(arrow, &name));
        let meaning = match (Meaning::of(column), duration) {
            (Meaning::Plain, Some(per_second)) => Meaning::Time { per_second, zero: Zero::Start },
            (own, _) => own,
        };
        fields.push(Field { name, source: Source::Stored(place), meaning });
    }
    if let Some((name, start, step)) = entry(file, "pandas").and_then(|pandas| annotations::range_index(&pandas))
        && fields.iter().all(|field| field.name != name)
    {
        fields.push(Field { name, source: Source::Range { start, step }, meaning: Meaning::Plain });
    }
    fields
}

/// Where no column is named for the time, the only one of such a type is it. An index need not have a name.
fn columns(fields: &[Field], remarks: &mut Vec<String>) -> Columns {
    let mut names: Vec<_> = fields.iter().map(|field| field.name.as_str()).collect();
    let timed: Vec<_> =
        (0..fields.len()).filter(|&place| matches!(fields[place].meaning, Meaning::Time { .. })).collect();
    if let ([_, None, ..], &[only]) = (Columns::new(names.iter().copied()).essential(), &timed[..]) {
        remarks.push(format!("no column is named for the time, so {:?} is taken for its type", names[only]));
        names[only] = "t";
    }
    Columns::new(names)
}

fn number(cell: &Cell, numbers: &mut Numbers) -> Result<f64, Error> {
    match *cell {
        Cell::Null => Ok(f64::NAN),
        Cell::Whole(value) => Ok(value as f64),
        Cell::Single(value) => Ok(value.into()),
        Cell::Double(value) => Ok(value),
        Cell::Text(_) => numbers.read(cell.text().trim()),
    }
}

struct Reader {
    draft: Draft,
    numbers: Numbers,
    /// The columns of the id, the time, x and y.
    essential: [usize; 4],
    floor: Option<usize>,
    elevation: Option<usize>,
    timeline: Option<Timeline>,
    traffic: Option<Traffic>,
}

impl Reader {
    fn take<'a>(&mut self, cell: impl Fn(usize) -> &'a Cell) -> Result<(), Error> {
        let ([id, time, x, y], draft) = (self.essential, &mut self.draft);
        let id = match (&mut self.traffic, cell(id)) {
            (Some(traffic), _) => match traffic.walker_in_row(|place| cell(place).text())? {
                Some(name) => Some(draft.id(&name)),
                None => return Ok(()),
            },
            (None, &Cell::Whole(id @ 0..=0xffff_ffff)) => Some(draft.numeric_id(id as f64)),
            (None, other) => Some(other.text()).filter(|name| !name.is_empty()).map(|name| draft.id(&name)),
        };
        let floor = self.floor.map_or(Some(0), |floor| {
            Some(cell(floor).text()).filter(|name| !name.is_empty()).map(|name| draft.floor(&name))
        });
        let Some((id, floor)) = id.zip(floor) else {
            draft.incomplete += 1;
            return Ok(());
        };
        let mut number = |cell: &Cell| number(cell, &mut self.numbers);
        let time = match (cell(time), &self.timeline) {
            (&Cell::Whole(time), Some(timeline)) => timeline.seconds(time),
            // The shortest digits put 100.4 back on its frame, which it misses by microseconds in 32 bits.
            (single @ Cell::Single(_), _) => single.text().parse().unwrap_or(f64::NAN),
            (other, _) => number(other)?,
        };
        if draft.push(id, floor, [time, number(cell(x))?, number(cell(y))?])? {
            let elevation = |place| self::number(cell(place), &mut Numbers::default()).unwrap_or(f64::NAN);
            draft.elevations.extend(self.elevation.map(elevation));
        }
        Ok(())
    }
}

pub fn read(file: File, gauge: &Gauge) -> Result<Draft, Error> {
    seal::check(&file)?;
    let most_bytes = most_unpacked(file.metadata()?.len()).max(ALWAYS_CREDIBLE);
    let (source, file) = (Arc::new(file.try_clone()?), open(file)?);
    guarded(|| {
        let rows: i128 = file.metadata().row_groups().iter().map(|group| i128::from(group.num_rows())).sum();
        let rows =
            usize::try_from(rows).ok().filter(|&rows| rows <= most_bytes / size_of::<Row>()).ok_or_else(inflated)?;
        let cells = |place: usize| Cells::new(source.clone(), file.metadata(), place, most_bytes);
        let fields = fields(&file);
        let mut reader = reader(&file, &fields, cells)?;
        let wanted = reader.essential.into_iter().chain(reader.floor).chain(reader.elevation);
        let wanted: Vec<_> = wanted.chain(reader.traffic.iter().flat_map(Traffic::columns)).collect();
        let (mut stored, mut batches) = (Vec::new(), Vec::new());
        for (place, field) in fields.iter().enumerate() {
            let is_wanted = wanted.contains(&place);
            stored.push(if let Source::Stored(column) = field.source {
                is_wanted.then(|| cells(column))
            } else {
                None
            });
            batches.push(Vec::new());
        }
        for first in (0..rows).step_by(ROWS_PER_BATCH) {
            gauge.advance(first as f64, rows as f64);
            let count = ROWS_PER_BATCH.min(rows - first);
            for ((field, cells), batch) in fields.iter().zip(&mut stored).zip(&mut batches) {
                if let Source::Range { start, step } = field.source {
                    let value = |row: usize| Cell::Whole(i128::from(start) + i128::from(step) * row as i128);
                    *batch = (first..first + count).map(value).collect();
                } else if let Some(cells) = cells {
                    cells.read(batch)?;
                    if batch.len() != count {
                        return Err(Error::damaged());
                    }
                }
            }
            (0..count).try_for_each(|row| reader.take(|place| &batches[place][row]))?;
        }
        reader.traffic.map(|traffic| traffic.finish(&mut reader.draft)).transpose()?;
        Ok(reader.draft)
    })
}

fn reader<'a>(
    file: &SerializedFileReader<File>,
    fields: &[Field],
    cells: impl Fn(usize) -> Cells<'a>,
) -> Result<Reader, Error> {
    let mut remarks = Vec::new();
    let columns = columns(fields, &mut remarks);
    if columns.point().is_some() {
        return Err(Error::content(
            "its positions are in one column",
            "split CoordCent into CoordCentX and CoordCentY",
        ));
    }
    let essential @ [_, time, x, y] = columns.require()?;
    for place in [time, x, y] {
        let (name, meaning) = (&fields[place].name, fields[place].meaning);
        if meaning == Meaning::Date || place != time && matches!(meaning, Meaning::Time { .. }) {
            let remedy = "store positions as numbers, and times as numbers, durations or timestamps";
            return Err(Error::content(
                format!("its column {name:?} holds dates or times that cannot be used"),
                remedy,
            ));
        }
    }
    let (timeline, remark) = match (fields[time].meaning, fields[time].source) {
        (Meaning::Time { per_second, zero }, Source::Stored(place)) => {
            Timeline::new(cells(place), per_second, zero).map(|(timeline, remark)| (Some(timeline), remark))?
        }
        _ => (None, None),
    };
    let timing = if timeline.is_some() { Timing::Times(1.0) } else { columns.timing(None, None)? };
    let lengths = if is_ours(file) { Lengths::Stated(Unit::Metre) } else { columns.lengths(None)? };
    let mut draft = Draft::new(Format::Parquet, timing, lengths);
    remarks.extend(remark);
    (draft.walkable, draft.remarks, draft.heights) = (walkable_in(file), remarks, columns.heights());
    let (floor, elevation, traffic) = (columns.find(Role::Floor), columns.elevation(), Traffic::of_table(&columns)?);
    Ok(Reader { draft, numbers: Numbers::default(), essential, floor, elevation, timeline, traffic })
}
