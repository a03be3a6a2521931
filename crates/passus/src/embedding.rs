//! What the `passus` command and the Python package need beyond the public interface. It may change in any release.

use std::path::{Path, PathBuf};

pub use passus_engine::Fork;
pub use passus_models::{Parameter, Plugin, RULE_PREFIX, Scenery, Service};
pub use passus_scenario::Layout;

pub use crate::cli::command_line;
pub use crate::session::{Columns, Command, Session, id_of};
pub use crate::workers::{Done, Workers, work};
use crate::{Error, Imported, Scenario, Study, Trajectories};

/// What a program lends to passus: code of its own, and other machines.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub plugins: passus_models::Plugins,
    pub workers: Option<crate::workers::Pool>,
}

impl Host {
    pub fn new(plugins: impl IntoIterator<Item = Plugin>, workers: Option<Box<dyn Workers>>) -> Self {
        let plugins = passus_models::Plugins(plugins.into_iter().map(Into::into).collect());
        Self { plugins, workers: workers.map(crate::workers::Pool::new) }
    }

    pub fn for_scenario(&self, scenario: &Scenario) -> Scenario {
        Scenario { host: self.clone(), ..scenario.clone() }
    }
}

/// Lets a builder take options, of which there may be none.
pub trait With: Sized {
    fn with<T>(self, values: impl IntoIterator<Item = T>, set: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<Builder> With for Builder {}

/// A file in any usual encoding, or the one with this name in a folder: its path, its text, and whether Windows-1252 was assumed.
pub fn read_text(path: &Path, name_in_folder: &str) -> Result<(PathBuf, String, bool), Error> {
    let path = crate::folder::file_in(path, name_in_folder);
    let unreadable = |error| Error::input(format!("cannot read {}: {error}", path.display()), "check the path");
    let text = passus_text::read(&path).map_err(unreadable)?;
    Ok((path, text.content, text.code_page_assumed))
}

/// The files that the text names are relative to `folder`, and messages place it in `file`.
pub fn scenario_at(text: &str, folder: &Path, file: Option<String>) -> Scenario {
    Scenario::of(passus_scenario::Document::new(text.into(), folder), file)
}

/// Whether it is a drawing, or another tool's scenario.
pub fn is_foreign(file: &Path) -> bool {
    crate::Import::recognises(file)
}

/// What was imported, even if it has no people yet.
pub fn draft_of(imported: &Imported, may_lack: bool) -> Result<Scenario, Error> {
    (!may_lack).then(|| imported.refuse_missing()).transpose().map(|_| imported.as_it_is())
}

/// For a text that is a study's.
pub fn as_study(scenario: Scenario) -> Study {
    Study(scenario)
}

/// A scenario's JSON with every default and file written out, or else as it stands.
pub fn text_of(scenario: &Scenario, is_complete: bool) -> Result<String, Error> {
    let mut problems = passus_scenario::Problems::default();
    let value = match is_complete {
        true => Some(serde_json::json!(scenario.written_out()?.0)),
        false => scenario.document.value(&mut problems).filter(|_| !problems.has_errors()),
    };
    value.map(|value| value.to_string()).ok_or_else(|| Error::Input(scenario.list(problems)))
}

/// The keys that lead to each value which a path names, and what is doubtful about that. None if it names nothing.
pub fn places_of(scenario: &Scenario, path: &str) -> (Vec<Vec<String>>, Vec<String>) {
    let found = scenario.document.find(path).unwrap_or_default();
    (found.places, found.doubts.iter().map(|(cause, remedy)| format!("{cause}; {remedy}")).collect())
}

/// Each floor's id, and its walkable area as WKT if its walls are known.
pub fn floors_of(trajectories: &Trajectories) -> Result<Vec<(String, Option<String>)>, Error> {
    let scene = trajectories.scene(&mut trajectories.table(None)?, 1.0)?;
    let outline = |floor: &passus_measure::Floor| passus_scenario::region_to_wkt(&floor.walkable, floor.site.origin);
    Ok(scene.floors.iter().map(|floor| (floor.id.clone(), floor.has_walls.then(|| outline(floor)))).collect())
}
