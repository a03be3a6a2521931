//! What Arrow and pandas say in the metadata, as Parquet has no place for it.

use base64::Engine;
use serde_json::Value;

/// A table of FlatBuffers, in which Arrow's schema is stored (`Message.fbs` and `Schema.fbs` of its format).
#[derive(Clone, Copy)]
struct Object<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Object<'a> {
    fn read<const N: usize>(self, at: usize) -> Option<[u8; N]> {
        self.bytes.get(at..)?.first_chunk().copied()
    }

    fn number(self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.read(at)?) as usize)
    }

    /// What the offset at this place points to.
    fn follow(self, at: usize) -> Option<Self> {
        Some(Self { at: at.checked_add(self.number(at)?)?, ..self })
    }

    /// Where the field of this number is. None if it has its default.
    fn field(self, number: usize) -> Option<usize> {
        let places = self.at.checked_add_signed((i32::from_le_bytes(self.read(self.at)?) as isize).checked_neg()?)?;
        let short = |at: usize| Some(usize::from(u16::from_le_bytes(self.read(places.checked_add(at)?)?)));
        let entry = 4 + 2 * number;
        short(entry).filter(|&offset| offset > 0 && short(0) > Some(entry)).map(|offset| self.at + offset)
    }

    fn child(self, number: usize) -> Option<Self> {
        self.follow(self.field(number)?)
    }

    fn text(self) -> Option<&'a [u8]> {
        let length = self.number(self.at)?;
        self.bytes.get(self.at + 4..)?.get(..length)
    }
}

/// If Arrow's schema calls a column a duration, how many of its units make a second.
pub fn duration_unit(schema: &str, column: &str) -> Option<i64> {
    const DURATION: u8 = 18;
    const MILLISECOND: u8 = 1;
    let bytes = base64::engine::general_purpose::STANDARD.decode(schema).ok()?;
    let bytes = bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?;
    let fields = Object { bytes, at: 0 }.follow(0)?.child(2)?.child(1)?;
    let mut fields = (1..=fields.number(fields.at)?).map_while(|place| fields.follow(fields.at + 4 * place));
    let field = fields.find(|field| field.child(0).and_then(Object::text) == Some(column.as_bytes()))?;
    let kind = field.child(3).filter(|_| field.field(2).and_then(|at| field.read(at)) == Some([DURATION]))?;
    let [unit] = kind.field(0).map_or(Some([MILLISECOND]), |at| kind.read(at))?;
    (unit <= 3).then(|| 1000_i64.pow(unit.into()))
}

/// The name, the start and the step of an index of evenly spaced numbers, for which pandas stores no column.
pub fn range_index(pandas: &str) -> Option<(String, i64, i64)> {
    let about: Value = serde_json::from_str(pandas).ok()?;
    let index = about["index_columns"].as_array()?.iter().find(|index| index["kind"] == "range")?;
    Some((index["name"].as_str()?.into(), index["start"].as_i64()?, index["step"].as_i64()?))
}
