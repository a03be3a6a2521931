//! Trajectories as CSV.

use std::io::{self, Write};

use crate::Row;

pub struct CsvWriter<W: Write> {
    csv: csv::Writer<W>,
}

impl<W: Write> CsvWriter<W> {
    pub fn new(output: W) -> io::Result<Self> {
        let mut csv = csv::Writer::from_writer(output);
        csv.write_record(["id", "t", "x", "y", "floor"])?;
        Ok(Self { csv })
    }

    pub fn write(&mut self, rows: &[Row], floor_ids: &[String]) -> io::Result<()> {
        let floor_ids: Vec<_> = floor_ids.iter().map(|id| as_text(id)).collect();
        for row in rows {
            self.csv.serialize((row.id, row.time, row.position.x, row.position.y, &floor_ids[row.floor as usize]))?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

/// Keeps a spreadsheet from running a name as a formula. A basement called `-1` is only a number.
fn as_text(name: &str) -> String {
    let is_formula = name.starts_with(['=', '+', '-', '@', '\t', '\r']) && !name.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{name}") } else { name.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use passus_geometry::Point;

    #[test]
    fn names_stay_text() {
        let rows = [0, 1, 2].map(|floor| Row { id: 7, floor, time: 0.5, position: Point::new(1.0, -2.25) });
        let mut bytes = Vec::new();
        let mut writer = CsvWriter::new(&mut bytes).unwrap();
        writer.write(&rows, &["=1+1".into(), "a,\"b\"".into(), "-1".into()]).unwrap();
        writer.finish().unwrap();
        let expected = "id,t,x,y,floor\n7,0.5,1.0,-2.25,'=1+1\n7,0.5,1.0,-2.25,\"a,\"\"b\"\"\"\n7,0.5,1.0,-2.25,-1\n";
        assert_eq!(String::from_utf8(bytes).unwrap(), expected);
    }
}
