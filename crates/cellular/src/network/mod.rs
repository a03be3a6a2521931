//! The macroscopic model of Seer 2015, section 4.2.4: people have no bodies, and cross areas at
//! Weidmann's speed for the density in each. An area that is full takes nobody.

mod areas;
mod flow;
mod parameters;

use passus_modelling::{Build, Kind, Preset, read_parameters};

use parameters::Parameters;

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build = |parameters, world, _| Box::new(flow::Network::new(read_parameters(parameters), world));
    Kind { fitted: &["full_density", "specific_flow"], ..Kind::new::<Parameters>("network", presets, build) }
}

fn presets() -> Vec<Preset> {
    vec![Preset::new("standard", Parameters { full_density: 5.0, specific_flow: 1.3 }, &Preset::walking_at(1.34))]
}
