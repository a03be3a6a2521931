//! The sole right to write a folder or a file, as a lock on a hidden file beside it. The system frees it after a kill.

use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::Error;

/// In the name of all that passus keeps beside a destination while it writes.
const MARK: &str = ".passus-partial-";
const LOCK: &str = "lock";
/// Of a destination's name, in bytes. The longest names leave no room for a prefix and a suffix.
const LONGEST_NAME: usize = 200;
/// A lock file may be removed, or looked at, just as it is taken.
const ATTEMPTS: u32 = 100;

/// Dropping it gives the right up, and removes the folders that were made for it if they have stayed empty.
pub struct Claim {
    lock: Option<(File, PathBuf)>,
    /// The innermost first.
    made: Vec<PathBuf>,
}

impl Claim {
    /// Refuses a place that another command is writing, or one inside such a folder.
    pub fn on(destination: &Path) -> Result<Self, Error> {
        let mut claim = Self { lock: None, made: Vec::new() };
        let parent = claim.take(destination).map_err(Error::writing(destination))?;
        if claim.lock.is_none() {
            return Err(busy(destination));
        }
        parent.ancestors().find(|folder| is_claimed(folder)).map_or(Ok(claim), |folder| Err(busy(folder)))
    }

    /// Gives the folder that the lock lies in.
    fn take(&mut self, destination: &Path) -> io::Result<PathBuf> {
        let (parent, prefix) = hidden_beside(destination)?;
        let path = parent.join(prefix + LOCK);
        self.made =
            parent.ancestors().take_while(|folder| folder.symlink_metadata().is_err()).map(Into::into).collect();
        for attempt in 1..=ATTEMPTS {
            let file = match fs::create_dir_all(&parent).and_then(|()| open(&path)) {
                Err(error) if error.kind() == io::ErrorKind::NotFound && attempt < ATTEMPTS => continue,
                file => file?,
            };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) if is_held(&file) => break,
                Err(TryLockError::WouldBlock) => {}
                Ok(()) if !lies_at(&file, &path) => {}
                // Where files cannot be locked, another command's results are noticed when ours are put in place.
                Ok(()) | Err(TryLockError::Error(_)) => {
                    self.lock = Some((file, path));
                    break;
                }
            }
            drop(file);
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(fs::canonicalize(&parent).unwrap_or(parent))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // The name goes while the lock is held, so that nobody locks a file that is about to vanish.
        let _ = self.lock.take().map(|(_file, path)| fs::remove_file(path));
        let _ = self.made.iter().try_for_each(fs::remove_dir);
    }
}

pub fn busy(place: &Path) -> Error {
    Error::input(
        format!("{} is being written by another command or simulation", place.display()),
        "wait for that to end or stop it, or write to another place",
    )
}

/// Whether a command is writing this place now.
pub fn is_claimed(place: &Path) -> bool {
    hidden_beside(place).is_ok_and(|(parent, prefix)| is_held_lock(&parent.join(prefix + LOCK)))
}

pub fn is_held_lock(path: &Path) -> bool {
    path.is_file() && File::open(path).is_ok_and(|file| is_held(&file))
}

/// Whether this is the name of a lock or of a workspace.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.') && name.contains(MARK)
}

/// The folder that a destination lies in, and how the names of its lock and its workspaces begin.
pub fn hidden_beside(destination: &Path) -> io::Result<(PathBuf, String)> {
    let destination = std::path::absolute(destination)?;
    let (parent, name) = destination.parent().zip(destination.file_name()).ok_or(io::ErrorKind::InvalidFilename)?;
    let prefix = match name.to_str().filter(|name| name.len() <= LONGEST_NAME) {
        Some(name) => format!(".{name}{MARK}"),
        None => {
            let (mut hasher, readable) = (DefaultHasher::new(), name.to_string_lossy());
            name.hash(&mut hasher);
            format!(".{}-{:x}{MARK}", &readable[..readable.floor_char_boundary(LONGEST_NAME)], hasher.finish())
        }
    };
    Ok((parent.into(), prefix))
}

/// Network file systems only lock a file that is open for writing. One that another user left can only be read.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).append(true).create(true).open(path).or_else(|error| File::open(path).map_err(|_| error))
}

/// Whoever only looks takes a shared lock, and so is not mistaken for a writer.
fn is_held(file: &File) -> bool {
    matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock))
}

#[cfg(unix)]
fn lies_at(file: &File, path: &Path) -> bool {
    let identity =
        |about: io::Result<fs::Metadata>| about.ok().map(|about| std::os::unix::fs::MetadataExt::ino(&about));
    identity(file.metadata()) == identity(path.metadata())
}

#[cfg(not(unix))]
fn lies_at(_: &File, path: &Path) -> bool {
    path.exists()
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn of_many_claims_at_once_exactly_one_is_granted_and_nothing_is_left() {
        let (folder, barrier) = (tempfile::tempdir().unwrap(), Barrier::new(8));
        let place = folder.path().join("out");
        for _ in 0..20 {
            let attempt = || {
                barrier.wait();
                Claim::on(&place).ok()
            };
            let claims =
                std::thread::scope(|scope| [(); 8].map(|()| scope.spawn(attempt)).map(|own| own.join().unwrap()));
            assert_eq!(claims.iter().flatten().count(), 1);
        }
        drop(Claim::on(&folder.path().join("new/inner/out")).unwrap());
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn long_names_that_begin_alike_are_different_places() {
        let folder = tempfile::tempdir().unwrap();
        let claim = |end: &str| Claim::on(&folder.path().join("é".repeat(125) + end));
        assert_eq!([claim("a"), claim("b"), claim("a")].each_ref().map(Result::is_ok), [true, true, false]);
    }
}
