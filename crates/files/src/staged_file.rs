//! A file that is written under a temporary name, and replaces its destination only when it is whole.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::folder::{Claim, Workspace};

pub struct StagedFile {
    _workspace: Workspace,
    _claim: Claim,
    path: PathBuf,
    destination: PathBuf,
}

impl StagedFile {
    pub fn new(destination: &Path) -> Result<Self, Error> {
        Self::holding(destination, &[])
    }

    pub fn holding(destination: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let claim = Claim::on(destination)?;
        let workspace = Workspace::beside(destination).map_err(Error::writing(destination))?;
        std::fs::write(workspace.content(), bytes).map_err(Error::writing(destination))?;
        Ok(Self { path: workspace.content(), _workspace: workspace, _claim: claim, destination: destination.into() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn commit(self) -> Result<(), Error> {
        let is_on_disk = File::options().write(true).open(&self.path).and_then(|file| file.sync_all());
        is_on_disk
            .and_then(|()| std::fs::rename(&self.path, &self.destination))
            .map_err(Error::writing(&self.destination))
    }
}
