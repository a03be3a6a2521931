//! The HDF5 files of the Jülich data archive: a table `trajectory` with the attribute `fps`.

use std::path::Path;

use hdf5_reader::{ByteOrder, DEFAULT_MAX_CHUNK_BYTES, Datatype, Hdf5File, OpenOptions};

use super::columns::Columns;
use super::limits::{inflated, most_unpacked};
use crate::draft::{Draft, Lengths};
use crate::error::guarded;
use crate::{Error, Format, Unit};

impl From<hdf5_reader::error::Error> for Error {
    fn from(error: hdf5_reader::error::Error) -> Self {
        Self::Format(error.to_string())
    }
}

fn foreign() -> Error {
    let remedy = "give a file in the layout of the Jülich data archive, or save the table as CSV";
    Error::content("it has no table \"trajectory\" of ids, frames and positions", remedy)
}

/// The number at the start of `bytes`.
fn number(bytes: &[u8], datatype: &Datatype) -> Option<f64> {
    let (Datatype::FixedPoint { size: size @ 1..=8, byte_order, .. }
    | Datatype::FloatingPoint { size: size @ (4 | 8), byte_order }) = datatype
    else {
        return None;
    };
    let bytes = bytes.get(..usize::from(*size))?.iter();
    let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
    let bits = if *byte_order == ByteOrder::BigEndian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
    let unused = 64 - 8 * u32::from(*size);
    Some(match datatype {
        Datatype::FixedPoint { signed: true, .. } => ((bits << unused) as i64 >> unused) as f64,
        Datatype::FixedPoint { .. } => bits as f64,
        _ if *size == 4 => f32::from_bits(bits as u32).into(),
        _ => f64::from_bits(bits),
    })
}

pub fn read(path: &Path) -> Result<Draft, Error> {
    guarded(|| {
        let most = most_unpacked(path.metadata()?.len());
        let options = OpenOptions::default().with_max_chunk_bytes(most.min(DEFAULT_MAX_CHUNK_BYTES));
        let file = Hdf5File::open_with_options(path, options)?;
        let table = file.dataset("trajectory").map_err(|_| foreign())?;
        let Datatype::Compound { size: size @ 1.., fields } = table.dtype() else { return Err(foreign()) };
        let columns = Columns::new(fields.iter().map(|field| field.name.as_str()));
        let essential = columns.require()?.map(|place| &fields[place]);
        let elevation = columns.elevation().map(|place| &fields[place]);
        let rate = table.attribute("fps").and_then(|rate| rate.read_as_f64()).ok();
        // The archive describes each column in an attribute, which ends like "(meter [m])".
        let about_x = table.attribute(&essential[2].name).and_then(|about| about.read_string()).unwrap_or_default();
        let unit = about_x.to_lowercase().split(|character: char| !character.is_alphabetic()).find_map(Unit::named);
        let lengths = unit.map_or(Lengths::UsuallyMetres, Lengths::Stated);
        let mut draft = Draft::new(Format::Hdf5, columns.timing(rate, None)?, lengths);
        draft.walkable = file.root_group()?.attribute("wkt_geometry").and_then(|wkt| wkt.read_string()).ok();
        if table.raw_byte_len()? > most {
            return Err(inflated());
        }
        for row in table.read_raw_bytes()?.chunks_exact(*size as usize) {
            let values = essential.map(|field| number(row.get(field.byte_offset as usize..)?, &field.datatype));
            let [Some(id), Some(frame), Some(x), Some(y)] = values else { return Err(foreign()) };
            let id = draft.numeric_id(id);
            if draft.push(id, 0, [frame, x, y])? {
                let height = elevation.map(|field| number(row.get(field.byte_offset as usize..)?, &field.datatype));
                draft.elevations.extend(height.map(|height| height.unwrap_or(f64::NAN)));
            }
        }
        Ok(draft)
    })
}
