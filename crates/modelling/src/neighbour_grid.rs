//! The positions and radii of people, sorted by cell and laid out for scanning a vector at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use passus_engine::{recycle, reserve_briefly};
use passus_geometry::{CellRows, Point};
use prefetch_index::prefetch_index;

use crate::lanes::{LANES, Points};

/// Positions are kept as whole multiples of 2⁻¹⁶ m, whose differences are exact on any size of floor.
pub const UNITS_PER_METRE: f64 = 65536.0;
const COLUMN_SHIFT: u32 = 15;
const ROW_SHIFT: u32 = 16;

#[inline(always)]
pub fn units(point: Point) -> [i32; 2] {
    [(point.x * UNITS_PER_METRE) as i32, (point.y * UNITS_PER_METRE) as i32]
}

/// A person's rank is their place in the order of cells. That order does not depend on who else is in
/// the grid, so neither does any sum over neighbours.
#[derive(Default)]
pub struct NeighbourGrid {
    /// The length after which a periodic floor repeats.
    pub period: Option<f64>,
    /// How far anybody may have come from their cell, in m.
    drift: f64,
    cells: CellRows,
    /// The coordinates and the radii are indexed by rank, and have a vector's length to spare at the end.
    pub x: Vec<i32>,
    pub y: Vec<i32>,
    pub radius: Vec<f32>,
    /// For each rank, the index that the person was added with. The grid does not read it after sorting.
    pub indices: Vec<u32>,
    members: Vec<Member>,
}

struct Member {
    index: u32,
    place: [i32; 2],
    radius: f32,
}

#[inline(always)]
fn cell_of([x, y]: [i32; 2]) -> [i32; 2] {
    [x >> COLUMN_SHIFT, y >> ROW_SHIFT]
}

impl NeighbourGrid {
    /// Empties the grid. People are then added, and sorted.
    #[inline]
    pub fn begin(&mut self, period: Option<f64>, drift: f64) {
        (self.period, self.drift) = (period, drift);
        self.members.clear();
    }

    #[inline]
    pub fn reserve(&mut self, people: usize) {
        reserve_briefly(&mut self.members, people);
    }

    /// Adds the floor's `index`th person, who stands at `place` in the first lap.
    #[inline(always)]
    pub fn add(&mut self, index: u32, place: Point, radius: f32) {
        self.members.push(Member { index, place: units(place), radius });
    }

    pub fn sort(&mut self) {
        let count = self.members.len();
        self.x.resize(count + LANES, 0);
        self.y.resize(count + LANES, 0);
        self.radius.resize(count + LANES, 0.0);
        self.indices.resize(count, 0);
        // Scattering one column and gathering the others misses the cache less often.
        let cells = self.members.iter().map(|member| cell_of(member.place));
        self.cells.sort(cells, |member, rank| self.indices[rank] = member as u32);
        for (((index, x), y), radius) in self.indices.iter_mut().zip(&mut self.x).zip(&mut self.y).zip(&mut self.radius)
        {
            let member = &self.members[*index as usize];
            (*index, [*x, *y], *radius) = (member.index, member.place, member.radius);
        }
        recycle(&mut self.members);
    }

    /// The ranks of those who were sorted into the cell of `place`.
    #[inline(always)]
    pub fn in_cell(&self, place: Point) -> Range<usize> {
        let [column, row] = cell_of(units(place));
        self.cells.span(row, column, column)
    }

    /// The places from which to look around `place`: itself, and its images beyond a near seam.
    #[inline(always)]
    pub fn viewpoints(&self, place: Point, distance: f64) -> impl Iterator<Item = Point> + use<> {
        let reach = distance + self.drift;
        let images = self.period.map(|period| {
            let images = [place.x - period, place.x + period].into_iter();
            images.filter(move |x| (-reach..period + reach).contains(x)).map(move |x| Point::new(x, place.y))
        });
        std::iter::once(place).chain(images.into_iter().flatten())
    }

    /// Runs of ranks that hold everybody who is now within `distance` of `viewpoint`.
    #[inline(always)]
    pub fn runs(&self, viewpoint: Point, distance: f64) -> impl Iterator<Item = Range<usize>> {
        let ([left, bottom], [right, top]) =
            (units(viewpoint - (distance + self.drift)), units(viewpoint + (distance + self.drift)));
        (bottom >> ROW_SHIFT..(top >> ROW_SHIFT) + 1)
            .map(move |row| self.cells.span(row, left >> COLUMN_SHIFT, right >> COLUMN_SHIFT))
    }

    /// The offsets in metres from a place, given in `units`, to a vector's length of people from the rank `first` on.
    #[inline(always)]
    pub fn offsets<S: Simd>(&self, simd: S, [x, y]: [i32; 2], first: usize) -> Points<S> {
        let lanes = first..first + LANES;
        let x: f32x16<S> = (i32x16::from_slice(simd, &self.x[lanes.clone()]) - x).to_float();
        let y: f32x16<S> = (i32x16::from_slice(simd, &self.y[lanes]) - y).to_float();
        Points { x, y }.scaled(f32x16::splat(simd, (1.0 / UNITS_PER_METRE) as f32))
    }

    /// Asks for the memory that a look around `place` will read.
    #[inline(always)]
    pub fn prefetch(&self, place: Point, distance: f64) {
        for run in self.runs(place, distance) {
            prefetch_index(&self.x, run.start);
            prefetch_index(&self.y, run.start);
            prefetch_index(&self.radius, run.start);
            prefetch_index(&self.indices, run.start);
        }
    }

    /// The offset from one position to the nearest image of another.
    #[inline(always)]
    pub fn offset(&self, from: Point, to: Point) -> Point {
        let offset = to - from;
        self.period.map_or(offset, |period| Point::new(offset.x - (offset.x / period).round() * period, offset.y))
    }
}
