//! What the `passus` command and the Python package need beyond the public interface. It may change in any release.

use std::path::{Path, PathBuf};

use passus_files::Error;
use passus_run::{Scenario, ScenarioInput, input_of};

pub use crate::cli::command_line;
pub use crate::with::With;
pub use passus_engine::Fork;
pub use passus_models::{Parameter, Plugin, RULE_PREFIX, Scenery, Service};
pub use passus_results::{close_session, floors_of};
pub use passus_run::{Columns, Command, Done, Host, Session, Workers, draft_of, id_of, is_foreign};
pub use passus_scenario::Layout;
pub use passus_study::{as_study, work};

/// A file in any usual encoding, or the one with this name in a folder: its path, its text, and whether Windows-1252 was assumed.
pub fn read_text(path: &Path, name_in_folder: &str) -> Result<(PathBuf, String, bool), Error> {
    let path = passus_files::folder::file_in(path, name_in_folder);
    let unreadable = |error| Error::input(format!("cannot read {}: {error}", path.display()), "check the path");
    let text = passus_text::read(&path).map_err(unreadable)?;
    Ok((path, text.content, text.code_page_assumed))
}

/// The files that the text names are relative to `folder`, and messages place it in `file`.
pub fn scenario_at(text: &str, folder: &Path, file: Option<String>) -> Scenario {
    ScenarioInput::new(passus_scenario::Document::new(text.into(), folder), file).into()
}

/// A scenario's JSON with every default and file written out, or else as it stands.
pub fn text_of(scenario: &Scenario, is_complete: bool) -> Result<String, Error> {
    let mut problems = passus_scenario::Problems::default();
    let value = match is_complete {
        true => Some(serde_json::json!(input_of(scenario).written_out()?.0)),
        false => input_of(scenario).document.value(&mut problems).filter(|_| !problems.has_errors()),
    };
    value.map(|value| value.to_string()).ok_or_else(|| Error::Input(input_of(scenario).list(problems)))
}

/// The keys that lead to each value which a path names, and what is doubtful about that. None if it names nothing.
pub fn places_of(scenario: &Scenario, path: &str) -> (Vec<Vec<String>>, Vec<String>) {
    let found = input_of(scenario).document.find(path).unwrap_or_default();
    (found.places, found.doubts.iter().map(|(cause, remedy)| format!("{cause}; {remedy}")).collect())
}
