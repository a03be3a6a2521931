//! Parquet that another program saved, with its own types and order of columns and rows.

use std::fs::File;

use parquet::file::reader::FileReader;
use parquet::record::Field;

use super::{is_ours, open, walkable_in};
use crate::draft::{Draft, Lengths};
use crate::formats::columns::{Columns, Role};
use crate::formats::{inflated, most_unpacked};
use crate::{Error, Format, Row, Unit, guarded};

fn number(field: &Field) -> Result<f64, Error> {
    Ok(match *field {
        Field::Null => f64::NAN,
        Field::Byte(value) => value.into(),
        Field::Short(value) => value.into(),
        Field::Int(value) => value.into(),
        Field::Long(value) => value as f64,
        Field::UByte(value) => value.into(),
        Field::UShort(value) => value.into(),
        Field::UInt(value) => value.into(),
        Field::ULong(value) => value as f64,
        Field::Float(value) => value.into(),
        Field::Double(value) => value,
        _ => return Err(Error::content(format!("{field} is not a number"), "store times and positions as numbers")),
    })
}

fn text(field: &Field) -> Option<String> {
    match field {
        Field::Null => None,
        Field::Str(text) => Some(text.clone()),
        other => Some(other.to_string()),
    }
}

pub fn read(file: File) -> Result<Draft, Error> {
    let most_rows = most_unpacked(file.metadata()?.len()) / size_of::<Row>();
    let file = open(file)?;
    let fields = file.metadata().file_metadata().schema().get_fields();
    let columns = Columns::new(fields.iter().map(|field| field.name()));
    let ([id, time, x, y], floor) = (columns.require()?, columns.find(Role::Floor));
    let lengths = if is_ours(&file) { Lengths::Stated(Unit::Metre) } else { columns.lengths(None)? };
    let mut draft = Draft::new(Format::Parquet, columns.timing(None, None)?, lengths);
    draft.walkable = walkable_in(&file);
    guarded(|| {
        for (count, row) in file.get_row_iter(None)?.enumerate() {
            if count > most_rows {
                return Err(inflated());
            }
            let row = row?;
            let cells: Vec<_> = row.get_column_iter().map(|(_, field)| field).collect();
            let floor = floor.map_or(Some(0), |floor| text(cells[floor]).map(|id| draft.floor(&id)));
            let Some((id, floor)) = text(cells[id]).map(|name| draft.id(&name)).zip(floor) else {
                draft.incomplete += 1;
                continue;
            };
            draft.push(id, floor, [number(cells[time])?, number(cells[x])?, number(cells[y])?])?;
        }
        Ok(draft)
    })
}
