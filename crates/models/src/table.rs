//! The table of models.

use std::sync::LazyLock;

use passus_modelling::Kind;

/// Every type of model, in the order in which the schema lists them. The first is the default.
pub static MODELS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
    vec![
        passus_stepping::optimal_steps::kind(),
        passus_stepping::heuristics::kind(),
        passus_continuous::social_force::kind(),
        passus_continuous::orca::kind(),
        passus_continuous::gradient_navigation::kind(),
        passus_continuous::collision_free_speed::kind(),
        passus_cellular::floor_field::kind(),
        passus_cellular::counterflow::kind(),
        passus_cellular::network::kind(),
        passus_continuous::external::kind(),
    ]
});

pub fn kind_called(name: &str) -> Option<&'static Kind> {
    MODELS.iter().find(|kind| kind.name.eq_ignore_ascii_case(name.trim()))
}
