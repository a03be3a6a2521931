//! Neighbour grids: one sorted for scanning, one hashed for points that come one by one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Point;

/// Items sorted by grid row, then column, then their given order, so that the items of a run of
/// cells lie side by side. Each row stores only the columns between its first and last item.
#[derive(Default)]
pub struct CellRows {
    first_row: i32,
    rows: Vec<Row>,
    starts: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Row {
    first_column: i32,
    last_column: i32,
    first_cell: usize,
}

impl CellRows {
    /// Sorts items given as `[column, row]`, and tells `place` each item's index and its rank.
    pub fn sort(&mut self, cells: impl Iterator<Item = [i32; 2]> + Clone, mut place: impl FnMut(usize, usize)) {
        let (first_row, last_row) =
            cells.clone().fold((i32::MAX, i32::MIN), |(low, high), [_, row]| (low.min(row), high.max(row)));
        self.rows.clear();
        self.starts.clear();
        if first_row > last_row {
            return;
        }
        self.first_row = first_row;
        let empty = Row { first_column: i32::MAX, last_column: i32::MIN, first_cell: 0 };
        self.rows.resize((last_row - first_row) as usize + 1, empty);
        for [column, row] in cells.clone() {
            let row = &mut self.rows[(row - first_row) as usize];
            row.first_column = row.first_column.min(column);
            row.last_column = row.last_column.max(column);
        }
        let mut cell_count = 0;
        for row in self.rows.iter_mut().filter(|row| row.first_column <= row.last_column) {
            row.first_cell = cell_count;
            cell_count += (row.last_column - row.first_column) as usize + 1;
        }
        let rows = &self.rows;
        let cell_of = |[column, row]: [i32; 2]| {
            let row = &rows[(row - first_row) as usize];
            row.first_cell + (column - row.first_column) as usize
        };
        // Counting two entries ahead lets the placing pass leave each cell's start in its own entry.
        self.starts.resize(cell_count + 2, 0);
        for cell in cells.clone() {
            self.starts[cell_of(cell) + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        for (index, cell) in cells.enumerate() {
            let next = &mut self.starts[cell_of(cell) + 1];
            place(index, *next as usize);
            *next += 1;
        }
    }

    /// The ranks of the items in one row, from one column to another inclusive.
    #[inline(always)]
    pub fn span(&self, row: i32, first_column: i32, last_column: i32) -> Range<usize> {
        let Some(row) = self.rows.get(row.wrapping_sub(self.first_row) as usize) else { return 0..0 };
        let (first, last) = (first_column.max(row.first_column), last_column.min(row.last_column));
        if first > last {
            return 0..0;
        }
        let start = |column: i32| self.starts[row.first_cell + (column - row.first_column) as usize] as usize;
        start(first)..start(last + 1)
    }
}

/// Items filed under the square cell of their position.
pub struct PointHash<T> {
    cell_size: f64,
    newest: FxHashMap<[i32; 2], u32>,
    /// Each item with the one filed before it in the same cell.
    items: Vec<(T, Option<u32>)>,
}

impl<T> PointHash<T> {
    pub fn new(cell_size: f64) -> Self {
        Self { cell_size, newest: FxHashMap::default(), items: Vec::new() }
    }

    fn cell(&self, point: Point) -> [i32; 2] {
        (point / self.cell_size).floor().to_array().map(|index| index as i32)
    }

    pub fn insert(&mut self, point: Point, item: T) {
        let earlier = self.newest.insert(self.cell(point), self.items.len() as u32);
        self.items.push((item, earlier));
    }

    /// All items within one cell size of `point`, and some beyond.
    pub fn around(&self, point: Point) -> impl Iterator<Item = &T> {
        let [column, row] = self.cell(point);
        (0..9).flat_map(move |k| {
            let newest = self.newest.get(&[column + k % 3 - 1, row + k / 3 - 1]);
            let item = |index: u32| &self.items[index as usize];
            std::iter::successors(newest.copied().map(item), move |(_, earlier)| earlier.map(item))
                .map(|(item, _)| item)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_holds_exactly_the_items_of_its_cells() {
        let cells: Vec<[i32; 2]> = (0..200).map(|k| [k * 7 % 13 - 6, (k * 5 % 9 - 4) * 2]).collect();
        let mut by_rank = vec![0; cells.len()];
        let mut grid = CellRows::default();
        grid.sort(cells.iter().copied(), |index, rank| by_rank[rank] = index);
        for row in -10..10 {
            for first in -9..9 {
                let mut expected: Vec<_> = (0..cells.len())
                    .filter(|&k| cells[k][1] == row && (first..=first + 2).contains(&cells[k][0]))
                    .collect();
                expected.sort_by_key(|&k| cells[k][0]);
                assert_eq!(by_rank[grid.span(row, first, first + 2)], expected);
            }
        }
    }
}
