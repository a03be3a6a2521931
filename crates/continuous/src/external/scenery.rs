//! What a supplied model is shown of the people.

use super::velocity_model::Neighbour;
use crate::integrator::view::View;

/// What everybody on one floor who may move knows at the start of a time step, in order of id.
pub struct Scenery {
    pub floor: String,
    pub time: f64,
    /// The length of the step.
    pub seconds: f64,
    pub people: Vec<Outlook>,
}

/// One person's part of it, with the meanings of [`super::Surroundings`].
pub struct Outlook {
    pub id: u32,
    /// The position is in the plan's coordinates.
    pub position: [f64; 2],
    pub velocity: [f64; 2],
    pub free_speed: f64,
    pub radius: f64,
    pub way: [f64; 2],
    pub neighbours: Vec<Neighbour>,
    pub walls: Vec<[f64; 2]>,
    pub(super) slot: u32,
}

/// The people whom a view has gathered.
pub(super) fn neighbours(view: &View) -> Vec<Neighbour> {
    let others = &view.nearby.others;
    let neighbour = |row: usize| {
        let [x, y, vx, vy, radius] = [0, 1, 2, 3, 4].map(|column| f64::from(others.column(column)[row]));
        Neighbour { offset: [x, y], velocity: [vx, vy], radius }
    };
    (0..others.len()).map(neighbour).collect()
}
