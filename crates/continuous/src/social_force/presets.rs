//! Seer 2015, tables 6.2 to 6.4, and our own set.

use passus_modelling::Preset;

use super::parameters::{Parameters, Repulsion};

/// τ, then the strength and the range for people and for obstacles.
const CIRCULAR: [[f64; 5]; 7] = [
    [0.500, 1.500, 0.500, 1.000, 0.500],
    [0.512, 1.240, 0.389, 0.775, 0.417],
    [0.300, 1.374, 0.539, 1.104, 0.584],
    [0.918, 0.886, 0.098, 0.257, 0.156],
    [0.881, 1.797, 0.513, 0.982, 0.518],
    [0.892, 1.793, 0.544, 0.917, 0.462],
    [0.994, 1.030, 0.166, 0.221, 0.097],
];
/// Each row has the same values as one of `CIRCULAR`, and then the two λ.
const ELLIPTICAL: [[f64; 7]; 7] = [
    [0.500, 1.500, 0.500, 1.000, 0.500, 0.400, 0.700],
    [0.433, 1.240, 0.426, 0.808, 0.400, 0.066, 0.304],
    [0.406, 1.259, 0.400, 0.820, 0.413, 0.140, 0.573],
    [0.889, 1.461, 0.251, 0.426, 0.149, 0.008, 0.502],
    [0.883, 1.665, 0.446, 0.873, 0.481, 0.767, 0.743],
    [0.981, 1.676, 0.398, 0.756, 0.411, 0.159, 0.278],
    [0.997, 1.526, 0.261, 0.446, 0.115, 0.000, 0.000],
];
/// τ, then a, b and c for braking and for evading.
const SPLIT: [[f64; 7]; 7] = [
    [0.900, 0.152, 0.196, 0.149, 1.352, 0.258, 1.030],
    [0.515, 0.103, 0.197, 0.189, 1.126, 0.286, 1.185],
    [0.478, 0.092, 0.231, 0.237, 1.107, 0.331, 1.375],
    [0.537, 0.097, 0.152, 0.185, 0.832, 0.220, 1.300],
    [0.723, 0.106, 0.159, 0.173, 0.884, 0.237, 1.205],
    [0.917, 0.119, 0.204, 0.201, 0.899, 0.341, 1.285],
    [0.867, 0.107, 0.166, 0.211, 0.865, 0.358, 1.354],
];

/// The thesis gives no time step, top speed or Δt. Contact is that of Helbing, Farkas and Vicsek (2000) for 80 kg.
fn elliptical(row: [f64; 7]) -> Parameters {
    let [
        relaxation_time,
        people_strength,
        people_range,
        obstacle_strength,
        obstacle_range,
        people_anisotropy,
        obstacle_anisotropy,
    ] = row;
    let [_, braking_strength, braking_focus, braking_decay, evading_strength, evading_focus, evading_decay] = SPLIT[0];
    Parameters {
        repulsion: Repulsion::Elliptical,
        relaxation_time,
        people_strength,
        people_range,
        people_anisotropy,
        obstacle_strength,
        obstacle_range,
        obstacle_anisotropy,
        look_ahead: 0.5,
        braking_strength,
        braking_focus,
        braking_decay,
        evading_strength,
        evading_focus,
        evading_decay,
        contact: false,
        contact_stiffness: 1500.0,
        contact_friction: 3000.0,
        reach: 3.0,
        top_speed: 1.3,
        time_step: 0.02,
    }
}

fn circular([a, b, c, d, e]: [f64; 5]) -> Parameters {
    Parameters { repulsion: Repulsion::Circular, ..elliptical([a, b, c, d, e, 1.0, 1.0]) }
}

fn split(row: [f64; 7]) -> Parameters {
    let [
        relaxation_time,
        braking_strength,
        braking_focus,
        braking_decay,
        evading_strength,
        evading_focus,
        evading_decay,
    ] = row;
    Parameters {
        repulsion: Repulsion::Split,
        relaxation_time,
        braking_strength,
        braking_focus,
        braking_decay,
        evading_strength,
        evading_focus,
        evading_decay,
        ..elliptical(ELLIPTICAL[0])
    }
}

pub(super) fn all() -> Vec<Preset> {
    let standard =
        Preset::new("standard", Parameters { contact: true, ..elliptical(ELLIPTICAL[0]) }, &Preset::walking_at(1.34));
    let tables =
        [("seer-a", CIRCULAR.map(circular)), ("seer-b", ELLIPTICAL.map(elliptical)), ("seer-c", SPLIT.map(split))];
    std::iter::once(standard).chain(tables.into_iter().flat_map(|(name, rows)| Preset::of_seer(name, rows))).collect()
}
