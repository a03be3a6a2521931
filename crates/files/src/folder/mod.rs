//! A folder of results: written under a temporary name, and put in place when it is whole.

mod claim;
mod kinds;
mod workspace;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::Error;
pub use claim::{Claim, is_claimed};
pub use kinds::{
    ASSIGNMENT, CALIBRATION, CHECKS, COMPARISON, ENSEMBLE, JOURNAL, Kind, LEARNING, MEASUREMENT, MEASUREMENTS, PLANNED,
    PRESET, REPORT, SCENARIO, STUDY, SUMMARY, TRACKING, TRACKS, TRAJECTORIES, sensor_picture, summary_in,
};
pub use workspace::Workspace;

/// What file managers leave in any folder that they show.
const LITTER: [&str; 3] = [".DS_Store", "Thumbs.db", "desktop.ini"];

/// The named file of a run folder, or `path` itself if that is not a folder.
pub fn file_in(path: &Path, name: &str) -> PathBuf {
    if path.is_dir() { path.join(name) } else { path.into() }
}

/// Refuses a place that holds anything but a folder of ours of this kind.
fn check_replaceable(folder: &Path, kind: Kind) -> Result<(), Error> {
    let refuse = |why: String| {
        Err(Error::input(format!("{} {why}", folder.display()), "choose another folder with --out, or move it away"))
    };
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) if error.kind() == io::ErrorKind::NotFound && !folder.is_symlink() => return Ok(()),
        Err(error) => return refuse(format!("cannot be used as a folder: {error}")),
    };
    let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names: Vec<String> = names.collect::<io::Result<_>>().map_err(Error::writing(folder))?;
    if names.iter().any(|name| claim::is_hidden(name) && claim::is_held_lock(&folder.join(name))) {
        return Err(claim::busy(folder));
    }
    names.retain(|name| !LITTER.contains(&name.as_str()) && !claim::is_hidden(name));
    if let Some(other) = Kind::ALL.into_iter().find(|&other| other != kind && other.is_in(folder)) {
        return refuse(format!("holds {}, which {} does not replace", other.noun(), kind.noun()));
    }
    match names.iter().filter(|name| !kind.has(folder, name)).min() {
        _ if names.is_empty() => Ok(()),
        _ if !kind.is_in(folder) => refuse("was not written by passus, so it is not replaced".into()),
        Some(foreign) => refuse(format!("holds {foreign:?}, which passus did not write there, so it is not replaced")),
        None if kind == Kind::Run => check_replaceable(&folder.join(MEASUREMENTS), Kind::Measurement),
        None => Ok(()),
    }
}

/// A place where a folder may go. No other command can write there until it is dropped.
pub struct Destination {
    path: PathBuf,
    kind: Kind,
    /// When the results that it held at the start were written.
    earlier: Option<SystemTime>,
    _claim: Claim,
}

impl Destination {
    pub fn check(folder: &Path, kind: Kind) -> Result<Self, Error> {
        check_replaceable(folder, kind)?;
        // Through a link, the folder itself is replaced and not the link.
        let path = fs::canonicalize(folder).or_else(|_| std::path::absolute(folder)).map_err(Error::writing(folder))?;
        if path.file_name().is_none()
            || is_mount_point(&path)
            || std::env::current_dir().is_ok_and(|current| current == path)
        {
            let cause =
                format!("passus cannot replace {}, which is the working folder or a whole volume", folder.display());
            return Err(Error::input(
                cause,
                format!("name a folder inside it, such as {}", folder.join("results").display()),
            ));
        }
        Ok(Self { _claim: Claim::on(&path)?, earlier: kind.written_at(&path), path, kind })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn stage(self) -> Result<Staged, Error> {
        let workspace = Workspace::beside(&self.path).map_err(Error::writing(&self.path))?;
        fs::create_dir(workspace.content()).map_err(Error::writing(&self.path))?;
        let files = Files { path: workspace.content(), destination: self.path.clone() };
        Ok(Staged { _workspace: workspace, place: self, files })
    }
}

/// A folder in the making. Dropping it removes it.
pub struct Staged {
    _workspace: Workspace,
    place: Destination,
    pub files: Files,
}

/// Where files are written, and where they will end up.
pub struct Files {
    path: PathBuf,
    pub destination: PathBuf,
}

impl Files {
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub fn subfolder(&self, name: &str) -> Result<Self, Error> {
        let inner = Self { path: self.path_of(name), destination: self.destination.join(name) };
        fs::create_dir(&inner.path).map_err(Error::writing(&inner.destination))?;
        Ok(inner)
    }

    pub fn write_json(&self, name: &str, value: &impl serde::Serialize) -> Result<(), Error> {
        self.write(name, &(serde_json::to_string_pretty(value).expect("plain data") + "\n"))
    }

    pub fn write(&self, name: &str, text: &str) -> Result<(), Error> {
        self.write_bytes(name, text.as_bytes())
    }

    pub fn write_bytes(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let written = File::create(self.path_of(name)).and_then(|mut file| {
            file.write_all(bytes)?;
            file.sync_all()
        });
        written.map_err(Error::writing(&self.destination.join(name)))
    }
}

impl Staged {
    /// Puts the folder in place. A partial run moves an earlier whole one aside, and says where to.
    pub fn commit(self, is_partial: bool) -> Result<Option<PathBuf>, Error> {
        let Files { path: staged, destination } = self.files;
        let kind = self.place.kind;
        // Machines that share a disk do not always share its locks.
        let has_newer = kind.written_at(&destination).is_some_and(|time| Some(time) != self.place.earlier);
        if has_newer || check_replaceable(&destination, kind).is_err() {
            // Something was put there during the run. Neither it nor the run may be lost.
            let kept = free_name(&destination, "new");
            fs::rename(&staged, &kept).map_err(Error::writing(&kept))?;
            let cause = format!("{} was changed meanwhile, so it is not replaced", destination.display());
            return Err(Error::input(cause, format!("find the new results in {}", kept.display())));
        }
        let is_worth_keeping =
            is_partial && kind.results_in(&destination).is_some_and(|earlier| earlier["status"] != "interrupted");
        let earlier = free_name(&destination, "earlier");
        let put_in_place = || {
            if destination.exists() {
                if !is_worth_keeping && exchange(&staged, &destination).is_ok() {
                    return Ok(());
                }
                fs::rename(&destination, &earlier)?;
            }
            fs::rename(&staged, &destination)?;
            if !is_worth_keeping && earlier.exists() { fs::remove_dir_all(&earlier) } else { Ok(()) }
        };
        if let Err(error) = put_in_place() {
            let kept = free_name(&destination, "new");
            let rescue = fs::rename(&staged, &kept)
                .map_or(String::new(), |()| format!("; the new results are in {}", kept.display()));
            return Err(Error::writing(&destination)(io::Error::new(error.kind(), format!("{error}{rescue}"))));
        }
        Ok(is_worth_keeping.then_some(earlier))
    }
}

#[cfg(unix)]
fn is_mount_point(path: &Path) -> bool {
    let device = |path: &Path| Some(std::os::unix::fs::MetadataExt::dev(&path.metadata().ok()?));
    device(path).zip(path.parent().and_then(device)).is_some_and(|(own, parent)| own != parent)
}

#[cfg(not(unix))]
fn is_mount_point(_: &Path) -> bool {
    false
}

fn free_name(folder: &Path, suffix: &str) -> PathBuf {
    let named = |number: u32| {
        folder.with_added_extension(if number == 1 { suffix.into() } else { format!("{suffix}-{number}") })
    };
    (1..).map(named).find(|path| path.symlink_metadata().is_err()).expect("some name is free")
}

/// Swaps two folders in one step, so that there is no moment without a whole run.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
