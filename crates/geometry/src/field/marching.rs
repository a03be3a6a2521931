//! Second-order fast marching for the eikonal equation |∇T| = c
//! (Sethian 1999; von Sivers and Köster 2015, eqs. 1 and 2).

use std::hint::select_unpredictable;

use super::front::Front;
use super::lattice::{BLOCKED, Lattice, OPEN, TILE_CELLS, TILE_NODES, TILE_SIDE};

/// The bits of settled times sort as the times do, and lie below these. Those of all other times do not.
const UNSETTLED: u32 = f32::INFINITY.to_bits();

pub(super) struct Marching<'a> {
    lattice: &'a Lattice,
    /// Settled times. A time that is still tentative is stored with its sign flipped.
    times: Vec<f32>,
    front: Front,
    seeds: Vec<[usize; 2]>,
    /// For each node, a further factor of its slowness. Empty if there is none.
    factors: &'a [f32],
}

impl<'a> Marching<'a> {
    pub fn new(lattice: &'a Lattice) -> Self {
        Self {
            lattice,
            times: vec![f32::INFINITY; lattice.slowness.len()],
            front: Front::new(lattice.cell_size),
            seeds: Vec::new(),
            factors: &[],
        }
    }

    pub fn with_factors(lattice: &'a Lattice, factors: &'a [f32]) -> Self {
        Self { factors, ..Self::new(lattice) }
    }

    /// Takes over a solution's times up to `until`, and goes on from there with other slownesses.
    pub fn resume(lattice: &'a Lattice, times: &[f32], until: f32, factors: &'a [f32]) -> Self {
        /// No two neighbours differ by more.
        const WIDEST_GAP: f32 = 1.5;
        let mut marching = Self::with_factors(lattice, factors);
        for cell in lattice.nodes() {
            let node = lattice.node(cell[0], cell[1]);
            if times[node] <= until && times[node].is_finite() {
                marching.times[node] = times[node];
                marching.seeds.extend((times[node] > until - WIDEST_GAP).then_some(cell));
            }
        }
        marching
    }

    /// Keeps the finite `times`, which were found on other nodes of the same grid, and goes on from them.
    pub fn onward(lattice: &'a Lattice, times: Vec<f32>) -> Self {
        let is_seed = |&[column, row]: &[usize; 2]| {
            let node = lattice.node(column, row);
            lattice.slowness[node] != BLOCKED && times[node].is_finite()
        };
        Self {
            seeds: lattice.nodes().filter(is_seed).collect(),
            lattice,
            times,
            front: Front::new(lattice.cell_size),
            factors: &[],
        }
    }

    /// Fixes a node's time, unless it is blocked or has a lower one.
    pub fn seed(&mut self, [column, row]: [usize; 2], time: f32) {
        let node = self.lattice.node(column, row);
        if self.lattice.slowness[node] != BLOCKED && time < self.times[node] {
            self.times[node] = time;
            self.seeds.push([column, row]);
        }
    }

    /// The time at every node, infinite where no seed can be reached.
    pub fn finish(self) -> Vec<f32> {
        self.finish_within(f32::INFINITY)
    }

    /// The same, and infinite beyond `range`.
    pub fn finish_within(mut self, range: f32) -> Vec<f32> {
        for [column, row] in std::mem::take(&mut self.seeds) {
            self.update_around(column, row);
        }
        while let Some(node) = self.front.pop(|time, node| self.times[node] == -time) {
            if self.times[node].is_sign_positive() {
                continue;
            }
            if -self.times[node] > range {
                self.times.iter_mut().filter(|time| time.abs() > range).for_each(|time| *time = f32::INFINITY);
                break;
            }
            self.times[node] = -self.times[node];
            let [column, row] = self.lattice.tile_corners[node / TILE_NODES - 1];
            self.update_around(column + node % TILE_NODES % TILE_SIDE, row + node % TILE_NODES / TILE_SIDE);
        }
        self.lattice.repeat_tile_edges(&mut self.times);
        self.times
    }

    #[inline(always)]
    fn update_around(&mut self, column: usize, row: usize) {
        let lattice = self.lattice;
        let inner = |index: usize| (3..TILE_CELLS - 3).contains(&(index % TILE_CELLS));
        if inner(column) && inner(row) {
            let centre = lattice.node(column, row);
            self.update_neighbours(|x, y| centre.wrapping_add_signed(y * TILE_SIDE as isize + x));
        } else {
            self.update_at_edge(column, row);
        }
    }

    #[inline(never)]
    fn update_at_edge(&mut self, column: usize, row: usize) {
        let lattice = self.lattice;
        self.update_neighbours(|x, y| lattice.node(column.wrapping_add_signed(x), row.wrapping_add_signed(y)));
    }

    /// Updates the four neighbours of a node, given the node at each offset from it.
    #[inline(always)]
    fn update_neighbours(&mut self, node_at: impl Fn(isize, isize) -> usize) {
        self.update(|x, y| node_at(x - 1, y));
        self.update(|x, y| node_at(x + 1, y));
        self.update(|x, y| node_at(x, y - 1));
        self.update(|x, y| node_at(x, y + 1));
    }

    #[inline(always)]
    fn update(&mut self, node_at: impl Fn(isize, isize) -> usize) {
        let node = node_at(0, 0);
        let known = self.times[node];
        if known.to_bits() < UNSETTLED {
            return;
        }
        let slowness = self.lattice.slowness[node];
        if slowness == BLOCKED {
            return;
        }
        let along_x = Upwind::new(|offset| self.times[node_at(offset, 0)]);
        let along_y = Upwind::new(|offset| self.times[node_at(0, offset)]);
        let crossing = self.lattice.cell_size * f64::from(slowness) / f64::from(OPEN);
        let crossing = self.factors.get(node).map_or(crossing, |&factor| crossing * f64::from(factor));
        let time = solve(along_x, along_y, crossing) as f32;
        if time < known.abs() {
            self.times[node] = -time;
            self.front.push(time, node);
        }
    }
}

/// A one-sided difference along one axis: the slope is `weight * (T - base)` per cell.
#[derive(Clone, Copy)]
struct Upwind {
    weight: f64,
    base: f64,
}

impl Upwind {
    #[inline(always)]
    fn new(time_at: impl Fn(isize) -> f32) -> Self {
        let settled = |offset| time_at(offset).to_bits().min(UNSETTLED);
        let (before, after) = (settled(-1), settled(1));
        let (near, far) = (before.min(after), settled(select_unpredictable(before <= after, -2, 2)));
        let is_second_order = (far < near) & (near < UNSETTLED);
        let [near, far] = [near, far].map(|bits| f64::from(f32::from_bits(bits)));
        if is_second_order {
            Self { weight: 1.5, base: near + (near - far) * (1.0 / 3.0) }
        } else {
            Self { weight: 1.0, base: near }
        }
    }
}

/// The time at which the two slopes add up, in squares, to that of `crossing` per cell.
#[inline(always)]
fn solve(x: Upwind, y: Upwind, crossing: f64) -> f64 {
    let (low, high) = if x.base <= y.base { (x, y) } else { (y, x) };
    let gap = high.base - low.base;
    if gap * low.weight >= crossing {
        return low.base + crossing / low.weight;
    }
    let (a, b) = (low.weight * low.weight, high.weight * high.weight);
    low.base + (b * gap + ((a + b) * crossing * crossing - a * b * gap * gap).sqrt()) / (a + b)
}
