//! Pathfinder's JSON: for each occupant's id, for each time, a `position`.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::draft::{Draft, Lengths, Timing};
use crate::storeys::Meaning;
use crate::{Error, Format};

#[derive(Deserialize)]
struct State {
    position: Option<Position>,
}

#[derive(Default, Deserialize)]
struct Position {
    x: Option<f64>,
    y: Option<f64>,
    z: Option<f64>,
}

const REMEDY: &str = "of JSON, passus reads the occupants' file that Pathfinder writes";

pub fn read(text: &str) -> Result<Draft, Error> {
    let occupants: BTreeMap<String, BTreeMap<String, State>> = serde_json::from_str(text).map_err(|error| {
        Error::content(format!("it is not Pathfinder's JSON: {error}"), REMEDY).at_line(error.line().max(1), text)
    })?;
    let mut draft = Draft::new(Format::PathfinderJson, Timing::Times(1.0), Lengths::UsuallyMetres);
    draft.heights.meaning = Meaning::Storey;
    for (name, states) in occupants {
        let id = draft.id(&name);
        let mut rows = Vec::new();
        for (time, state) in states {
            let not_a_time = |_| Error::content(format!("{time:?} of occupant {name:?} is not a time"), REMEDY);
            rows.push((time.replace(',', ".").parse::<f64>().map_err(not_a_time)?, state.position.unwrap_or_default()));
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (time, Position { x, y, z }) in rows {
            if draft.push(id, 0, [time, x.unwrap_or(f64::NAN), y.unwrap_or(f64::NAN)])? {
                draft.elevations.push(z.unwrap_or(f64::NAN));
            }
        }
    }
    Ok(draft)
}
