//! Fields in which people slow the front or speed it up (von Sivers and Köster 2015, section 2.2).

use std::f64::consts::TAU;

use super::lattice::{Lattice, OPEN, TILE_CELLS};
use super::marching::Marching;
use super::tiles::Tiles;
use super::travel_times::Field;
use crate::{Bounds, Point};

/// The standard deviation of the bell that each person is spread over, and how far it is followed.
const SIGMA: f64 = 0.7;
const REACH: f64 = 3.5 * SIGMA;

impl Field {
    /// This field among bodies, each a centre and a radius. `slowness` turns the share of the floor
    /// that they cover, which is 1 at the closest packing, into a factor. Times up to `fixed` are kept.
    pub fn among(&self, bodies: &[(Point, f64)], fixed: f64, slowness: impl Fn(f32) -> f32) -> Self {
        let (lattice, times) = (&*self.lattice, self.node_times());
        let mut cover = vec![0.0_f32; times.len()];
        let (mut across, mut upwards) = (Vec::new(), Vec::new());
        for &(centre, radius) in bodies {
            let height = (2.0 * radius) * (2.0 * radius) * 0.75_f64.sqrt() / (TAU * SIGMA * SIGMA);
            let (columns, rows) = lattice.ranges_in(Bounds::around(centre, REACH));
            let corner = lattice.position(*columns.start(), *rows.start()) - centre;
            sample_bell(corner.x, lattice.cell_size, columns.clone().count(), 1.0, &mut across);
            sample_bell(corner.y, lattice.cell_size, rows.clone().count(), height, &mut upwards);
            for (row, up) in rows.zip(&upwards) {
                let (mut column, mut shares) = (*columns.start(), &across[..]);
                while let Some(in_tile) = shares.split_off(..shares.len().min(TILE_CELLS - column % TILE_CELLS))
                    && !in_tile.is_empty()
                {
                    let nodes = &mut cover[lattice.node(column, row)..];
                    nodes.iter_mut().zip(in_tile).for_each(|(cover, share)| *cover += up * share);
                    column += in_tile.len();
                }
            }
        }
        let covered = cover.iter().zip(&times).filter(|(cover, _)| **cover > 0.0);
        let first_change = covered.fold(f32::INFINITY, |least, (_, &time)| least.min(time));
        cover.iter_mut().for_each(|share| *share = slowness(*share));
        let times = if self.is_marched {
            // Until the front meets the first bell it runs as before.
            Marching::resume(lattice, &times, first_change.max(fixed as f32), &cover).finish()
        } else {
            steepened(lattice, &times, fixed as f32, cover)
        };
        Self { lattice: self.lattice.clone(), tiles: Tiles::new(&lattice.tile_corners, times), is_marched: false }
    }
}

/// The bell at `count` distances from `first` on. Neighbours' ratios form a geometric series, which saves the exponentials.
fn sample_bell(first: f64, spacing: f64, count: usize, height: f64, samples: &mut Vec<f32>) {
    let decay = |square: f64| libm::exp(-square / (2.0 * SIGMA * SIGMA));
    let (mut value, mut ratio) = (height * decay(first * first), decay(spacing * (2.0 * first + spacing)));
    let change = decay(2.0 * spacing * spacing);
    samples.clear();
    for _ in 0..count {
        samples.push(value as f32);
        (value, ratio) = (value * ratio, ratio * change);
    }
}

/// A field of any shape, marched again from its minima with its own slope times `factors`.
fn steepened(lattice: &Lattice, times: &[f32], fixed: f32, mut factors: Vec<f32>) -> Vec<f32> {
    // Marching needs the sign for itself.
    let least = times.iter().copied().fold(0.0, f32::min);
    let mut seeds = Vec::new();
    for cell in lattice.nodes() {
        let node = lattice.node(cell[0], cell[1]);
        if times[node].is_infinite() {
            factors[node] = f32::INFINITY;
            continue;
        }
        let [x, y] = lattice.fall(times, cell);
        let (fall, time) = ((x * x + y * y).sqrt(), (times[node] - least).abs());
        factors[node] *= fall * f32::from(OPEN) / (lattice.cell_size as f32 * f32::from(lattice.slowness[node]));
        seeds.extend((fall == 0.0 || time <= fixed).then_some((cell, time)));
    }
    let mut marching = Marching::with_factors(lattice, &factors);
    seeds.into_iter().for_each(|(cell, time)| marching.seed(cell, time));
    marching.finish().into_iter().map(|time| time + least).collect()
}
