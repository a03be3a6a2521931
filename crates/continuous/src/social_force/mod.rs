//! The social force model in the three forms of Seer 2015, section 3.1.1.

mod forces;
mod parameters;
mod presets;

use passus_modelling::{Build, Kind, read_parameters};

use crate::integrator::Continuous;
use parameters::Parameters;

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build =
        |parameters, world, execution| Continuous::boxed(read_parameters::<Parameters>(parameters), world, execution);
    Kind {
        fitted: &[
            "relaxation_time",
            "people_strength",
            "people_range",
            "people_anisotropy",
            "obstacle_strength",
            "obstacle_range",
            "obstacle_anisotropy",
            "braking_strength",
            "braking_focus",
            "braking_decay",
            "evading_strength",
            "evading_focus",
            "evading_decay",
        ],
        ..Kind::new::<Parameters>("social-force", presets::all, build)
    }
}
