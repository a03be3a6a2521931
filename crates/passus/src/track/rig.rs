//! A rig's file, and the places of its problems.

use std::path::Path;

use passus_files::{Error, Problem};
use passus_run::ScenarioInput;
use passus_scenario::{Document, Problems};
use passus_tracking::{Fault, Rig};

/// A rig that has been checked, as far as that needs no frames.
pub struct CheckedRig {
    pub(super) rig: Rig,
    /// For the places of problems.
    pub(super) source: ScenarioInput,
    pub(super) warnings: Vec<String>,
}

impl CheckedRig {
    pub fn open(file: &Path, settings: &[(String, String)]) -> Result<Self, Error> {
        let document = Document::open(file).map_err(|error| {
            Error::input(
                format!("cannot read {}: {error}", file.display()),
                "give a rig file; `passus schema --rig` describes it",
            )
        })?;
        let (mut source, mut problems) =
            (ScenarioInput::new(document, Some(file.display().to_string())), Problems::default());
        settings.iter().for_each(|(path, value)| source.document.set(path, value));
        let (rig, problems) = (Rig::read(&source.document, &mut problems), source.list(problems));
        let Some(mut rig) = rig else { return Err(Error::Input(problems)) };
        if rig.file.name.is_empty() {
            rig.file.name = file.file_stem().unwrap_or_default().to_string_lossy().into();
        }
        Ok(Self { rig, source, warnings: problems.iter().map(Problem::in_brief).collect() })
    }

    /// What `find` gives for each sensor's number, or the faults of all.
    pub(super) fn for_each_sensor<T>(&self, mut find: impl FnMut(usize) -> Result<T, Fault>) -> Result<Vec<T>, Error> {
        let (mut found, mut problems) = (Vec::new(), Problems::default());
        for (index, sensor) in self.rig.sensors.iter().enumerate() {
            match find(index) {
                Ok(own) => found.push(own),
                Err((cause, remedy)) => {
                    problems.error(format!("sensors.{index}"), format!("sensor {:?}: {cause}", sensor.file.id), remedy)
                }
            }
        }
        if problems.has_errors() { Err(Error::Input(self.source.list(problems))) } else { Ok(found) }
    }
}
