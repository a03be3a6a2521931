//! Reading foreign files, with notes on what became of each part.

use std::fmt;
use std::path::{Path, PathBuf};

use passus_files::{Error, new_problem};
use passus_import::{Format, Notes, Refusal, drawings};
use serde::Serialize;
use serde_json::Value;

use crate::input::ScenarioInput;
use crate::scenario::{Scenario, open_own};

/// A conversion to a scenario, and its options. All but the files are for drawings.
///
/// It reads DXF, GeoJSON and WKT, Vadere's `.scenario`, and a zip or a folder from JuPedSim's web application.
#[derive(Clone, Debug)]
#[must_use]
pub struct Import {
    files: Vec<PathBuf>,
    options: drawings::Options,
}

/// A scenario, and what became of each part of the files that it was made from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// `drawing`, `vadere` or `jupedsim`.
    pub format: &'static str,
    /// What means here what it meant there.
    pub carried: Vec<String>,
    /// What was faulty, and has been mended.
    pub repaired: Vec<String>,
    /// What something close stands in for, and what was assumed.
    pub approximated: Vec<String>,
    /// Those of `approximated` that are guesses about units, scale and layers. Every run warns of them.
    pub guessed: Vec<String>,
    /// What has no bearing on how people move.
    pub ignored: Vec<String>,
    /// What would change the result, and has no stand-in.
    pub missing: Vec<String>,
    #[serde(skip)]
    pub(super) files: Vec<PathBuf>,
    #[serde(skip)]
    pub(super) value: Value,
}

/// One layer of a drawing, its role and what it holds. It can be printed, or serialised.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct DrawingLayer {
    value: Value,
    #[serde(skip)]
    text: String,
}

impl fmt::Display for DrawingLayer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

fn refused(Refusal { cause, remedy }: Refusal) -> Error {
    Error::input(cause, remedy)
}

impl Import {
    /// Nothing is read yet.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self { files: vec![file.into()], options: drawings::Options::default() }
    }

    /// A drawing of the next floor up, unless the files' names all state their floors.
    pub fn above(mut self, file: impl Into<PathBuf>) -> Self {
        self.files.push(file.into());
        self
    }

    /// The unit of the coordinates, such as `mm`, `ft` or `deg`, whatever the file says.
    pub fn unit(mut self, unit: &str) -> Self {
        self.options.unit = Some(unit.into());
        self
    }

    /// Gives a role, such as `walls`, to the layers of a name. `*` in it stands for anything.
    pub fn layer(mut self, name: &str, role: &str) -> Self {
        self.options.layers.push((name.into(), role.into()));
        self
    }

    /// Makes the layers of a name the next floor up.
    pub fn floor(mut self, id: &str, layers: &str) -> Self {
        self.options.floors.push((id.into(), layers.into()));
        self
    }

    /// From one floor to the next, in m.
    pub fn storey_height(mut self, metres: f64) -> Self {
        self.options.storey_height = Some(metres);
        self
    }

    /// The widest gap between lines that is closed, in m.
    pub fn gap(mut self, metres: f64) -> Self {
        self.options.gap = Some(metres);
        self
    }

    /// How many start in each source that states no count.
    pub fn people(mut self, count: u32) -> Self {
        self.options.people = Some(count);
        self
    }

    /// The layers of the drawings.
    pub fn layers(&self) -> Result<Vec<DrawingLayer>, Error> {
        if let Some(file) =
            self.files.iter().find(|file| Format::of(file).is_some_and(|format| format != Format::Drawing))
        {
            return Err(Error::input(format!("{} has no layers", file.display()), "only drawings have"));
        }
        let layers = drawings::layers(&self.files, &self.options).map_err(refused)?;
        Ok(layers
            .iter()
            .map(|layer| DrawingLayer { value: serde_json::json!(layer), text: layer.to_string() })
            .collect())
    }

    /// Reads the files, and writes nothing.
    pub fn read(&self) -> Result<Imported, Error> {
        let (format, imported) = passus_import::import(&self.files, &self.options).map_err(refused)?;
        let Notes { carried, repaired, mut approximated, guessed, ignored, missing } = imported.notes;
        approximated.splice(..0, guessed.iter().cloned());
        let (format, files, value) = (format.name(), self.files.clone(), imported.scenario);
        Ok(Imported { format, carried, repaired, approximated, guessed, ignored, missing, files, value })
    }
}

impl Imported {
    /// The scenario, unless something is missing that would change its results.
    pub fn scenario(&self) -> Result<Scenario, Error> {
        self.refuse_missing().and_then(|()| self.scenario_without_missing())
    }

    pub(crate) fn refuse_missing(&self) -> Result<(), Error> {
        let problem = |missing: &String| {
            new_problem(
                format!("{} needs what passus lacks: {missing}", self.files[0].display()),
                "--allow-missing runs it without that, and `passus import` writes a scenario to edit",
            )
        };
        self.missing.is_empty().then_some(()).ok_or_else(|| Error::Input(self.missing.iter().map(problem).collect()))
    }

    /// The scenario, whatever is missing from it. Its runs warn of that.
    pub fn scenario_without_missing(&self) -> Result<Scenario, Error> {
        if self.value["sources"].as_array().is_none_or(Vec::is_empty) {
            let cause = format!("{} holds no people, so it is not a whole scenario", self.files[0].display());
            return Err(Error::input(
                cause,
                "write one with `passus import FILE --out SCENARIO`, and add \"sources\" to that",
            ));
        }
        Ok(self.as_it_is())
    }

    pub(crate) fn as_it_is(&self) -> Scenario {
        let mut input = ScenarioInput::new(
            passus_scenario::Document::new(self.value.to_string(), Path::new("")),
            Some(self.files[0].display().to_string()),
        );
        input.is_converted = true;
        input.into()
    }
}

/// The lists, under their headings.
impl fmt::Display for Imported {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let assumed: Vec<String> =
            self.approximated.iter().filter(|note| !self.guessed.contains(note)).cloned().collect();
        let lists = [
            ("Carried over", &self.carried),
            ("Repaired", &self.repaired),
            ("Approximated or assumed", &assumed),
            ("Left out, as it does not move anybody", &self.ignored),
            ("GUESSED, and it may change the result", &self.guessed),
            ("MISSING, and it changes the result", &self.missing),
        ];
        for (heading, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            writeln!(out, "{heading}:")?;
            list.iter().try_for_each(|note| writeln!(out, "  - {}", note.replace(char::is_control, " ")))?;
        }
        Ok(())
    }
}

/// Whether a path holds a drawing or another tool's scenario, and not one of passus's own scenarios or runs.
pub fn is_foreign(file: &Path) -> bool {
    Format::of(file).is_some()
}

/// What was imported, even if it has no people yet.
pub fn draft_of(imported: &Imported, may_lack: bool) -> Result<Scenario, Error> {
    (!may_lack).then(|| imported.refuse_missing()).transpose().map(|_| imported.as_it_is())
}

impl Scenario {
    /// Reads a scenario file in any usual encoding, or the scenario of a run folder. Another tool's file is
    /// [imported](Import), and refused if something of it is missing.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        if is_foreign(path.as_ref()) {
            return Import::new(path.as_ref()).read()?.scenario();
        }
        open_own(path.as_ref())
    }
}
