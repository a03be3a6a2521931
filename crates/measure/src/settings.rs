//! The parameters of a survey and its maps.

use crate::MeasuredFloor;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The radius that Voronoi cells are cut to.
    pub cutoff: Option<f64>,
    /// The standard deviation of a person's Gaussian bell.
    pub sigma: f64,
    /// The side of the maps' cells. Without it, that follows from the floor's size.
    pub cell_size: Option<f64>,
    /// Somebody is congested from this density on, up to this speed.
    pub jam_density: f64,
    pub jam_speed: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { cutoff: None, sigma: 0.7, cell_size: None, jam_density: 2.0, jam_speed: 0.5 }
    }
}

impl Settings {
    /// Whether Voronoi cells on this floor have an end.
    pub fn has_cells(&self, floor: &MeasuredFloor) -> bool {
        floor.has_walls || self.cutoff.is_some()
    }
}
