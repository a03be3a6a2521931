//! An imported scenario's file, and its preview.

use std::path::{Path, PathBuf};

use passus_files::{Error, Problem, StagedFile, new_problem};
use passus_report::{Person, Plan, Svg};
use passus_scenario::{Entry, Layout};
use serde::Serialize;
use serde_json::Value;

use super::reading::{Imported, is_foreign};
use crate::scenario::{input_of, open_own};
use crate::scene::Scene;

const PREVIEW_WIDTH: u32 = 1600;
const MOST_FLOORS_SHOWN: usize = 12;
const MOST_CORNERS_CHECKED: usize = 30_000;
const LINE_WIDTH: usize = 110;

/// What an import wrote.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ImportedFiles {
    /// The scenario.
    pub out: PathBuf,
    /// A picture of its floors.
    pub preview: PathBuf,
    /// Where another file of the scenario's name was moved to.
    pub earlier: Option<PathBuf>,
    /// The number of floors.
    pub floors: usize,
    /// Of all floors, in m².
    pub walkable_area: f64,
    /// The number of people in the sources.
    pub people: u64,
    /// Whether it is known to run as it is.
    pub ready: bool,
    /// What `passus check` finds in it.
    pub problems: Vec<Problem>,
}

/// The text of the imported scenario's file.
pub fn text_of_imported(imported: &Imported) -> String {
    format!("{}\n", laid_out(&imported.value, 0))
}

impl Imported {
    /// Writes the scenario and, beside it, a preview. Another file of its name is kept under a new one.
    pub fn write(&self, out: impl AsRef<Path>) -> Result<ImportedFiles, Error> {
        let out = out.as_ref();
        let is_original =
            |file: &PathBuf| out.canonicalize().is_ok_and(|out| file.canonicalize().is_ok_and(|file| file == out));
        if out.is_dir() || self.files.iter().any(is_original) || is_foreign(out) {
            let cause = format!("{} is a folder, or has the name of another tool's file", out.display());
            return Err(Error::input(cause, "give --out the name of a new file, such as plan.json"));
        }
        let (complete, layout) = input_of(&self.as_it_is()).floors_at_least()?;
        let (text, preview) = (text_of_imported(self), out.with_extension("preview.png"));
        let picture =
            passus_report::png(&picture(&complete, &layout), PREVIEW_WIDTH).map_err(Error::writing(&preview))?;
        let staged = [StagedFile::holding(out, text.as_bytes())?, StagedFile::holding(&preview, &picture)?];
        let earlier = keep_earlier(out, &text)?;
        staged.into_iter().try_for_each(StagedFile::commit)?;

        let corners: usize = layout.floors.iter().map(|floor| floor.walkable.edges().count()).sum();
        let (ready, mut problems) = match (corners <= MOST_CORNERS_CHECKED).then(|| open_own(out)?.check()) {
            Some(Ok(overview)) => (true, overview.warnings),
            Some(Err(Error::Input(problems))) => (false, problems),
            Some(Err(other)) => return Err(other),
            None => {
                let cause = format!("the plan has {corners} corners, so it was not checked");
                let mut warning = new_problem(cause, "`passus check` does that, which may take minutes");
                warning.is_warning = true;
                (false, vec![warning])
            }
        };
        problems.retain(|problem| !problem.path.as_ref().is_some_and(|path| path.starts_with("imported.")));
        Ok(ImportedFiles {
            out: out.into(),
            preview,
            earlier,
            floors: layout.floors.len(),
            walkable_area: layout.floors.iter().map(|floor| floor.walkable.area()).sum(),
            people: layout.sources.iter().map(|source| u64::from(source.count)).sum(),
            ready,
            problems,
        })
    }
}

/// The user may have edited what an earlier import wrote.
fn keep_earlier(out: &Path, text: &str) -> Result<Option<PathBuf>, Error> {
    if !out.is_file() || std::fs::read(out).is_ok_and(|bytes| bytes.is_empty() || bytes == text.as_bytes()) {
        return Ok(None);
    }
    let name = |number: u32| {
        out.with_extension(if number == 1 { "earlier.json".into() } else { format!("earlier-{number}.json") })
    };
    let kept = (1..).map(name).find(|name| !name.exists()).expect("some name is free");
    StagedFile::holding(&kept, &std::fs::read(out).map_err(Error::writing(&kept))?)?.commit()?;
    Ok(Some(kept))
}

fn picture(scenario: &passus_scenario::Scenario, layout: &Layout) -> Svg {
    let scene = Scene::of(scenario, layout, false);
    let (drawings, floors) = (scene.drawings(None), layout.floors.len());
    let floor = |(index, drawing): (usize, &passus_report::FloorDrawing)| {
        let mut people = Vec::new();
        for source in layout.sources.iter().filter(|source| source.floor == index) {
            let (Entry::Positions(positions), (_, radius)) = (&source.entry, source.people.radii()) else { continue };
            people.extend(positions.iter().map(|&local| Person {
                position: local + drawing.origin,
                radius,
                speed: None,
            }));
        }
        let place =
            if floors == 1 { String::new() } else { format!(", {} (floor {} of {floors})", drawing.name, index + 1) };
        let title = format!("{}{place}: {:.0} m²", scenario.name, drawing.walkable.area());
        Plan::alone(drawing).preview(&title, &people)
    };
    Svg::stacked(drawings.iter().enumerate().take(MOST_FLOORS_SHOWN).map(floor).collect())
}

/// JSON in which what is short, and any list of points, keeps to one line.
fn laid_out(value: &Value, depth: usize) -> String {
    let (parts, [open, close]): (Vec<_>, _) = match value {
        Value::Array(items) => (items.iter().map(|item| laid_out(item, depth + 1)).collect(), ['[', ']']),
        Value::Object(members) => {
            let member =
                |(key, value): (&String, _)| format!("{}: {}", Value::from(key.as_str()), laid_out(value, depth + 1));
            (members.iter().map(member).collect(), ['{', '}'])
        }
        plain => return plain.to_string(),
    };
    let length: usize = parts.iter().map(|part| part.len() + 2).sum();
    if value[0][0].is_number() || length + 2 * depth <= LINE_WIDTH && depth > 0 {
        return format!("{open}{}{close}", parts.join(", "));
    }
    let indent = "  ".repeat(depth);
    format!("{open}\n{indent}  {}\n{indent}{close}", parts.join(&format!(",\n{indent}  ")))
}
