//! The cells that lie on a floor, numbered row by row, and the moves between them that walls allow.

use std::ops::Range;

use passus_geometry::{Barriers, Bounds, Point, Segment};
use passus_scenario::FloorPlan;

use super::patterns::Patterns;
use crate::cells::{CLEARANCE, Cell, Cells, SIDE};

/// Moore's neighbourhood, counter-clockwise from the right. Every second move is diagonal.
pub const MOVES: [Cell; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
/// The number of a cell that stands for all that are not on the floor. No move leads to it.
pub const NOWHERE: u32 = 0;
/// A diagonal move keeps this far from a corner.
const FROM_CORNERS: f64 = 0.05;

pub fn opposite(direction: usize) -> usize {
    (direction + 4) % 8
}

pub struct Grid {
    pub cells: Cells,
    /// The wrapped column and the row of each cell, indexed by its number.
    pub places: Vec<Cell>,
    /// What must be added to a cell's number to get those of its neighbours.
    offsets: Patterns<[u32; 8]>,
    /// For each row, its runs of columns that lie on the floor, each with the number of its first cell.
    rows: Vec<Vec<(Range<i32>, u32)>>,
}

impl Grid {
    pub fn new(floor: &FloorPlan) -> Self {
        let (cells, ground) = (Cells::new(floor), &floor.grounds[0]);
        let bounds = ground.bounds().unwrap_or(Bounds::around(Point::ZERO, 0.0));
        let mut grid = Self { cells, places: vec![[0; 2]], offsets: [].into_iter().collect(), rows: Vec::new() };
        for row in 0..=cells.at(bounds.max)[1] {
            let y = cells.middle([0, row]).y;
            let line = Segment::new(Point::new(bounds.min.x - 1.0, y), Point::new(bounds.max.x + 1.0, y));
            let first_from = |share: f64| {
                let column = cells.at(line.at(share))[0];
                column + i32::from(cells.middle([column, row]).x < line.at(share).x)
            };
            let run = |[from, to]: [f64; 2]| {
                let (columns, first) = (first_from(from)..first_from(to), grid.places.len() as u32);
                grid.places.extend(columns.clone().map(|column| [column, row]));
                (columns, first)
            };
            let runs = ground.stretches_of(line).into_iter().map(run).collect();
            grid.rows.push(runs);
        }
        // Where there is no neighbour the offset is 0, which has more in common with other cells than one to nowhere.
        let around = |(own, &[column, row]): (u32, &Cell)| {
            MOVES
                .map(|[x, y]| grid.number([column + x, row + y]))
                .map(|to| if to == NOWHERE || own == NOWHERE { 0 } else { to.wrapping_sub(own) })
        };
        grid.offsets = (0..).zip(&grid.places).map(around).collect();
        grid
    }

    /// The cell itself where there is none.
    #[inline(always)]
    pub fn neighbours(&self, cell: u32) -> [u32; 8] {
        self.offsets.get(cell).unwrap_or(&[0; 8]).map(|offset| cell.wrapping_add(offset))
    }

    /// For each cell, the offsets to the others within `radius` cells that open `moves` lead straight to.
    pub fn footprints(&self, moves: &[u8], radius: i32) -> Patterns<Vec<u32>> {
        let square = (-radius..=radius).flat_map(|x| (-radius..=radius).map(move |y| [x, y]));
        let mut disc: Vec<_> = square.filter(|[x, y]| x * x + y * y <= radius * radius).collect();
        disc.sort_by_key(|[x, y]| x * x + y * y);
        let from_inner = |&[x, y]: &Cell| {
            let step = [x.signum(), y.signum()];
            disc.iter()
                .position(|&own| own == [x - step[0], y - step[1]])
                .zip(MOVES.iter().position(|&own| own == step))
        };
        let (ways, mut numbers): (Vec<_>, _) = (disc.iter().filter_map(from_inner).collect(), Vec::new());
        let footprint = |cell: u32| {
            numbers.clear();
            numbers.push(cell);
            for &(inner, direction) in &ways {
                let from = numbers[inner];
                numbers.push(if moves[from as usize] >> direction & 1 == 1 {
                    self.neighbours(from)[direction]
                } else {
                    NOWHERE
                });
            }
            let mut offsets = Vec::with_capacity(ways.len());
            offsets
                .extend(numbers[1..].iter().filter(|&&other| other != NOWHERE).map(|other| other.wrapping_sub(cell)));
            offsets
        };
        (0..moves.len() as u32).map(footprint).collect()
    }

    #[inline]
    pub fn number(&self, cell: Cell) -> u32 {
        let [column, row] = self.cells.wrapped(cell);
        let runs = self.rows.get(row as usize).map_or(&[][..], Vec::as_slice);
        let run = runs.get(runs.partition_point(|(columns, _)| columns.end <= column));
        run.filter(|(columns, _)| columns.contains(&column))
            .map_or(NOWHERE, |(columns, first)| first + (column - columns.start) as u32)
    }

    /// The middle of a cell, in the first lap of a periodic floor.
    pub fn middle(&self, number: u32) -> Point {
        self.cells.middle(self.places[number as usize])
    }

    /// For each cell, a bit for each move that can be made from it. A cell that is too near to a wall has none.
    pub fn moves(&self, barriers: &Barriers) -> Vec<u8> {
        let (mut moves, mut is_open) = (vec![u8::MAX; self.places.len()], vec![true; self.places.len()]);
        is_open[NOWHERE as usize] = false;
        let walls = barriers.walls.iter().map(|wall| (wall, CLEARANCE - 1e-9));
        for (barrier, clearance) in walls.chain(barriers.closures.iter().map(|closure| (closure, 0.0))) {
            for cell in self.near(barrier) {
                let (number, middle) = (self.number(cell) as usize, self.cells.middle(cell));
                is_open[number] &= barrier.distance_squared(middle) >= clearance * clearance;
                for (direction, [x, y]) in MOVES.into_iter().enumerate() {
                    let way = Segment::new(middle, self.cells.middle([cell[0] + x, cell[1] + y]));
                    let is_barred = way.meets(barrier).is_some() || way.shortest_link(barrier).length() < FROM_CORNERS;
                    moves[number] &= !(u8::from(is_barred) << direction);
                }
            }
        }
        for (number, own) in moves.iter_mut().enumerate() {
            let onward = self
                .neighbours(number as u32)
                .into_iter()
                .enumerate()
                .map(|(direction, to)| u8::from(to as usize != number && is_open[to as usize]) << direction);
            *own &= if is_open[number] { onward.sum() } else { 0 };
        }
        moves
    }

    /// The cells of the first lap from which a move can come near a segment, some more than once.
    fn near(&self, segment: &Segment) -> impl Iterator<Item = Cell> {
        let pieces = (segment.length() / 2.0).ceil().max(1.0);
        let cells = (0..pieces as u32).flat_map(move |piece| {
            let [from, to] = [piece, piece + 1].map(|end| segment.at(f64::from(end) / pieces));
            let Bounds { min, max } = Segment::new(from, to).bounds().grown(SIDE + FROM_CORNERS);
            let ([left, bottom], [right, top]) = (self.cells.at(min), self.cells.at(max));
            (bottom..=top).flat_map(move |row| (left..=right).map(move |column| [column, row]))
        });
        cells.filter(|&cell| self.cells.wrapped(cell) == cell && self.number(cell) != NOWHERE)
    }
}
