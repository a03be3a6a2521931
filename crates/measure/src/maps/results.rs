//! The finished maps, and the raster of each kind that their sums give.

use passus_trajectory::Clock;

use super::fruin::Fruin;
use super::grid::Raster;
use super::jams::Jam;
use super::sums::{FloorMaps, MOST_BINS, Patch};
use crate::Settings;

/// Cut to this radius, the cell of somebody alone is at Fruin's level A even in a narrow corridor.
pub const CUTOFF: f64 = 1.5;
/// The peak density is a mean over this many seconds.
pub const PEAK_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapKind {
    /// The mean Voronoi density.
    Density,
    /// The highest mean Voronoi density of a sliding window.
    PeakDensity,
    GaussianDensity,
    /// The mean speed of those who were there and had set off.
    Speed,
    /// The peak density, to be read on this scale.
    LevelOfService(Fruin),
    /// The seconds for which somebody congested was there.
    Congestion,
    LastOccupied,
    /// The mean number of people's centres per m².
    Occupancy,
    /// The mean length of a stay.
    RemainTime,
}

pub struct Maps {
    pub(super) floors: Vec<FloorMaps>,
    pub clock: Clock,
    pub settings: Settings,
    /// The jams are sorted with the worst first.
    pub jams: Vec<Jam>,
    /// How long each person was congested, in the order of the tracks.
    pub congested_seconds: Vec<f64>,
    pub(super) samples: usize,
    pub(super) painted: usize,
}

impl Maps {
    /// Rasters are dense, so a cell size must keep to this.
    pub const MOST_CELLS_A_SIDE: f64 = 4000.0;

    fn frames(&self) -> f64 {
        (*self.clock.frames.end() as f64 - *self.clock.frames.start() as f64 + 1.0).max(1.0)
    }

    /// The frames in each step of the peak density's window, and the steps in it.
    pub(super) fn peak_bins(&self) -> (f64, u32) {
        let frames = PEAK_SECONDS * self.clock.rate;
        let frames_per_bin = (frames / MOST_BINS as f64).ceil();
        (frames_per_bin, ((frames / frames_per_bin).round() as u32).max(1))
    }

    fn frames_per_peak(&self) -> f64 {
        let (frames_per_bin, bins) = self.peak_bins();
        (frames_per_bin * f64::from(bins)).min(self.frames())
    }

    /// Whether most people were within the walls, so that finding no jam means that there was none.
    pub fn sees_most(&self) -> bool {
        2 * self.painted >= self.samples
    }

    /// The length of the window of the peak density.
    pub fn peak_seconds(&self) -> f64 {
        self.frames_per_peak() / self.clock.rate
    }

    /// The radius that the cells were cut to.
    pub fn cutoff(&self) -> f64 {
        self.settings.cutoff.unwrap_or(CUTOFF)
    }

    /// Whether anybody was on a floor.
    pub fn is_used(&self, floor: usize) -> bool {
        self.floors[floor].is_used
    }

    pub fn raster(&self, floor: usize, kind: MapKind) -> Raster {
        let FloorMaps { patches, squares, is_periodic, .. } = &self.floors[floor];
        let (frames, cell_area) = (self.frames(), patches.cell_size * patches.cell_size);
        let on_floor = |value: &dyn Fn([usize; 2], &Patch) -> Option<f64>| {
            patches.raster(|cell, patch| (patch.area > 1e-3 * cell_area).then(|| value(cell, patch))?)
        };
        match kind {
            MapKind::Density => on_floor(&|_, patch| Some(patch.people / patch.area / frames)),
            MapKind::PeakDensity | MapKind::LevelOfService(_) => {
                on_floor(&|_, patch| Some(patch.peak_people() / patch.area / self.frames_per_peak()))
            }
            MapKind::GaussianDensity => {
                let mut bells = patches.raster(|_, patch| Some(patch.centres / cell_area / frames));
                // Sharing a centre among four cells has spread it by a variance of a sixth of a cell already.
                let sigma = self.settings.sigma / patches.cell_size;
                bells.blur((sigma * sigma - 1.0 / 6.0).max(0.0).sqrt(), *is_periodic);
                on_floor(&|[column, row], _| Some(bells.values[row * bells.columns + column]))
            }
            MapKind::Speed => on_floor(&|_, patch| {
                patch.last_occupied.and((patch.timed_people > 0.0).then(|| patch.speeds / patch.timed_people))
            }),
            MapKind::Congestion => on_floor(&|_, patch| Some(patch.congested_area / patch.area / self.clock.rate)),
            MapKind::LastOccupied => on_floor(&|_, patch| patch.last_occupied),
            MapKind::Occupancy => {
                let area = squares.cell_size * squares.cell_size;
                squares.raster(|_, square| (square.people > 0).then(|| square.people as f64 / frames / area))
            }
            MapKind::RemainTime => {
                squares.raster(|_, square| (square.stays > 0).then(|| square.stay_seconds / f64::from(square.stays)))
            }
        }
    }
}
