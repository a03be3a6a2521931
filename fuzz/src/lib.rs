//! What the targets share: a folder for their files, and the ways that the product takes after reading one.

mod mutation;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use passus_scenario::{Document, Layout, Population, Problems, Quantity};
use passus_trajectory::{Hints, Table, Unit};
use serde_json::Value;

pub use mutation::mutate_text;

/// A target whose input is mostly text.
#[macro_export]
macro_rules! text_target {
    (|$bytes:ident| $body:expr) => {
        libfuzzer_sys::fuzz_target!(|$bytes: &[u8]| { $body });
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::mutate_text(data, size, most, seed)
        });
    };
}

/// A fuzzer never returns, so `scripts/fuzz` removes this.
pub fn folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = std::env::temp_dir().join(format!("passus-fuzz-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        folder
    });
    &FOLDER
}

pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

pub fn text(bytes: &[u8]) -> String {
    passus_text::decode(bytes.to_vec()).content
}

/// Whether reading the document could open a file that the target did not write.
pub fn leads_outside(document: &Document) -> bool {
    fn leads(value: &Value) -> bool {
        match value {
            Value::String(text) => text.starts_with(['/', '\\']) || text.contains(".."),
            Value::Array(items) => items.iter().any(leads),
            Value::Object(members) => members.values().any(leads),
            _ => false,
        }
    }
    document.value(&mut Problems::default()).is_some_and(|value| leads(&value))
}

pub fn place_problems(document: &Document, problems: Problems) {
    for problem in problems.into_list().iter().take(200) {
        assert!(!problem.cause.is_empty() && !problem.remedy.is_empty(), "{problem:?}");
        document.place_of(problem);
    }
}

pub fn check_scenario(document: &Document) {
    if leads_outside(document) {
        return;
    }
    let mut problems = Problems::default();
    if let Some(mut scenario) = document.scenario(&mut problems) {
        let (speed, radius) = (Some(Quantity::Fixed(1.3)), Some(Quantity::Fixed(0.2)));
        Layout::new(&mut scenario, &Population { speed, radius, ..Population::default() }, folder(), &mut problems);
    }
    place_problems(document, problems);
}

pub fn import(name: &str, bytes: &[u8]) {
    match passus_import::import(&[file(name, bytes)], &Default::default()) {
        Ok((_, imported)) => check_scenario(&Document::new(imported.scenario.to_string(), folder())),
        Err(refusal) => assert!(!refusal.cause.is_empty() && !refusal.remedy.is_empty(), "{refusal:?}"),
    }
}

pub fn read_trajectories(bytes: &[u8]) {
    let path = file("trajectories", bytes);
    let with_hints = |_| Table::open(&path, Hints { rate: Some(10.0), unit: Some(Unit::Metre) });
    let Ok(table) = Table::open(&path, Hints::default()).or_else(with_hints) else { return };
    let mut rows = table.rows().unwrap();
    let mut latest = f64::MIN;
    while let Some(batch) = rows.next_batch().unwrap() {
        for row in batch {
            assert!(row.time.is_finite() && row.time >= latest && row.position.is_finite(), "{row:?} after {latest}");
            latest = row.time;
        }
    }
}
