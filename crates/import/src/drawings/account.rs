//! What the user is told about the layers.

use passus_geometry::Point;

use super::Role;
use super::drawing::{Drawing, Layer};
use super::options::Options;
use super::roles::{Roles, read_name};
use super::words::fits;
use crate::notes::counted;
use crate::{Notes, Refusal};

const PLACES_SHOWN: usize = 4;
/// What can never be in anybody's way.
pub(super) const ANNOTATIONS: [&str; 17] = [
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "TOLERANCE",
    "ACAD_TABLE",
    "IMAGE",
    "WIPEOUT",
    "VIEWPORT",
    "XLINE",
    "RAY",
    "OLE2FRAME",
];

pub(super) fn spell(at: Point) -> String {
    let [x, y] = at.to_array().map(|value| (value * 100.0).round() / 100.0 + 0.0);
    format!("({x}, {y})")
}

/// "2 gaps at (0, 1), (4, 2)".
pub(super) fn listed(places: &[Point], noun: &str) -> String {
    let shown: Vec<String> = places.iter().take(PLACES_SHOWN).copied().map(spell).collect();
    let more = if places.len() > PLACES_SHOWN { " and elsewhere" } else { "" };
    format!("{} at {}{more}", counted(places.len(), noun), shown.join(", "))
}

pub(super) fn inventory<'a>(layers: impl Iterator<Item = &'a Layer>) -> String {
    let lines: String = layers.map(|layer| format!("\n  {layer}")).collect();
    if lines.is_empty() { "It holds nothing".into() } else { format!("Its layers are:{lines}") }
}

pub(super) fn check_mapping(drawings: &[Drawing], options: &Options) -> Result<(), Refusal> {
    let layers = || drawings.iter().flat_map(|drawing| &drawing.layers);
    let Some(first) = drawings.first() else { return Err(Refusal::new("no file was given", "name a drawing")) };
    let patterns = options.layers.iter().map(|(pattern, _)| pattern).chain(options.floors.iter().map(|floor| &floor.1));
    for pattern in patterns {
        let is_level = |layer: &Layer| layer.level.as_ref().is_some_and(|level| fits(pattern, level));
        if !layers().any(|layer| fits(pattern, &layer.name) || is_level(layer)) {
            let cause = format!("no layer that holds anything is called \"{pattern}\". {}", inventory(layers()));
            return Err(first.with_file_name(Refusal::new(cause, "give one of these names, or a part of it with *")));
        }
    }
    match drawings.iter().find(|drawing| !drawing.layers.iter().any(|layer| layer.role.makes_floor())) {
        Some(drawing) => Err(drawing.with_file_name(unmapped(drawing.layers.iter()))),
        None => Ok(()),
    }
}

pub(super) fn unmapped<'a>(layers: impl Iterator<Item = &'a Layer>) -> Refusal {
    Refusal::new(
        format!("no layer is known to hold the walkable area or the walls. {}", inventory(layers)),
        "say which does, with --layer NAME=walkable or --layer NAME=walls",
    )
}

pub(super) fn note_layers(drawings: &[Drawing], roles: &Roles, notes: &mut Notes) {
    for layer in drawings.iter().flat_map(|drawing| &drawing.layers) {
        let file = if drawings.len() > 1 { format!(" of {}", layer.file) } else { String::new() };
        let what = format!("layer {}{file} ({})", layer.title(), layer.contents());
        let flags = format!("--layer \"{}=obstacles\" puts it in people's way, and =ignore leaves it out", layer.name);
        let is_annotation = layer.holds.keys().all(|kind| ANNOTATIONS.contains(&kind.as_str()) || kind == "INSERT");
        match layer.role {
            Role::Ignore => notes.ignore(what),
            role if !role.is_used() && is_annotation => notes.ignore(what),
            role if layer.hidden && !role.is_used() => notes.ignore(format!("the hidden {what}")),
            Role::Unknown => notes.miss(format!("{what}, which has no known role: {flags}")),
            Role::Furniture => notes.miss(format!("the furniture of {what}: {flags}")),
            Role::Doors => notes.approximate(format!(
                "the doors of {what} are left out: every gap in a wall is open, and a wall without a gap is shut"
            )),
            Role::Stairs => notes.miss(format!(
                "the stairs, ramps or lifts of {what}: add them to the scenario, where their place is now level floor"
            )),
            Role::Gates => notes.approximate(format!(
                "the closed shapes of {what} are obstacles, with open lanes between them and no time to pass a check"
            )),
            role => notes.carry(format!("{what} as {}", role.name())),
        }
        // A map's tags, such as exit:emergency, are not free text.
        let is_by_name = roles.given(&layer.name).is_none() && !layer.name.contains(':') && !is_annotation;
        let reading = read_name(&layer.name).filter(|reading| is_by_name && reading.role == layer.role);
        if let Some(doubt) = layer.doubt.as_deref().or(reading.filter(|_| !layer.hidden).and_then(|own| own.doubt)) {
            notes.guess(format!("layer {}{file} {doubt}; {}", layer.title(), layer.flags()));
        }
    }
}
