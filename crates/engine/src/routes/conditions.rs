//! What events have changed about the building.

use passus_scenario::{Layout, Stop};

/// Seconds that are added for what is shut but will open: people wait there only if there is no other way.
pub(crate) const SHUT_FOR_NOW: f64 = 1e6;

#[derive(Clone)]
pub(crate) struct Conditions {
    /// How many obstacles have appeared on each floor.
    pub epochs: Vec<usize>,
    /// The penalty of each target and facility is 0 if it is open, and otherwise [`SHUT_FOR_NOW`] or infinite.
    targets: Vec<f64>,
    facilities: Vec<f64>,
    /// Whether each facility has stopped, as an escalator does.
    pub is_halted: Vec<bool>,
    /// Whether each facility's last vehicle has left.
    pub has_ended: Vec<bool>,
}

impl Conditions {
    pub fn new(layout: &Layout) -> Self {
        let facilities = layout.facilities.all.len();
        Self {
            epochs: vec![0; layout.floors.len()],
            targets: vec![0.0; layout.targets.len()],
            facilities: vec![0.0; facilities],
            is_halted: vec![false; facilities],
            has_ended: vec![false; facilities],
        }
    }

    pub fn penalty(&self, stop: Stop) -> f64 {
        match stop {
            Stop::Target(index) => self.targets[index],
            Stop::Facility(index) if self.has_ended[index] => f64::INFINITY,
            Stop::Facility(index) => self.facilities[index],
        }
    }

    pub fn set_penalty(&mut self, stop: Stop, penalty: f64) {
        match stop {
            Stop::Target(index) => self.targets[index] = penalty,
            Stop::Facility(index) => self.facilities[index] = penalty,
        }
    }

    pub fn is_open(&self, stop: Stop) -> bool {
        self.penalty(stop) == 0.0
    }
}
