//! Vadere's `.scenario` files.

mod body;
mod distribution;
mod ground;
mod model;
mod placed;
mod reader;
mod routes;
mod settings;
mod sources;
mod stepping;
mod targets;

use std::path::Path;

use serde_json::{Map, Value, json};

use crate::imported::without_empty_parts;
use crate::node::{Foreign, Node, last_word};
use crate::text::read_text;
use crate::{Imported, Notes, Refusal};
use body::Body;
use distribution::LONGEST_TIME;
use ground::Ground;
use reader::Reader;
use targets::Targets;

pub(crate) fn is_scenario(value: &Value) -> bool {
    ["scenario", "vadere"].iter().any(|key| value[key]["topography"].is_object())
}

pub(crate) fn import(file: &Path) -> Result<Imported, Refusal> {
    let (name, mut notes) = (file.display().to_string(), Notes::default());
    let foreign = Foreign::parse(&name, &read_text(file, &mut notes)?)?;
    let root = foreign.root();
    let scenario = root.either(&["scenario", "vadere"]);
    let (topography, simulation) = (scenario.get("topography"), scenario.get("attributesSimulation"));
    if !topography.exists() {
        let remedy = "give a .scenario file from a Vadere project's folder \"scenarios\"";
        return Err(Refusal::new(format!("{name} has no \"topography\", so it is not a Vadere scenario"), remedy));
    }
    root.skip_keys("description release commithash");
    note_layers(&scenario, &topography, &mut notes);
    let (duration, seed) = clock(&simulation, &mut notes);

    let people = topography.get("attributesPedestrian").or(scenario.get("attributesPedestrian"));
    let mut body = Body::read(&people);
    let ground = Ground::read(&topography, &mut notes);
    let model = model::read(&scenario, &people, body.radius, &ground, &mut notes);
    body.field = model.field;
    let targets = Targets::read(&topography, &ground, &mut notes);
    let populations = Map::from_iter([("default".into(), body.population())]);
    let group_rules = model.group_rules;
    let mut reader = Reader { notes, duration, body, ground, targets, group_rules, populations, sources: Vec::new() };
    reader.read_sources(&topography.get("sources"));
    reader.read_placed(&topography.get("dynamicElements"));
    let diversions = reader.diversions(&topography);
    let Reader { mut notes, ground, targets, mut populations, sources, .. } = reader;
    if sources.iter().all(|source| source.get("population").is_some_and(|name| name != "default")) {
        populations.shift_remove("default");
    }

    let scenario = json!({
        "name": root.get("name").text_or(""),
        "seed": seed,
        "duration": duration,
        "georeference": ground::georeference(&topography, &mut notes),
        "model": model.section,
        "populations": populations,
        "sources": sources,
        "targets": targets.listed,
        "diversions": diversions,
        "zones": ground::stairs(&topography, &ground, model.takes_treads, &mut notes),
        "measurements": ground::measurements(&topography, &root.get("processWriters"), &ground, &mut notes),
        "floors": [ground.floor],
    });
    foreign.finish(&mut notes)?;
    Ok(Imported { scenario: without_empty_parts(scenario), notes })
}

fn clock(simulation: &Node, notes: &mut Notes) -> (f64, u64) {
    simulation.skip_keys(
        "realTimeSimTimeRatio writeSimulationData visualizationEnabled printFPS digitsPerCoordinate simulationSeed \
         simTimeStepLength needsBoundary",
    );
    let finish = simulation.get("finishTime").number_or(500.0);
    if finish > LONGEST_TIME {
        notes.approximate(format!("the run ends after {LONGEST_TIME} s, the limit"));
    }
    let is_fixed = simulation.either(&["useFixedSeed", "useRandomSeed"]).flag_or(true);
    let seed = simulation.either(&["fixedSeed", "randomSeed"]).seed().filter(|_| is_fixed);
    notes.carry(format!("the finish time of {finish} s"));
    notes.approximate("the seed draws other numbers than in Vadere, so only the statistics of many runs agree");
    (finish.min(LONGEST_TIME), seed.unwrap_or(1))
}

/// What Vadere can do beyond moving people.
fn note_layers(scenario: &Node, topography: &Node, notes: &mut Notes) {
    let (psychology, stimuli) =
        (scenario.get("attributesPsychology"), scenario.either(&["stimulusInfos", "eventInfos"]));
    let switches =
        [psychology.get("usePsychologyLayer"), scenario.get("attributesSimulation").get("usePsychologyLayer")];
    let salience = scenario.get("attributesSimulation").get("useSalientBehavior");
    if switches.iter().chain([&salience]).any(|switch| switch.flag_or(false)) {
        let cognition = psychology.get("psychologyLayer").get("cognition").text_or("cognition");
        notes.miss(format!("Vadere's psychology layer ({cognition})"));
    } else if !stimuli.is_empty() && switches.iter().all(|switch| !switch.exists()) {
        notes.miss("the events of Vadere's psychology layer");
    } else if !stimuli.is_empty() {
        notes.ignore("stimuli, as the psychology layer is off");
    }
    [psychology, stimuli].iter().for_each(Node::skip);
    let strategy = scenario.get("attributesStrategy");
    if strategy.get("useStrategyModel").flag_or(false) {
        notes.miss(format!("Vadere's strategy model {}", last_word(strategy.get("strategyModel").text_or(""))));
    }
    strategy.skip();
    if ["aerosolClouds", "droplets"].iter().any(|key| !topography.get(key).is_empty()) {
        notes.miss("the aerosol clouds and droplets of Vadere's infection layer");
    }
    topography.skip_keys("aerosolClouds droplets attributesCar");
    scenario.skip_keys("attributesCar reactionProbabilities");
}
