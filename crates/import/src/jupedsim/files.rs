//! The configuration and the geometry of a scenario, from a folder, a zip archive or one JSON file.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::text::{decoded, read_text};
use crate::{Notes, Refusal};

const MOST_ENTRIES: usize = 10_000;
const LARGEST_ARCHIVE: u64 = 256 << 20;
const LARGEST_ENTRY: u64 = 64 << 20;
const CONTENTS: &str = "give the zip or the folder that the web application exports, with config.json and geometry.wkt";

pub(super) struct Files {
    /// What messages call the configuration.
    pub name: String,
    pub config: String,
    pub geometry: Option<String>,
}

fn is_called(name: &str, usual: &str) -> bool {
    name.rsplit(['/', '\\']).next().is_some_and(|last| last.eq_ignore_ascii_case(usual))
}

/// The index of the one name that is `usual`, or else of the only one with its extension.
fn pick(names: &[String], usual: &str, owner: &Path) -> Result<Option<usize>, Refusal> {
    let extension = &usual[usual.find('.').unwrap_or(0)..];
    let is_litter = |name: &str| name.split(['/', '\\']).any(|part| part == "__MACOSX" || part.starts_with("._"));
    let fits = |index: &usize| names[*index].to_lowercase().ends_with(extension) && !is_litter(&names[*index]);
    let (exact, others): (Vec<_>, Vec<_>) =
        (0..names.len()).filter(fits).partition(|&index| is_called(&names[index], usual));
    match (&exact[..], &others[..]) {
        (&[only], _) | ([], &[only]) => Ok(Some(only)),
        ([], []) => Ok(None),
        (&[first, second, ..], _) | ([], &[first, second, ..]) => Err(Refusal::new(
            format!("{} holds both {:?} and {:?}", owner.display(), names[first], names[second]),
            format!("keep one scenario in it, and call that file {usual}"),
        )),
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

/// Whether a folder looks like an export, and not like one of our runs.
pub(crate) fn is_folder_of_a_scenario(folder: &Path) -> bool {
    let names = names_in(folder);
    let has = |extension: &str| names.iter().any(|name| name.to_lowercase().ends_with(extension));
    !names.iter().any(|name| name == "scenario.json")
        && has(".json")
        && (has(".wkt") || names.iter().any(|name| is_called(name, "config.json")))
}

impl Files {
    pub fn read(path: &Path, is_archive: bool, notes: &mut Notes) -> Result<Self, Refusal> {
        if is_archive {
            return Self::unzip(path, notes);
        }
        let beside = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (folder, names) = if path.is_dir() { (path, names_in(path)) } else { (beside, names_in(beside)) };
        let find = |usual: &str| Ok::<_, Refusal>(pick(&names, usual, folder)?.map(|index| folder.join(&names[index])));
        let config: PathBuf =
            if path.is_dir() { find("config.json")?.ok_or_else(|| lacks(path))? } else { path.into() };
        let text = read_text(&config, notes)?;
        let geometry = if text.contains("_wkt\"") && !path.is_dir() { None } else { find("geometry.wkt")? };
        let geometry = geometry.map(|file| read_text(&file, notes)).transpose()?;
        Ok(Self { name: config.display().to_string(), config: text, geometry })
    }

    /// Nothing is unpacked to the disk.
    fn unzip(path: &Path, notes: &mut Notes) -> Result<Self, Refusal> {
        let refuse = |cause: String| Refusal::new(format!("cannot read {}: {cause}", path.display()), CONTENTS);
        let file = std::fs::File::open(path).map_err(|error| refuse(error.to_string()))?;
        if file.metadata().is_ok_and(|about| about.len() > LARGEST_ARCHIVE) {
            return Err(refuse(format!("it is larger than {} MB, the limit", LARGEST_ARCHIVE >> 20)));
        }
        let mut archive =
            zip::ZipArchive::new(std::io::BufReader::new(file)).map_err(|error| refuse(error.to_string()))?;
        let entries = archive.len();
        if entries > MOST_ENTRIES {
            return Err(refuse(format!("it holds {entries} files, and the limit is {MOST_ENTRIES}")));
        }
        let name = |index: usize| Ok(String::from_utf8_lossy(archive.by_index_raw(index)?.name_raw()).into_owned());
        let names: zip::result::ZipResult<Vec<_>> = (0..entries).map(name).collect();
        let names = names.map_err(|error| refuse(error.to_string()))?;
        let leads_out =
            |name: &&String| name.starts_with(['/', '\\']) || name.split(['/', '\\']).any(|part| part == "..");
        if let Some(name) = names.iter().find(leads_out) {
            return Err(refuse(format!("its entry {name:?} leads outside the archive's folder")));
        }
        let (config, geometry) =
            (pick(&names, "config.json", path)?.ok_or_else(|| lacks(path))?, pick(&names, "geometry.wkt", path)?);
        if names.iter().filter(|name| !name.ends_with('/')).count() > 1 + usize::from(geometry.is_some()) {
            notes.ignore("the archive's other files");
        }
        let mut unpack = |index: usize| {
            let (mut bytes, name) = (Vec::new(), &names[index]);
            let entry = archive.by_index(index).map_err(|error| refuse(format!("{name:?}: {error}")))?;
            // The stated size may be a lie.
            let is_large = entry.size() > LARGEST_ENTRY;
            let limit = if is_large { 0 } else { LARGEST_ENTRY + 1 };
            entry.take(limit).read_to_end(&mut bytes).map_err(|error| refuse(format!("{name:?}: {error}")))?;
            if is_large || bytes.len() as u64 > LARGEST_ENTRY {
                return Err(refuse(format!("{name:?} unpacks to over {} MB, the limit", LARGEST_ENTRY >> 20)));
            }
            Ok(decoded(passus_text::decode(bytes), name, notes))
        };
        let name = format!("{:?} of {}", names[config], path.display());
        Ok(Self { name, config: unpack(config)?, geometry: geometry.map(unpack).transpose()? })
    }
}

fn lacks(path: &Path) -> Refusal {
    Refusal::new(format!("{} holds no config.json, so it is not a JuPedSim scenario", path.display()), CONTENTS)
}
