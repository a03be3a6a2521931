//! What is added up over the frames for each cell of a floor.

use super::grid::Grid;

/// The window of the peak density slides in this many steps.
pub const MOST_BINS: usize = 10;

/// A patch holds the sums over the frames for one cell of the maps.
#[derive(Clone, Default)]
pub struct Patch {
    /// The cell's walkable area.
    pub area: f64,
    pub people: f64,
    pub timed_people: f64,
    pub speeds: f64,
    pub congested_area: f64,
    /// People's centres, shared among the four nearest cells.
    pub centres: f64,
    pub last_occupied: Option<f64>,
    peak_people: f32,
    /// What `people` grew by in the latest bins, going round, and the number of the last.
    recent: [f32; MOST_BINS],
    bin: u32,
}

impl Patch {
    /// The most that `people` grew by in any window.
    pub fn peak_people(&self) -> f64 {
        self.peak_people.max(self.recent.iter().sum()).into()
    }

    pub fn add_people(&mut self, people: f64, bin: u32, bins: u32) {
        if bin != self.bin {
            self.peak_people = self.peak_people() as f32;
            (self.bin + 1..=bin).take(MOST_BINS).for_each(|passed| self.recent[(passed % bins) as usize] = 0.0);
            self.bin = bin;
        }
        self.people += people;
        self.recent[(bin % bins) as usize] += people as f32;
    }
}

#[derive(Clone, Default)]
pub struct Square {
    /// The people in the square, summed over the frames.
    pub people: u64,
    pub stays: u32,
    pub stay_seconds: f64,
}

pub(super) struct FloorMaps {
    pub patches: Grid<Patch>,
    pub squares: Grid<Square>,
    pub is_periodic: bool,
    pub is_used: bool,
}
