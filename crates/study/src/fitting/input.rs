//! A study as the user gave it.

use std::path::Path;

use passus_files::{Error, Problem, folder};
use passus_run::{Scenario, ScenarioInput, input_of};
use passus_scenario::{Document, FORMAT, Problems};

use super::format::StudyFile;

/// Models and the data that they are held against, not yet checked. [`Calibrate`] and [`Compare`] take one.
#[derive(Clone, Debug)]
pub struct Study(pub(crate) Scenario);

impl Study {
    /// Reads a study file in any usual encoding, or that of a calibration's or a comparison's folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = folder::file_in(path.as_ref(), folder::STUDY);
        let document = Document::open(&path)
            .map_err(|error| Error::input(format!("cannot read {}: {error}", path.display()), "check the path"))?;
        Ok(Self(ScenarioInput::new(document, Some(path.display().to_string())).into()))
    }

    /// A study from its text. Files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Self {
        Self(Scenario::parse(text))
    }

    /// Overrides one value, such as `data.0.objective`. `value` is JSON, or else taken as a string.
    pub fn set(&mut self, path: &str, value: &str) -> &mut Self {
        self.0.set(path, value);
        self
    }

    /// The JSON Schema of study files, as text.
    pub fn schema() -> String {
        format!("{:#}", schemars::schema_for!(StudyFile).to_value())
    }

    pub(super) fn folder(&self) -> &Path {
        input_of(&self.0).document.folder()
    }

    /// Checks the file's form, and then all that `read` finds in it.
    pub(super) fn read<T>(
        &self,
        read: impl FnOnce(&mut StudyFile, &mut Problems) -> Option<T>,
    ) -> Result<(StudyFile, T, Vec<String>), Error> {
        let mut problems = Problems::default();
        let mut file: Option<StudyFile> =
            input_of(&self.0).document.read_as(&schemars::schema_for!(StudyFile).to_value(), &mut problems);
        if let Some(format) = file.as_ref().map(|file| file.format).filter(|&format| format > FORMAT.into()) {
            problems.error(
                "format",
                format!("the file has format {format}, and this passus reads format {FORMAT}"),
                "install a newer passus",
            );
        }
        let found = file.as_mut().filter(|_| !problems.has_errors()).and_then(|file| read(file, &mut problems));
        let (is_sound, problems) = (!problems.has_errors(), input_of(&self.0).list(problems));
        let Some((mut file, found)) = file.zip(found).filter(|_| is_sound) else { return Err(Error::Input(problems)) };
        if file.name.is_empty() {
            let stem = input_of(&self.0).file.as_ref().and_then(|file| Path::new(file).file_stem());
            file.name = stem.map_or_else(|| file.data[0].id.clone(), |stem| stem.to_string_lossy().into());
        }
        Ok((file, found, problems.iter().map(Problem::in_brief).collect()))
    }
}

/// For a text that is a study's.
pub fn as_study(scenario: Scenario) -> Study {
    Study(scenario)
}
