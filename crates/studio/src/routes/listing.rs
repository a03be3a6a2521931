//! What a project's folder holds.

use std::collections::VecDeque;
use std::io::Read;
use std::path::Path;
use std::time::UNIX_EPOCH;

use passus_files::VERSION;
use passus_files::folder::{self, Kind};
use passus_results::Render;

use crate::messages::files::{Contents, Entry, FileKind, Listing, Results, Template};
use crate::messages::jobs::JobSummary;
use crate::project::Project;

const DEEPEST: usize = 4;
const MOST_ENTRIES: usize = 5000;
/// Of a JSON file, this many bytes tell what it is.
const HEAD: u64 = 1 << 20;

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_picture(name: &str) -> bool {
    ["png", "jpg", "jpeg", "webp", "gif", "bmp"].contains(&extension(Path::new(name)).as_str())
}

pub fn kind_of(file: &Path) -> Option<FileKind> {
    match extension(file).as_str() {
        "dxf" | "dwg" | "geojson" | "wkt" | "scenario" | "zip" => Some(FileKind::Plan),
        "txt" | "csv" | "traj" | "pp" | "sqlite" | "h5" | "hdf5" | "parquet" | "gz" => Some(FileKind::Recording),
        "json" | "jsonc" => {
            let mut head = Vec::new();
            std::fs::File::open(file).ok()?.take(HEAD).read_to_end(&mut head).ok()?;
            let text = passus_text::decode(head).content;
            let has = |keys: &[&str]| keys.iter().any(|key| text.contains(&format!("\"{key}\"")));
            let is_foreign = has(&["topography", "distributions", "coordinates"]);
            // One that is broken must stay at hand, to be mended.
            let is_broken =
                || text.len() < HEAD as usize / 2 && serde_json::from_str::<serde::de::IgnoredAny>(&text).is_err();
            if is_foreign {
                Some(FileKind::Plan)
            } else {
                (has(&["floors", "sources", "imported"]) || is_broken()).then_some(FileKind::Scenario)
            }
        }
        _ => is_picture(&file.to_string_lossy()).then_some(FileKind::Picture),
    }
}

fn results(folder: &Path) -> Option<Results> {
    let (kind, results) = Kind::ALL.into_iter().find_map(|kind| Some((kind, kind.results_in(folder)?)))?;
    Some(Results {
        kind: "results",
        noun: kind.noun(),
        status: results["status"].as_str().map(String::from),
        egress_time: results["egress_time"].as_f64(),
        people: results["spawned"].as_u64().or(results["people"].as_u64().filter(|_| kind == Kind::Tracking)),
        has_report: folder.join(folder::REPORT).is_file(),
        has_replay: folder.join(folder::TRAJECTORIES).is_file(),
    })
}

pub fn list(project: &Project, jobs: Vec<JobSummary>) -> Listing {
    let (mut entries, mut seen, mut folders) = (Vec::new(), 0, VecDeque::from([(project.root.clone(), 0)]));
    while let Some((folder, depth)) = folders.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(MOST_ENTRIES - seen) {
            seen += 1;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            if name.starts_with('.')
                || name == "node_modules"
                || name.ends_with(".preview.png")
                || !project.holds(&path)
            {
                continue;
            }
            let found = match path.is_dir() {
                true => {
                    project.check_entries(&path, |_| true).ok().and_then(|()| results(&path)).map(Contents::Results)
                }
                false => path.is_file().then(|| kind_of(&path)).flatten().map(|kind| Contents::File { kind }),
            };
            if let Some(contents) = found {
                let changed = path.metadata().and_then(|about| about.modified()).ok();
                let changed = changed.and_then(|time| Some(time.duration_since(UNIX_EPOCH).ok()?.as_secs_f64()));
                entries.push(Entry { path: project.name_of(&path), changed, contents });
            } else if path.is_dir() && !path.is_symlink() && depth < DEEPEST {
                folders.push_back((path, depth + 1));
            }
        }
    }
    let template =
        |own: &passus_run::Template| Template { name: own.name, description: own.description, text: own.text };
    Listing {
        version: VERSION,
        folder: project.root.to_string_lossy().into_owned(),
        entries,
        is_cut: seen == MOST_ENTRIES,
        jobs,
        templates: passus_run::templates().iter().map(template).collect(),
        maps: Render::maps().collect(),
    }
}
