//! A hidden folder beside a destination, in which its new content is written.

use std::fs::{self, DirEntry, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

/// Locked for as long as a command is writing, which tells its workspace from that of a killed one.
const LOCK: &str = "lock";
const CONTENT: &str = "run";
/// A workspace has its lock and its content well within this time.
const SETTLING: Duration = Duration::from_secs(60);

/// Dropping it removes it.
pub struct Workspace {
    _lock: File,
    folder: TempDir,
}

impl Workspace {
    /// Also clears away what killed commands left for this destination.
    pub fn beside(destination: &Path) -> io::Result<Self> {
        let (parent, prefix) = &super::claim::hidden_beside(destination)?;
        fs::create_dir_all(parent)?;
        for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(prefix) && is_abandoned(&entry) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        let folder = tempfile::Builder::new().prefix(prefix).tempdir_in(parent)?;
        let lock = File::create(folder.path().join(LOCK))?;
        // Where files cannot be locked, nobody else can lock this one and take it for abandoned.
        let _ = lock.lock();
        Ok(Self { _lock: lock, folder })
    }

    /// Where the new file or folder is to be made.
    pub fn content(&self) -> PathBuf {
        self.folder.path().join(CONTENT)
    }
}

fn is_abandoned(entry: &DirEntry) -> bool {
    let age = entry.metadata().and_then(|about| about.modified()).ok().and_then(|time| time.elapsed().ok());
    match File::open(entry.path().join(LOCK)) {
        Ok(lock) => lock.try_lock().is_ok() && (entry.path().join(CONTENT).exists() || age > Some(SETTLING)),
        Err(error) => error.kind() == io::ErrorKind::NotFound && age > Some(SETTLING),
    }
}
