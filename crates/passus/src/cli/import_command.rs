//! `passus import`: its flags and its reply.

use std::path::PathBuf;

use clap::Args;
use passus_files::Error;
use passus_run::{Import, ImportedFiles};
use serde_json::json;

use super::reply::{Reply, tell};

#[derive(Args)]
pub struct ImportArguments {
    /// DXF, GeoJSON or WKT drawings, one for each floor, named after it or from the lowest; or a Vadere .scenario; or JuPedSim's zip or folder
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The scenario to write; its preview goes beside it, and another file of this name is kept
    #[arg(long, value_name = "SCENARIO", required_unless_present = "list_layers")]
    out: Option<PathBuf>,
    /// Only list a drawing's layers, their roles and what they hold
    #[arg(long, conflicts_with = "out", help_heading = "Drawings")]
    list_layers: bool,
    /// The unit of the coordinates, such as m, cm, mm, in, ft or deg [default: what the file says]
    #[arg(long, help_heading = "Drawings")]
    unit: Option<String>,
    /// Give layers a role, such as walkable, walls, obstacles, exits, sources or ignore; * stands for anything; may be repeated
    #[arg(long, value_name = "NAME=ROLE", value_parser = layer, help_heading = "Drawings")]
    layer: Vec<(String, String)>,
    /// Make the layers of a name one floor, as in ground='EG_*'; repeat it from the lowest up
    #[arg(long, value_name = "ID=LAYERS", value_parser = floor, help_heading = "Drawings")]
    floor: Vec<(String, String)>,
    /// From one floor to the next
    #[arg(long, value_name = "METRES", help_heading = "Drawings")]
    storey_height: Option<f64>,
    /// The widest gap between lines that is closed
    #[arg(long, value_name = "METRES", help_heading = "Drawings")]
    gap: Option<f64>,
    /// How many start in each source that states no count
    #[arg(long, value_name = "N", help_heading = "Drawings")]
    people: Option<u32>,
}

fn pair(parts: Option<(&str, &str)>, advice: &'static str) -> Result<(String, String), &'static str> {
    parts.map(|(left, right)| (left.trim().into(), right.trim().into())).ok_or(advice)
}

fn layer(text: &str) -> Result<(String, String), &'static str> {
    pair(text.rsplit_once('='), "write it like A-WALL=walls")
}

fn floor(text: &str) -> Result<(String, String), &'static str> {
    pair(text.split_once('='), "write it like ground='EG_*'")
}

pub fn import(arguments: ImportArguments) -> Result<Reply, Error> {
    let ImportArguments { files, out, unit, layer, floor, storey_height, gap, people, .. } = arguments;
    let mut import = files[1..].iter().fold(Import::new(&files[0]), Import::above);
    import = unit.iter().fold(import, |import, unit| import.unit(unit));
    import = layer.iter().fold(import, |import, (name, role)| import.layer(name, role));
    import = floor.iter().fold(import, |import, (id, layers)| import.floor(id, layers));
    import = storey_height.into_iter().fold(import, Import::storey_height);
    import = gap.into_iter().fold(import, Import::gap);
    import = people.into_iter().fold(import, Import::people);
    let Some(out) = out else {
        let layers = import.layers()?;
        return Ok(Reply::done(
            layers.iter().map(|layer| format!("{layer}\n")).collect::<String>(),
            json!({"layers": layers}),
        ));
    };
    let imported = import.read()?;
    let written = imported.write(&out)?;
    let ImportedFiles { floors, walkable_area, people, earlier, preview, problems, ready, .. } = &written;
    earlier.iter().for_each(|earlier| tell(format!("The file that had this name is now {}.", earlier.display())));
    let problems: String = problems.iter().map(|problem| format!("\n{problem}\n")).collect();
    let advice = if *ready { "Run it" } else { "See to the above, and then" };
    let text = format!(
        "{imported}{problems}\nWrote {out}: {walkable_area:.0} m² on {floors} {}, and {people} {}.\n\
         Look at the preview: {}\n{advice}: passus {} {out}",
        if *floors == 1 { "floor" } else { "floors" },
        if *people == 1 { "person" } else { "people" },
        preview.display(),
        if *ready { "run" } else { "check" },
        out = out.display(),
    );
    let mut whole = json!(imported);
    json!(written).as_object().into_iter().flatten().for_each(|(key, value)| whole[key] = value.clone());
    Ok(Reply::done(text, whole))
}
