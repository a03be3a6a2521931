//! Telling one kind of file from another.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::imported::without_empty_parts;
use crate::{Imported, Refusal, drawings, jupedsim, vadere};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// DXF, GeoJSON or WKT.
    Drawing,
    Vadere,
    JuPedSim,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Format {
    /// The format of a file. It is None for one of our own scenarios or runs, and for what is unknown.
    pub fn of(path: &Path) -> Option<Self> {
        if path.is_dir() {
            return jupedsim::is_folder_of_a_scenario(path).then_some(Self::JuPedSim);
        } else if drawings::recognises(path) {
            return Some(Self::Drawing);
        } else if has_extension(path, "zip") {
            return Some(Self::JuPedSim);
        }
        // A pipe can only be read once.
        let text = path.is_file().then(|| passus_text::read(path).ok()).flatten().map(|text| text.content);
        let (text, is_named_as_vadere) = (text.unwrap_or_default(), has_extension(path, "scenario"));
        let hints = ["\"topography\"", "\"distributions\"", "\"coordinates\""];
        let value =
            hints.iter().any(|key| text.contains(key)).then(|| serde_json::from_str::<Value>(&text).ok()).flatten();
        match value {
            Some(value) if vadere::is_scenario(&value) => Some(Self::Vadere),
            Some(value) if jupedsim::is_scenario(&value) => Some(Self::JuPedSim),
            Some(value) if value["type"].is_string() => Some(Self::Drawing),
            _ => (is_named_as_vadere && !text.contains("\"floors\"")).then_some(Self::Vadere),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Drawing => "drawing",
            Self::Vadere => "vadere",
            Self::JuPedSim => "jupedsim",
        }
    }
}

/// Several drawings are several floors. What is of no known kind is tried as a drawing.
pub fn import(files: &[PathBuf], options: &drawings::Options) -> Result<(Format, Imported), Refusal> {
    let formats: Vec<_> = files.iter().map(|file| Format::of(file).unwrap_or(Format::Drawing)).collect();
    let whole = formats.iter().position(|&format| format != Format::Drawing);
    let Imported { scenario, notes } = match whole.map(|index| (formats[index], &files[index])) {
        Some((_, file)) if files.len() > 1 || *options != drawings::Options::default() => {
            let remedy = "import it alone; several files, units, layers and floors are for drawings";
            return Err(Refusal::new(format!("{} holds a whole scenario", file.display()), remedy));
        }
        Some((Format::Vadere, file)) => vadere::import(file)?,
        Some((_, path)) => jupedsim::import(path, has_extension(path, "zip") && !path.is_dir())?,
        None => drawings::import(files, options)?,
    };
    let absolute = |file: &PathBuf| std::path::absolute(file).unwrap_or(file.clone());
    let from: Vec<_> = files
        .iter()
        .map(|file| absolute(file).file_name().unwrap_or_default().to_string_lossy().into_owned())
        .collect();
    let mut whole = json!({
        "format": passus_scenario::FORMAT,
        "name": from.first().map(|name| Path::new(name).file_stem().unwrap_or_default().to_string_lossy()),
        "imported": without_empty_parts(json!({
            "from": from,
            "approximated": notes.approximated,
            "guessed": notes.guessed,
            "missing": notes.missing,
        })),
    });
    scenario.as_object().into_iter().flatten().for_each(|(key, value)| whole[key] = value.clone());
    Ok((formats.first().copied().unwrap_or(Format::Drawing), Imported { scenario: whole, notes }))
}
