//! The papers' experiments. Presets and tolerances are never changed to make one agree.

mod assignment;
mod models;
mod social;
mod station;
mod steps;
mod tracking;

use crate::experiment::Experiment;
pub use tracking::TRACKING;

pub const PAPERS: &[Experiment] = &[
    steps::pillar::EXPERIMENT,
    steps::diagram::EXPERIMENT,
    steps::bottleneck::EXPERIMENT,
    steps::searches::GRID_POINTS,
    steps::searches::TURNING_LIMIT,
    steps::updates::EXPERIMENT,
    steps::lanes::BY_WIDTH,
    steps::corners::WALL_DISTANCE,
    steps::lanes::BY_CROWD,
    steps::corners::FIELDS,
    steps::heuristics::BOTTLENECK,
    steps::heuristics::COUNTERFLOW,
    station::EXPERIMENT,
    models::DIAGRAM,
    models::CORNER,
    models::BOTTLENECKS,
    assignment::diagram::EXPERIMENT,
    assignment::paradoxes::BRAESS,
    assignment::paradoxes::DAGANZO,
    assignment::hall::EXPERIMENT,
    assignment::crossing::EXPERIMENT,
    social::formation::EXPERIMENT,
    social::crossing::EXPERIMENT,
    social::lost::EXPERIMENT,
    social::helping::EXPERIMENT,
    social::search::EXPERIMENT,
    social::waiting::PLATFORM,
    social::waiting::SHUTTLE,
    social::tram::EXPERIMENT,
];
