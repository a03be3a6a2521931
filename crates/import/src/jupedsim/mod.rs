//! Scenarios of JuPedSim's web application.

mod elements;
mod files;
mod journeys;
mod model;
mod people;
mod stages;

use std::path::Path;

use passus_geometry::Region;
use passus_scenario::region_from_wkt;
use serde_json::{Value, json};

use crate::imported::without_empty_parts;
use crate::node::{Foreign, Node};
use crate::notes::counted;
use crate::{Imported, Notes, Refusal};
use elements::outline;
use files::Files;
pub(crate) use files::is_folder_of_a_scenario;
use stages::Stages;

pub(crate) fn is_scenario(value: &Value) -> bool {
    [value, &value["config"]].iter().any(|config| config["distributions"].is_object() && config["exits"].is_object())
}

pub(crate) fn import(path: &Path, is_archive: bool) -> Result<Imported, Refusal> {
    let mut notes = Notes::default();
    let files = Files::read(path, is_archive, &mut notes)?;
    let foreign = Foreign::parse(&files.name, &files.config)?;
    let whole = foreign.root();
    // The application's bridge wraps the configuration and the geometry into one file.
    let root = if whole.get("geometry_wkt").exists() { whole.get("config") } else { whole.clone() };
    if !root.get("distributions").exists() && !root.get("exits").exists() {
        let cause =
            format!("{} has no \"distributions\" and no \"exits\", so it is not a JuPedSim scenario", files.name);
        return Err(Refusal::new(cause, "give what the web application exports"));
    }
    let inline = whole.either(&["walkable_area_wkt", "geometry_wkt"]).text_or("");
    let (floor, walkable) = floor(files.geometry.as_deref().unwrap_or(inline), &root, path, &mut notes)?;
    root.skip_keys("project_version _description _expectations");
    let settings = root.get("config").get("simulation_settings");
    root.get("config").skip_keys("ui_state");
    let parameters = settings.get("simulationParams");
    let duration = parameters.get("max_simulation_time").number_or(300.0).min(1e6);
    notes.carry(format!("the time limit of {duration} s"));
    if settings.get("numberOfSimulations").number_or(1.0) > 1.0 {
        notes.ignore("the number of simulations: `passus ensemble` runs several");
    }
    notes.approximate("the seed draws other numbers than in JuPedSim, so only the statistics of many runs agree");

    let (model, usual_speed) = model::read(&parameters, root.get("model_type").text_or(model::USUAL), &mut notes);
    let stages = Stages::read(&root, &walkable, &mut notes);
    let (populations, sources) = people::read(&root, &stages, &walkable, usual_speed, &mut notes);
    let scenario = json!({
        "seed": root.get("seed").or(settings.get("baseSeed")).seed().unwrap_or(42),
        "duration": duration,
        "model": model,
        "populations": populations,
        "sources": sources,
        "targets": stages.targets,
        "zones": stages.zones,
        "floors": [floor],
    });
    foreign.finish(&mut notes)?;
    Ok(Imported { scenario: without_empty_parts(scenario), notes })
}

fn floor(text: &str, root: &Node, path: &Path, notes: &mut Notes) -> Result<(Value, Region), Refusal> {
    if text.trim().is_empty() {
        let remedy = "put geometry.wkt beside config.json, or give \"walkable_area_wkt\"";
        return Err(Refusal::new(format!("{} has no geometry", path.display()), remedy));
    }
    let (origin, walkable) = region_from_wkt(text.trim(), None)
        .map_err(|(cause, remedy)| Refusal::new(format!("in the geometry of {}: {cause}", path.display()), remedy))?;
    let (walkable, listed) = (walkable.shifted(origin), root.get("obstacles").members());
    // An entry without a shape only gives the height of one of the geometry's holes.
    let has_shape = |node: &Node| !node.get("coordinates").is_empty() || !node.get("center").is_empty();
    let (shaped, shapeless): (Vec<_>, Vec<_>) = listed.iter().partition(|(_, node)| has_shape(node));
    let holes: usize = walkable.polygons().iter().map(|part| part.interiors().len()).sum();
    if shapeless.len() > holes {
        notes.guess(format!(
            "{} without coordinates are taken to be cut out of the geometry already, though it has {}; give their \"coordinates\" if they are not",
            counted(shapeless.len(), "obstacle"),
            counted(holes, "hole")
        ));
    }
    // Those that the geometry has as holes already are left out.
    let obstacles =
        shaped.iter().filter_map(|(id, node)| outline(node, id, notes)).filter(|own| own.area_on(&walkable) > 1e-3);
    let obstacles: Vec<_> = obstacles.collect();
    listed.iter().for_each(|(_, node)| node.skip());
    notes.carry("the walkable area");
    notes.carry_count(listed.len(), "obstacle");
    let shapes: Vec<_> = obstacles.iter().map(|own| &own.json).collect();
    let floor = without_empty_parts(json!({"walkable": text.trim(), "obstacles": shapes}));
    Ok((floor, walkable.without(&Region::union(obstacles.iter().map(|own| &own.region)))))
}
