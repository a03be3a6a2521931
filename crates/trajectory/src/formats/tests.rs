//! Small files that are damaged, or that ask for far more than their size.

use std::process::Command;

use passus_geometry::Point;
use tempfile::NamedTempFile;

use crate::{Error, Hints, ParquetWriter, Row, Table};

fn open(bytes: &[u8]) -> Result<Table, Error> {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Table::open(file.path(), Hints::default())
}

#[track_caller]
fn assert_refused(outcome: Result<Table, Error>, words: &str) {
    let cause = outcome.err().expect("it was read").to_string();
    assert!(cause.contains(words), "{cause}");
}

#[test]
fn a_small_file_cannot_claim_endless_rows() {
    assert_refused(open(include_bytes!("../../tests/cases/unwritten-rows.h5")), "claims far more data");
    assert_refused(open(include_bytes!("../../tests/cases/repeated-row.parquet")), "claims far more data");
}

#[test]
fn a_database_computes_nothing() {
    for (metadata, words) in [
        ("CREATE TABLE metadata (key, value AS (hex(key)))", "is computed"),
        ("CREATE VIRTUAL TABLE metadata USING fts5(key, value)", "lacks"),
        ("CREATE VIEW metadata (key, value) AS SELECT 'fps', 10", "lacks"),
    ] {
        let file = NamedTempFile::new().unwrap();
        let tables = format!("CREATE TABLE trajectory_data (id, frame, pos_x, pos_y); {metadata}");
        rusqlite::Connection::open(&file).unwrap().execute_batch(&tables).unwrap();
        assert_refused(Table::open(file.path(), Hints::default()), words);
    }
}

#[test]
fn our_own_parquet_has_the_same_limits_as_any_file() {
    for (time, x) in [(1e300, 0.0), (-1e300, 0.0), (0.0, 1e300)] {
        let file = NamedTempFile::new().unwrap();
        let mut writer = ParquetWriter::new(file.reopen().unwrap(), &["ground".to_owned()], false).unwrap();
        writer.write(&[Row { id: 1, floor: 0, time, position: Point::new(x, 0.0) }], None).unwrap();
        writer.finish().unwrap();
        assert_refused(Table::open(file.path(), Hints::default()), "too far from the origin");
    }
}

#[test]
fn a_step_ends_on_the_floor_where_it_began() {
    let text = "pedestrianId simTime endTime startX startY endX endY floor\n1 0 1 0 0 1 0 a\n2 0 1 0 0 1 0 b\n";
    let table = open(text.as_bytes()).unwrap();
    assert_eq!(Vec::from_iter(table.index.tracks.iter().map(|track| track.last.floor)), [0, 1]);
}

#[test]
fn a_panic_of_a_library_is_damage() {
    assert_refused(open(include_bytes!("../../tests/cases/no-dictionary.parquet")), "it is damaged");
}

#[test]
fn a_panic_of_a_library_is_not_printed() {
    let arguments = ["a_panic_of_a_library_is_damage", "--nocapture"];
    let output = Command::new(std::env::current_exe().unwrap()).args(arguments).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
}
