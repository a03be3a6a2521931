//! The observer that writes a run's trajectories, and the file that they go to.

use std::fs::File;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_files::Error;
use passus_files::folder::{self, Files};
use passus_trajectory::ParquetWriter;
use tempfile::TempPath;

use crate::drive::{Interval, Observer};
use crate::scene::Scene;

/// The file that a run's rows go to.
pub struct TrajectoryFile {
    pub path: PathBuf,
    /// Messages call the file by this name.
    pub name: PathBuf,
    /// A file that is only there to be measured is deleted when this is dropped.
    _scratch: Option<TempPath>,
}

impl TrajectoryFile {
    /// Gives None if the rows are neither kept nor analysed.
    pub fn new(files: Option<&Files>, is_kept: bool, is_analysed: bool) -> Result<Option<Self>, Error> {
        let (path, name) = match files {
            Some(files) => (files.path_of(folder::TRAJECTORIES), files.destination.join(folder::TRAJECTORIES)),
            None => (PathBuf::new(), std::env::temp_dir()),
        };
        let scratch = match files {
            Some(_) if is_kept => None,
            _ if !is_analysed => return Ok(None),
            Some(_) => Some(TempPath::try_from_path(&path).map_err(Error::writing(&name))?),
            None => Some(tempfile::NamedTempFile::new().map_err(Error::writing(&name))?.into_temp_path()),
        };
        Ok(Some(Self { path: scratch.as_ref().map_or(path, |scratch| scratch.to_path_buf()), name, _scratch: scratch }))
    }
}

pub struct Recorder {
    /// The writer is gone once the closing rows have completed the file.
    writer: Option<ParquetWriter>,
    /// This is the file's final name, for messages.
    name: PathBuf,
}

impl Recorder {
    pub fn new(
        TrajectoryFile { path, name, .. }: &TrajectoryFile,
        scene: &Scene,
        has_roles: bool,
    ) -> Result<Self, Error> {
        let floor_ids: Vec<_> = scene.floors.iter().map(|floor| floor.id.clone()).collect();
        let file = File::create(path).map_err(Error::writing(name))?;
        let writer = ParquetWriter::new(file, &floor_ids, has_roles).map_err(Error::writing(name))?;
        Ok(Self { writer: Some(writer), name: name.clone() })
    }
}

impl Observer for Recorder {
    fn interval(&mut self, Interval { rows, roles, .. }: Interval) -> Result<ControlFlow<()>, Error> {
        if let Some(writer) = &mut self.writer {
            writer.write(rows, roles).map_err(Error::writing(&self.name))?;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn closing(&mut self, Interval { rows, roles, .. }: Interval) -> Result<(), Error> {
        let Some(mut writer) = self.writer.take() else { return Ok(()) };
        let file = writer.write(rows, roles).and_then(|()| writer.finish()).map_err(Error::writing(&self.name))?;
        file.sync_all().map_err(Error::writing(&self.name))
    }
}
