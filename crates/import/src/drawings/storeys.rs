//! Which layers make which floor.

use super::account::unmapped;
use super::drawing::{Drawing, Layer, Mark};
use super::levels::level;
use super::options::Options;
use super::stacking::stack;
use super::words::fits;
use super::{Role, limits};
use crate::{Notes, Refusal};

/// A storey is this many metres high, unless the user gives another height.
const STOREY_HEIGHT: f64 = 3.0;

pub(super) struct Storey<'a> {
    pub id: String,
    pub drawing: &'a Drawing,
    pub elevation: f64,
    pub marks: Vec<(Role, &'a Mark)>,
}

/// A floor of one drawing, with whether each layer is its own.
struct Share {
    id: String,
    number: Option<f64>,
    owns: Vec<bool>,
}

/// Assigns the drawings' layers to storeys, and returns these from the lowest up.
pub(super) fn assign_layers<'a>(
    drawings: &'a [Drawing],
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Storey<'a>>, Refusal> {
    let height = options.storey_height.unwrap_or(STOREY_HEIGHT);
    let mut storeys: Vec<Storey> = Vec::new();
    let mut is_height_used = false;
    let as_given = || drawings.iter().map(|drawing| (drawing, None)).collect();
    for (drawing, number) in if options.floors.is_empty() { stack(drawings, notes) } else { as_given() } {
        let mut shares =
            shares(drawing, options, drawings.len() > 1).map_err(|refusal| drawing.with_file_name(refusal))?;
        if let [only] = &mut shares[..] {
            only.number = number;
        }
        let ground = shares.iter().position(|share| share.number == Some(0.0)).unwrap_or(0);
        let common: Vec<bool> =
            (0..drawing.layers.len()).map(|layer| shares.iter().all(|share| !share.owns[layer])).collect();
        // A layer that names some other level is not meant for these floors.
        let is_foreign = |layer: &Layer| layer.level.is_some() || level(&layer.name).is_some();
        let is_everywhere = |role: Role| role.is_solid() || role.makes_floor();
        for (layer, _) in drawing.layers.iter().zip(&common).filter(|(layer, common)| **common && layer.role.is_used())
        {
            let title = layer.title();
            match layer.role {
                _ if is_foreign(layer) => notes.miss(format!("layer {title}, which belongs to none of the floors")),
                _ if shares.len() == 1 => {
                    notes.approximate(format!("layer {title} names no floor, so it is on \"{}\"", shares[0].id))
                }
                role => {
                    let floors = if is_everywhere(role) { "all".into() } else { format!("\"{}\"", shares[ground].id) };
                    notes.guess(format!(
                        "layer {title} names no floor, so it is on {floors}; --floor gives each floor its layers"
                    ))
                }
            }
        }
        for (index, share) in shares.iter().enumerate() {
            let has = |(number, layer): (usize, &Layer)| {
                share.owns[number]
                    || (common[number] && !is_foreign(layer) && (index == ground || is_everywhere(layer.role)))
            };
            let has: Vec<bool> = drawing.layers.iter().enumerate().map(has).collect();
            let layers = || drawing.layers.iter().zip(&has).filter(|(_, has)| **has).map(|(layer, _)| layer);
            if !layers().any(|layer| layer.role.makes_floor()) {
                let refusal = unmapped(layers());
                return Err(drawing.with_file_name(Refusal::new(
                    format!("on floor \"{}\" {}", share.id, refusal.cause),
                    refusal.remedy,
                )));
            }
            let below = storeys.last().map(|storey| storey.elevation);
            let stated = layers().filter(|layer| layer.role.makes_floor()).find_map(|layer| layer.elevation);
            let numbered =
                share.number.map(|number| number * height).filter(|&own| below.is_none_or(|below| own > below));
            is_height_used |= stated.is_none();
            let marks = drawing.marks.iter().filter(|mark| has[mark.layer]);
            storeys.push(Storey {
                id: unique(&share.id, |id| storeys.iter().any(|storey| storey.id == id)),
                drawing,
                elevation: stated.or(numbered).unwrap_or(below.map_or(0.0, |below| below + height)),
                marks: marks.map(|mark| (drawing.layers[mark.layer].role, mark)).collect(),
            });
        }
    }
    if storeys.len() > 1 && is_height_used && options.storey_height.is_none() {
        notes.guess(format!("the floors are taken to be {height} m apart; --storey-height settles it"));
    }
    Ok(storeys)
}

pub(super) fn unique(wish: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..usize::MAX).map(|number| format!("{wish}-{number}"));
    std::iter::once(wish.to_owned()).chain(numbered).find(|id| !is_taken(id)).unwrap_or_default()
}

fn shares(drawing: &Drawing, options: &Options, is_one_of_many: bool) -> Result<Vec<Share>, Refusal> {
    let layers = &drawing.layers;
    let mut shares: Vec<Share> = Vec::new();
    for (id, pattern) in &options.floors {
        let owns = layers
            .iter()
            .map(|layer| fits(pattern, &layer.name) || layer.level.as_ref().is_some_and(|own| fits(pattern, own)));
        match shares.iter_mut().find(|share| share.id == *id) {
            Some(share) => share.owns.iter_mut().zip(owns).for_each(|(old, new)| *old |= new),
            None => shares.push(Share { id: id.clone(), number: None, owns: owns.collect() }),
        }
    }
    shares.retain(|share| share.owns.contains(&true));
    if !shares.is_empty() {
        return Ok(shares);
    }
    let level_of = |layer: &Layer| match &layer.level {
        Some(stated) => match stated.parse::<f64>().ok().filter(|number| number.abs() < 1000.0) {
            Some(number) => Some((format!("level-{number}").replace("--", "-minus-"), Some(number))),
            None => Some((stated.clone(), level(stated).map(f64::from))),
        },
        None => {
            level(&layer.name).map(|number| (format!("level-{number}").replace("--", "-minus-"), Some(number.into())))
        }
    };
    let levels: Vec<Option<(String, Option<f64>)>> = layers.iter().map(level_of).collect();
    let has_common_floor = layers.iter().zip(&levels).any(|(layer, level)| layer.role.makes_floor() && level.is_none());
    for (layer, own) in layers.iter().zip(&levels) {
        let counts = layer.role.makes_floor() || (has_common_floor && layer.role.is_used() && layer.level.is_some());
        if let Some((id, number)) = own.clone().filter(|(id, _)| counts && shares.iter().all(|share| share.id != *id)) {
            shares.push(Share { id, number, owns: levels.iter().map(|other| other == own).collect() });
            limits::FLOORS.check(shares.len() as f64)?;
        }
    }
    if shares.iter().all(|share| share.number.is_some()) {
        shares.sort_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)));
    } else {
        shares.iter_mut().for_each(|share| share.number = None);
    }
    if shares.len() > 1 {
        return Ok(shares);
    }
    let only = shares.pop();
    let owns =
        levels.iter().map(|own| own.as_ref().zip(only.as_ref()).is_none_or(|(own, only)| own.0 == only.id)).collect();
    let stated = only.filter(|_| layers.iter().any(|layer| layer.level.is_some())).map(|share| share.id);
    let id = if is_one_of_many { drawing.stem.clone() } else { stated.unwrap_or("ground".into()) };
    Ok(vec![Share { id, number: None, owns }])
}
