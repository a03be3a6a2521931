//! What a project's folder holds.

use std::collections::VecDeque;
use std::io::Read;
use std::path::Path;
use std::time::UNIX_EPOCH;

use passus_files::VERSION;
use passus_files::folder::{self, Kind};
use passus_results::Render;
use serde_json::{Value, json};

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

pub fn kind_of(file: &Path) -> Option<&'static str> {
    match extension(file).as_str() {
        "dxf" | "dwg" | "geojson" | "wkt" | "scenario" | "zip" => Some("plan"),
        "txt" | "csv" | "traj" | "pp" | "sqlite" | "h5" | "hdf5" | "parquet" | "gz" => Some("recording"),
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
                Some("plan")
            } else {
                (has(&["floors", "sources", "imported"]) || is_broken()).then_some("scenario")
            }
        }
        _ => is_picture(&file.to_string_lossy()).then_some("picture"),
    }
}

fn results(folder: &Path) -> Option<Value> {
    let (kind, results) = Kind::ALL.into_iter().find_map(|kind| Some((kind, kind.results_in(folder)?)))?;
    Some(json!({
        "kind": "results",
        "noun": kind.noun(),
        "status": results["status"],
        "egressTime": results["egress_time"],
        "people": results["spawned"].as_u64().or(results["people"].as_u64().filter(|_| kind == Kind::Tracking)),
        "hasReport": folder.join(folder::REPORT).is_file(),
        "hasReplay": folder.join(folder::TRAJECTORIES).is_file(),
    }))
}

pub fn list(project: &Project, jobs: Vec<Value>) -> Value {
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
                true => project.check_entries(&path, |_| true).ok().and_then(|()| results(&path)),
                false => path.is_file().then(|| kind_of(&path)).flatten().map(|kind| json!({"kind": kind})),
            };
            if let Some(mut found) = found {
                let changed = path.metadata().and_then(|about| about.modified()).ok();
                found["changed"] =
                    json!(changed.and_then(|time| Some(time.duration_since(UNIX_EPOCH).ok()?.as_secs_f64())));
                found["path"] = project.name_of(&path).into();
                entries.push(found);
            } else if path.is_dir() && !path.is_symlink() && depth < DEEPEST {
                folders.push_back((path, depth + 1));
            }
        }
    }
    let template =
        |own: &passus_run::Template| json!({"name": own.name, "description": own.description, "text": own.text});
    json!({
        "version": VERSION,
        "folder": project.root.to_string_lossy(),
        "entries": entries,
        "isCut": seen == MOST_ENTRIES,
        "jobs": jobs,
        "templates": passus_run::templates().iter().map(template).collect::<Value>(),
        "maps": Render::maps().collect::<Value>(),
    })
}
