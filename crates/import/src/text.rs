//! Reading another tool's text file, with a note if its encoding had to be assumed.

use std::path::Path;

use crate::notes::Notes;
use crate::refusal::Refusal;

pub(crate) fn read_text(file: &Path, notes: &mut Notes) -> Result<String, Refusal> {
    let text = passus_text::read(file).map_err(|error| {
        Refusal::new(format!("cannot read {}: {error}", file.display()), "check the path and the file")
    })?;
    Ok(decoded(text, &file.file_name().unwrap_or_default().to_string_lossy(), notes))
}

pub(crate) fn decoded(text: passus_text::Text, name: &str, notes: &mut Notes) -> String {
    if text.code_page_assumed {
        notes.approximate(format!("{name} is not Unicode, and was read as Windows-1252"));
    }
    text.content
}
