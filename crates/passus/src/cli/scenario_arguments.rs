//! The flags that name a scenario and override its values.

use std::path::{Path, PathBuf};

use clap::Args;
use passus_files::Error;
use passus_run::{Import, Scenario, is_foreign, open_own};

use super::reply::tell;

#[derive(Args)]
pub struct ScenarioArguments {
    /// A scenario file, a run folder, or a whole scenario that `passus import` reads
    pub scenario: PathBuf,
    /// Go on with another tool's file, although passus lacks something of it that changes the result
    #[arg(long)]
    pub allow_missing: bool,
    /// Use this seed instead of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use this type of model instead of the scenario's
    #[arg(long, value_name = "TYPE")]
    pub model: Option<String>,
    /// Override a value of the scenario, as in sources.0.count=90, sources.hall.count=90 or 'doors.*.specific_flow=1'; may be repeated
    #[arg(long, value_name = "PATH=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
}

pub fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (path, value) =
        text.split_once('=').filter(|(path, _)| !path.trim().is_empty()).ok_or("write it like sources.0.count=90")?;
    Ok((path.trim().replace('[', ".").replace(']', ""), value.trim().into()))
}

pub fn open(file: &Path, arguments: &ScenarioArguments) -> Result<Scenario, Error> {
    let mut scenario = if is_foreign(file) {
        let imported = Import::new(file).read()?;
        tell(&imported);
        if arguments.allow_missing { imported.scenario_without_missing() } else { imported.scenario() }
    } else {
        open_own(file)
    }?;
    if let Some(model) = &arguments.model {
        scenario.use_model(model);
    }
    for (path, value) in &arguments.set {
        scenario.set(path, value);
    }
    // The flag counts before any `--set model.type`.
    if let Some(model) = &arguments.model {
        scenario.set("model.type", model);
    }
    if let Some(seed) = arguments.seed {
        scenario.set("seed", &seed.to_string());
    }
    Ok(scenario)
}

/// Repeating a run from its folder does not replace that folder.
pub fn default_out(scenario: &Path, ending: &str) -> PathBuf {
    let mut name = scenario.file_stem().unwrap_or("run".as_ref()).to_owned();
    name.push(ending);
    let out = Path::new("runs").join(name);
    let is_inside = || Some(scenario.canonicalize().ok()?.starts_with(out.canonicalize().ok()?));
    if is_inside() == Some(true) { out.with_added_extension("again") } else { out }
}
