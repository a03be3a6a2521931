//! Imports, which are tried out before they are written.

use std::path::Path;

use passus_files::Error;
use passus_run::{Import, text_of_imported};

use super::errors::{problems_of, unusable};
use crate::messages::files::Named;
use crate::messages::imports::{ImportOutcome, ImportRequest, Trial};
use crate::project::Project;

pub fn import(project: &Project, request: &ImportRequest) -> Result<ImportOutcome, Error> {
    let checked = |name: &String| {
        let file = project.path(name).map_err(unusable(name))?;
        // JuPedSim's configuration brings in the files beside it.
        let folder = if file.is_dir() { &file } else { file.parent().unwrap_or(&project.root) };
        let is_read =
            |path: &Path| [".wkt", ".json"].iter().any(|end| path.to_string_lossy().to_lowercase().ends_with(end));
        let brings_others = passus_import::Format::of(&file) == Some(passus_import::Format::JuPedSim);
        project
            .check_entries(folder, |path| brings_others && is_read(path))
            .map_err(unusable(name))
            .map(|()| file.clone())
    };
    let files = request.files.iter().map(checked).collect::<Result<Vec<_>, _>>()?;
    let Some((first, others)) = files.split_first() else {
        return Err(Error::input("no file was given", "choose one"));
    };
    let mut import = others.iter().fold(Import::new(first), Import::above);
    import = request.unit.iter().fold(import, |import, unit| import.unit(unit));
    import = request.people.into_iter().fold(import, Import::people);
    import = request.layers.iter().fold(import, |import, (name, role)| import.layer(name, role));
    let Some(stem) = &request.stem else {
        let (layers, read) = (import.layers().unwrap_or_default(), import.read());
        return Ok(ImportOutcome::Tried(Box::new(match read {
            Ok(imported) => Trial { layers, notes: Some(imported.into()), problems: Vec::new() },
            Err(error) => Trial { layers, notes: None, problems: problems_of(error) },
        })));
    };
    let path = project.free_name(stem, ".json", |_| false);
    project.create(&path, text_of_imported(&import.read()?).as_bytes()).map_err(unusable(&path))?;
    Ok(ImportOutcome::Written(Named { path }))
}
