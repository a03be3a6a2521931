//! Parquet, the format of a run.

mod annotations;
mod batch;
mod cells;
mod footer;
pub mod foreign;
mod pages;
mod reader;
mod seal;
mod stream;
mod times;
mod writer;

pub use reader::ParquetReader;
pub(super) use stream::stream;
pub use writer::ParquetWriter;

#[cfg(test)]
mod tests {
    use super::batch::ROWS_PER_GROUP;
    use super::*;
    use crate::Row;
    use passus_geometry::Point;

    #[test]
    fn rows_come_back_exactly_across_row_groups() {
        let written: Vec<_> = (0..ROWS_PER_GROUP as u32 + 5000)
            .map(|k| Row {
                id: k % 77,
                floor: u32::from(k % 1000 > 700),
                time: f64::from(k) / 7.0,
                position: Point::new(691_000.0 + f64::from(k) / 3.0, -f64::from(k)),
            })
            .collect();
        let floor_ids = ["ground".to_owned(), "étage".to_owned()];
        let mut writer = ParquetWriter::new(tempfile::tempfile().unwrap(), &floor_ids, false).unwrap();
        writer.write(&written, None).unwrap();
        let mut reader = ParquetReader::new(writer.finish().unwrap()).unwrap();
        let (mut read, mut batch) = (Vec::new(), Vec::new());
        while reader.read(&mut batch).unwrap() {
            read.extend_from_slice(&batch);
        }
        assert!(read == written);
        assert_eq!(reader.floor_ids(), floor_ids);
    }
}
