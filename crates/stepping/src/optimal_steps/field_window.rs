//! The part of a travel-time field under one step disc, read sixteen points at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u32x16};
use passus_geometry::{Field, Point, THIN_TILE, TILE_CELLS, TILE_SHIFT, TILE_SIDE};
use passus_modelling::lanes::{Fma, LANES, Points};

/// The tiles that a disc touches, each as its number in the window and its first node.
pub type Tiles = Vec<(u32, u32)>;

pub struct FieldWindow<'a> {
    times: &'a [f32],
    tiles: &'a [(u32, u32)],
    /// The person's cell, counted from the window's corner, and where in it they stand.
    cell: [i32; 2],
    within_cell: [f32; 2],
    cells_per_metre: f32,
    /// The field and the person's place, if any of the tiles is thinned.
    thinned: Option<(&'a Field, Point)>,
}

/// A tile's number is its row shifted by this much, plus its column.
const TILE_ROW_SHIFT: u32 = 8;

impl<'a> FieldWindow<'a> {
    #[inline(always)]
    pub fn new(field: &'a Field, place: Point, stride: f32, tiles: &'a mut Tiles) -> Self {
        let grid = field.grid_position(place);
        let cell = [grid.x as i32, grid.y as i32];
        let cells_per_metre = (1.0 / field.cell_size()) as f32;
        let reach = (stride * cells_per_metre) as i32 + 2;
        let [(left, right), (bottom, top)] =
            cell.map(|cell| ((cell - reach) >> TILE_SHIFT, (cell + reach) >> TILE_SHIFT));
        tiles.clear();
        let mut flags = 0;
        for row in bottom..top + 1 {
            for column in left..right + 1 {
                let number = ((row - bottom) << TILE_ROW_SHIFT) + (column - left);
                let start = field.tile_start(column as usize, row as usize);
                flags |= start;
                tiles.push((number as u32, start));
            }
        }
        Self {
            times: field.times(),
            tiles,
            cell: [cell[0] - (left << TILE_SHIFT), cell[1] - (bottom << TILE_SHIFT)],
            within_cell: [(grid.x - f64::from(cell[0])) as f32, (grid.y - f64::from(cell[1])) as f32],
            cells_per_metre,
            thinned: (flags & THIN_TILE != 0).then_some((field, place)),
        }
    }

    /// The field by bilinear interpolation. It is not finite where the goal cannot be reached.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, steps: Points<S>) -> f32x16<S> {
        if let Some((field, place)) = &self.thinned {
            return f32x16::from_slice(simd, &lane_by_lane(field, *place, steps.x.to_array(), steps.y.to_array()));
        }
        let x = steps.x.fma(self.cells_per_metre, self.within_cell[0]);
        let y = steps.y.fma(self.cells_per_metre, self.within_cell[1]);
        let (left, bottom) = (x.floor(), y.floor());
        let column: u32x16<S> = (left.to_int::<i32x16<S>>() + self.cell[0]).bitcast();
        let row: u32x16<S> = (bottom.to_int::<i32x16<S>>() + self.cell[1]).bitcast();
        let tile = ((row >> TILE_SHIFT) << TILE_ROW_SHIFT) + (column >> TILE_SHIFT);
        // A point beyond the window falls on the blocked tile at 0.
        let mut first = u32x16::splat(simd, 0);
        for &(number, start) in self.tiles {
            first = tile.simd_eq(number).select(u32x16::splat(simd, start), first);
        }
        let within = TILE_CELLS as u32 - 1;
        let nodes = (first + (row & within) * TILE_SIDE as u32 + (column & within)).to_array();
        let (mut lower, mut upper) = ([[0.0; 2]; LANES], [[0.0; 2]; LANES]);
        for lane in 0..LANES {
            let cell = &self.times[nodes[lane] as usize..nodes[lane] as usize + TILE_SIDE + 2];
            (lower[lane], upper[lane]) = ([cell[0], cell[1]], [cell[TILE_SIDE], cell[TILE_SIDE + 1]]);
        }
        let (lower, upper) = (between(simd, &lower, x - left), between(simd, &upper, x - left));
        (upper - lower).fma(y - bottom, lower)
    }
}

#[cold]
#[inline(never)]
fn lane_by_lane(field: &Field, place: Point, x: [f32; LANES], y: [f32; LANES]) -> [f32; LANES] {
    std::array::from_fn(|lane| field.at(place + Point::new(x[lane].into(), y[lane].into())) as f32)
}

/// For each lane, the value `share` of the way through its pair.
#[inline(always)]
fn between<S: Simd>(simd: S, pairs: &[[f32; 2]; LANES], share: f32x16<S>) -> f32x16<S> {
    let (front, back) = pairs.as_flattened().split_at(LANES);
    let (first, second) = f32x16::from_slice(simd, front).deinterleave(f32x16::from_slice(simd, back));
    (second - first).fma(share, first)
}
