//! The [`Field`] itself: solving it for targets, and reading its time and its slope at a point.

use std::sync::Arc;

use prefetch_index::prefetch_index;

use super::lattice::{self, Lattice, TILE_CELLS, TILE_SHIFT, TILE_SIDE};
use super::marching::Marching;
use super::tiles::Tiles;
use crate::{Barriers, Point, Region};

/// A field holds the travel time to a target from every place. The time is at unit speed, so it is in metres.
pub struct Field {
    pub(crate) lattice: Arc<Lattice>,
    pub(super) tiles: Tiles,
    /// Whether it rises everywhere by the lattice's slowness, so that marching can take it up again.
    pub(super) is_marched: bool,
}

impl Field {
    /// The field toward the nearest of `targets` that a body of `touching_radius` can touch.
    pub fn solve(lattice: Arc<Lattice>, barriers: &Barriers, targets: &[&Region], touching_radius: f64) -> Self {
        let marching = Marching::towards(&lattice, barriers, targets, touching_radius);
        let tiles = Tiles::new(&lattice.tile_corners, marching.finish());
        Self { lattice, tiles, is_marched: true }
    }

    /// A field that is 0 wherever a body can be.
    pub fn level(lattice: Arc<Lattice>) -> Self {
        let time = |&slowness: &u8| if slowness == lattice::BLOCKED { f32::INFINITY } else { 0.0 };
        let mut times: Vec<_> = lattice.slowness.iter().map(time).collect();
        lattice.repeat_tile_edges(&mut times);
        Self { tiles: Tiles::new(&lattice.tile_corners, times), lattice, is_marched: false }
    }

    /// The same field to within 1 cm. It takes less memory and is slower to read.
    pub fn thinned(self) -> Self {
        Self { tiles: self.tiles.map(|time| time, true), ..self }
    }

    /// The field with `f` applied to every finite time.
    pub fn map(&self, f: impl Fn(f32) -> f32) -> Self {
        Self { lattice: self.lattice.clone(), tiles: self.tiles.map(f, self.tiles.is_thinned), is_marched: false }
    }

    /// The memory that it takes, apart from the lattice, which fields share.
    pub fn bytes(&self) -> usize {
        self.tiles.bytes()
    }

    pub fn cell_size(&self) -> f64 {
        self.lattice.cell_size
    }

    /// A point in units of cells, counted from the grid's first node.
    #[inline(always)]
    pub fn grid_position(&self, point: Point) -> Point {
        (point - self.lattice.origin) / self.lattice.cell_size
    }

    /// All nodes' times, tile by tile, each tile in rows of [`TILE_SIDE`].
    #[inline(always)]
    pub fn times(&self) -> &[f32] {
        &self.tiles.times
    }

    /// Where a tile's nodes begin. Wherever there is no floor it is 0, a tile of infinite times.
    /// With [`THIN_TILE`] set, only [`Self::at`] can read the tile.
    #[inline(always)]
    pub fn tile_start(&self, column: usize, row: usize) -> u32 {
        self.tiles.start(column, row)
    }

    /// The travel time by bilinear interpolation, infinite where the target cannot be reached.
    #[inline]
    pub fn at(&self, point: Point) -> f64 {
        self.time_in(self.locate(point))
    }

    /// The tile of a point, its cell in that tile, and its place in that cell.
    #[inline(always)]
    fn locate(&self, point: Point) -> (u32, [usize; 2], Point) {
        let position = self.grid_position(point);
        // Left of or below the grid, the casts saturate into its blocked margin.
        let (column, row) = (position.x as u32, position.y as u32);
        let within = position - Point::new(column.into(), row.into());
        let (column, row) = (column as usize, row as usize);
        (self.tile_start(column >> TILE_SHIFT, row >> TILE_SHIFT), [column % TILE_CELLS, row % TILE_CELLS], within)
    }

    #[inline(always)]
    fn time_in(&self, (tile, cell, within): (u32, [usize; 2], Point)) -> f64 {
        let time = self.tiles.at(tile, cell, within.x, within.y);
        if time.is_finite() { time } else { f64::INFINITY }
    }

    /// Asks for the memory of the nodes within `reach` of `place`.
    #[inline(always)]
    pub fn prefetch(&self, place: Point, reach: f64) {
        let [low, high] = [-reach, reach].map(|by| self.grid_position(place + by).to_array().map(|at| at as usize));
        for tile_column in low[0] >> TILE_SHIFT..(high[0] >> TILE_SHIFT) + 1 {
            let first = tile_column << TILE_SHIFT;
            let columns = [low[0].saturating_sub(first), (high[0] + 1 - first).min(TILE_CELLS)];
            for row in low[1]..high[1] + 2 {
                let start = self.tile_start(tile_column, row >> TILE_SHIFT) as usize + row % TILE_CELLS * TILE_SIDE;
                columns.into_iter().for_each(|column| prefetch_index(self.times(), start + column));
            }
        }
    }

    /// [`Self::at`], compiled into the vector code that calls it.
    #[inline(always)]
    pub fn at_inline(&self, point: Point) -> f64 {
        self.time_in(self.locate(point))
    }

    /// Like [`Self::downhill`], but from a single cell wherever that is enough.
    #[inline(always)]
    pub fn steepest_fall(&self, place: Point) -> Point {
        let (tile, cell, within) = self.locate(place);
        let fall = self.tiles.fall(tile, cell, within).and_then(Point::try_normalize);
        fall.unwrap_or_else(|| self.downhill(place))
    }

    /// The direction in which the field falls, or zero where it is level.
    pub fn downhill(&self, place: Point) -> Point {
        const PROBE: f64 = 0.02;
        let here = self.at(place);
        let fall = |axis: Point| {
            let [before, after] = [-PROBE, PROBE]
                .map(|by| Some(self.at(place + by * axis)).filter(|time| time.is_finite()).unwrap_or(here));
            before - after
        };
        Point::new(fall(Point::X), fall(Point::Y)).normalize_or_zero()
    }

    /// The time at each of the lattice's nodes, whichever tiles are dropped or thinned.
    pub(crate) fn node_times(&self) -> Vec<f32> {
        self.tiles.spread(&self.lattice.tile_corners)
    }
}
