//! The floor-field automaton of Kirchner and Schadschneider (2002), as in Seer 2015, section 3.1.2.

mod automaton;
mod parameters;

use passus_modelling::{Build, Kind, Preset, read_parameters, warn_of_dynamic_fields};

use parameters::Parameters;

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build = |parameters, world, _| Box::new(automaton::Automaton::new(read_parameters(parameters), world));
    Kind {
        fitted: &["static_weight", "dynamic_weight", "diffusion", "decay"],
        review_for: |parameters, layout, domain, problems| {
            warn_of_dynamic_fields(parameters, layout, domain, problems);
            crate::cells::warn_of_closed_openings(layout, domain, &automaton::NEIGHBOURS, problems);
        },
        ..Kind::new::<Parameters>("floor-field-automaton", presets, build)
    }
}

/// Seer 2015, table 6.5: γ, δ, kS and kD.
const FITS: [[f64; 4]; 7] = [
    [0.300, 0.300, 10.000, 3.000],
    [0.886, 0.545, 12.287, 3.304],
    [0.935, 0.325, 20.234, 5.200],
    [1.000, 1.000, 118.132, 15.622],
    [0.771, 0.770, 12.211, 2.993],
    [0.965, 0.957, 22.336, 5.041],
    [1.000, 1.000, 641.120, 16.975],
];

fn presets() -> Vec<Preset> {
    let with = |[diffusion, decay, static_weight, dynamic_weight]: [f64; 4]| Parameters {
        static_weight,
        dynamic_weight,
        diffusion,
        decay,
        friction: 0.0,
        individual_speeds: false,
    };
    let standard = Parameters { individual_speeds: true, ..with([0.3, 0.3, 4.0, 0.5]) };
    std::iter::once(Preset::new("standard", standard, &Preset::walking_at(1.34)))
        .chain(Preset::of_seer("seer", FITS.map(with)))
        .collect()
}
