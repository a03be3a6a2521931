//! The automaton of Crociani and Lämmel (2016, section 2), in which people who meet head-on swap places.

mod automaton;
mod grid;
mod occupancy;
mod parameters;
mod patterns;
mod rules;
mod static_field;

use passus_modelling::{Build, Kind, ModelDomain, Preset, read_parameters, warn_of_dynamic_fields};
use passus_scenario::{Layout, Population, Problems, Quantity};
use serde::Deserialize;
use serde_json::Value;

use crate::cells;
use parameters::{Parameters, Rounding};

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build = |parameters, world, execution| {
        Box::new(automaton::Automaton::new(read_parameters(parameters), world, execution))
    };
    Kind {
        fitted: &["static_weight", "delay_coefficient", "delay_exponent"],
        adjust_population: give_common_speed,
        review_for,
        ..Kind::new::<Parameters>("counterflow-automaton", presets, build)
    }
}

fn presets() -> Vec<Preset> {
    vec![Preset::new("standard", PUBLISHED, &Preset::walking_at(1.34))]
}

/// The values of the paper's table 1.
const PUBLISHED: Parameters = Parameters {
    time_step: 0.3,
    static_weight: 6.0,
    delay_coefficient: 0.39,
    delay_exponent: 1.43,
    density_radius: 2,
    trace_rounding: Rounding::Down,
    individual_speeds: false,
};

/// Gives everybody the speed that they have on the cells, so that stairs and waiting times reckon with it.
fn give_common_speed(parameters: &Value, people: &mut Population) {
    if let Some(speed) = Parameters::deserialize(parameters).ok().and_then(|own| own.common_speed()) {
        people.speed = Some(Quantity::Fixed(speed));
    }
}

fn review_for(parameters: &Value, layout: &Layout, domain: &ModelDomain, problems: &mut Problems) {
    warn_of_dynamic_fields(parameters, layout, domain, problems);
    cells::warn_of_closed_openings(layout, domain, &grid::MOVES, problems);
    let Some(speed) = read_parameters::<Parameters>(parameters.clone()).common_speed() else { return };
    let differs = |own: f64| (own / speed - 1.0).abs() > 0.01;
    let mut people: Vec<_> = layout.sources.iter().map(|source| &source.people).collect();
    people.sort_by_key(|people| &people.name);
    people.dedup_by_key(|people| &people.name);
    people.retain(|people| differs(people.fastest()) || differs(people.usual_speeds().level));
    let names: Vec<_> = people.iter().map(|people| format!("{:?}", people.name)).collect();
    let zone = layout.zones.iter().find(|zone| domain.meets(zone.floor)).map(|_| "zones".into());
    if let Some(what) =
        (!names.is_empty()).then(|| format!("the speeds of population {}", names.join(" and "))).or(zone)
    {
        let cause = format!("{what} have no effect on the automaton's cells, where everybody walks at {speed:.2} m/s");
        problems.warning(&domain.path, cause, "set \"individual_speeds\" to true");
    }
}
