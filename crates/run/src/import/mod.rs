//! Drawings and other tools' files as scenarios.

mod reading;
mod writing;

pub use reading::{DrawingLayer, Import, Imported, draft_of, is_foreign};
pub use writing::{ImportedFiles, text_of_imported};
