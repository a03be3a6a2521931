//! Studies that hold models against real crowds: calibration and comparison.

mod calibrate;
mod calibration;
mod calibration_page;
mod checks;
mod compare;
mod comparison;
mod comparison_page;
mod curves;
mod data;
mod doubts;
mod format;
mod knobs;
mod plots;
mod reading;
mod remote;

use std::path::Path;

use passus_scenario::{Document, FORMAT, Problems};
use serde_json::Value;

use crate::{Error, Problem, Scenario, folder};
pub use calibrate::Calibrate;
pub use calibration::{Calibration, DataFit, FigureFit, FittedParameter, TimesTest};
pub use compare::Compare;
pub use comparison::{Comparison, Misfit, ParameterSet};
pub(crate) use data::figures_of;
use format::StudyFile;
pub(crate) use remote::ReplayTask;

/// Models and the data that they are held against, not yet checked. [`Calibrate`] and [`Compare`] take one.
#[derive(Clone, Debug)]
pub struct Study(pub(crate) Scenario);

impl Study {
    /// Reads a study file in any usual encoding, or that of a calibration's or a comparison's folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = folder::file_in(path.as_ref(), folder::STUDY);
        let document = Document::open(&path)
            .map_err(|error| Error::input(format!("cannot read {}: {error}", path.display()), "check the path"))?;
        Ok(Self(Scenario::of(document, Some(path.display().to_string()))))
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

    fn folder(&self) -> &Path {
        self.0.document.folder()
    }

    /// Checks the file's form, and then all that `read` finds in it.
    fn read<T>(
        &self,
        read: impl FnOnce(&mut StudyFile, &mut Problems) -> Option<T>,
    ) -> Result<(StudyFile, T, Vec<String>), Error> {
        let mut problems = Problems::default();
        let mut file: Option<StudyFile> =
            self.0.document.read_as(&schemars::schema_for!(StudyFile).to_value(), &mut problems);
        if let Some(format) = file.as_ref().map(|file| file.format).filter(|&format| format > FORMAT.into()) {
            problems.error(
                "format",
                format!("the file has format {format}, and this passus reads format {FORMAT}"),
                "install a newer passus",
            );
        }
        let found = file.as_mut().filter(|_| !problems.has_errors()).and_then(|file| read(file, &mut problems));
        let (is_sound, problems) = (!problems.has_errors(), self.0.list(problems));
        let Some((mut file, found)) = file.zip(found).filter(|_| is_sound) else { return Err(Error::Input(problems)) };
        if file.name.is_empty() {
            let stem = self.0.file.as_ref().and_then(|file| Path::new(file).file_stem());
            file.name = stem.map_or_else(|| file.data[0].id.clone(), |stem| stem.to_string_lossy().into());
        }
        Ok((file, found, problems.iter().map(Problem::in_brief).collect()))
    }
}

impl StudyFile {
    /// For the folder of results, without the keys that were left out.
    fn stored(&self) -> Value {
        let mut whole = serde_json::json!(self);
        let items = whole["data"].as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut);
        items.for_each(|item| item.retain(|_, value| !value.is_null()));
        whole
    }
}
