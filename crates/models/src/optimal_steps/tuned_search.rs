//! The default search: a grid over the whole step disc, then finer ones around its best points.

use std::f64::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_geometry::Point;

use super::lanes::{LANES, Points};
use super::situation::Situation;
use super::vector_cost::{Gathered, People, VectorCost};
use super::walls::NearWalls;

const COARSE_VECTORS: usize = 4;
/// The radius, as a share of the stride, and the number of points of each ring of the first grid.
const COARSE_RINGS: [(f64, usize); 5] = [(0.0, 1), (0.22, 6), (0.47, 13), (0.73, 19), (1.0, 25)];
const FINE_RINGS: [(f64, usize); 2] = [(0.48, 6), (1.0, 10)];
/// The radius of each finer grid, as a share of the stride.
const REFINEMENTS: [f32; 3] = [0.17, 0.06, 0.02];
/// A second valley is searched if it is this share of the stride from the first, and nearly as low.
const VALLEY_DISTANCE: f32 = 0.3;
const VALLEY_HANDICAP: f32 = 0.1;

type Pattern = [[f32; LANES]; 2];

fn patterns<const N: usize>(rings: &[(f64, usize)]) -> [Pattern; N] {
    let mut patterns = [[[0.0; LANES]; 2]; N];
    let points = rings.iter().flat_map(|&(radius, count)| (0..count).map(move |k| (radius, (k as f64 + radius) / count as f64)));
    for (index, (radius, turns)) in points.enumerate() {
        let (sin, cos) = libm::sincos(TAU * turns);
        let [x, y] = &mut patterns[index / LANES];
        (x[index % LANES], y[index % LANES]) = ((radius * cos) as f32, (radius * sin) as f32);
    }
    patterns
}

#[derive(Clone, Copy)]
struct Found {
    step: [f32; 2],
    cost: f32,
}

impl Found {
    const NOTHING: Self = Self { step: [0.0; 2], cost: f32::INFINITY };

    /// Among equals the earliest wins, and standing still comes first.
    #[inline(always)]
    fn or_cheaper<S: Simd>(self, steps: Points<S>, costs: f32x16<S>) -> Self {
        let cost = costs.reduce_min();
        let lane = costs.simd_eq(cost).to_bitmask().trailing_zeros() as usize % LANES;
        let found = Self { step: [steps.x[lane], steps.y[lane]], cost };
        std::hint::select_unpredictable(cost < self.cost, found, self)
    }
}

pub struct TunedSearch {
    coarse: [Pattern; COARSE_VECTORS],
    fine: Pattern,
    gathered: Gathered,
    narrowed: People,
}

impl Default for TunedSearch {
    fn default() -> Self {
        let [fine] = patterns(&FINE_RINGS);
        Self { coarse: patterns(&COARSE_RINGS), fine, gathered: Gathered::default(), narrowed: People::default() }
    }
}

/// A pattern turned and scaled by `by`, around `centre`.
#[inline(always)]
fn placed<S: Simd>(simd: S, [x, y]: &Pattern, by: [f32; 2], centre: [f32; 2]) -> Points<S> {
    let (x, y) = (f32x16::from_slice(simd, x), f32x16::from_slice(simd, y));
    Points {
        x: x.mul_add_precise(by[0], y.mul_add_precise(-by[1], centre[0])),
        y: x.mul_add_precise(by[1], y.mul_add_precise(by[0], centre[1])),
    }
}

impl TunedSearch {
    /// The best step found. The grids are turned by the unit vector `turn`, so they favour no direction.
    #[inline(always)]
    pub fn search<S: Simd>(&mut self, simd: S, situation: &Situation, turn: Point, open_floor: &mut f32) -> Point {
        let cost = VectorCost::new(situation);
        cost.gather(simd, situation, open_floor, &mut self.gathered);
        let Gathered { walls, people, .. } = &self.gathered;
        let turn = [turn.x as f32 * cost.stride, turn.y as f32 * cost.stride];

        let zero = f32x16::splat(simd, 0.0);
        let mut grid = [(Points { x: zero, y: zero }, zero); COARSE_VECTORS];
        for (result, pattern) in grid.iter_mut().zip(&self.coarse) {
            *result = cost.evaluate(simd, placed(simd, pattern, turn, [0.0; 2]), walls, people);
        }
        let mut start = Found::NOTHING;
        for (steps, costs) in grid {
            start = start.or_cheaper(steps, costs);
        }
        let mut best = Found::NOTHING;
        for _ in 0..2 {
            cost.narrow(simd, people, start.step, reach_of_refinement(&cost, walls), &mut self.narrowed);
            let refined = refine(simd, &cost, &self.fine, turn, start, walls, &self.narrowed);
            if refined.cost < best.cost {
                best = refined;
            }
            let [x, y] = start.step;
            start = Found::NOTHING;
            for (steps, costs) in grid {
                let is_apart = steps.minus(x, y).length_squared().simd_gt((VALLEY_DISTANCE * cost.stride).powi(2));
                start = start.or_cheaper(steps, is_apart.select(costs, f32x16::splat(simd, f32::INFINITY)));
            }
            if start.cost > best.cost + VALLEY_HANDICAP {
                break;
            }
        }
        Point::new(best.step[0].into(), best.step[1].into())
    }
}

/// How far from its start a refinement can lead. A wall can push a footfall anywhere.
#[inline(always)]
fn reach_of_refinement(cost: &VectorCost, walls: &NearWalls) -> f32 {
    cost.stride * if walls.is_empty() { REFINEMENTS.iter().sum() } else { 2.0 }
}

#[inline(always)]
fn refine<S: Simd>(simd: S, cost: &VectorCost, pattern: &Pattern, turn: [f32; 2], mut best: Found, walls: &NearWalls, people: &People) -> Found {
    for scale in REFINEMENTS {
        let steps = placed(simd, pattern, [turn[0] * scale, turn[1] * scale], best.step);
        let onto_disc = (f32x16::splat(simd, cost.stride) / steps.length_squared().sqrt()).min(1.0);
        let (steps, costs) = cost.evaluate(simd, steps.scaled(onto_disc), walls, people);
        best = best.or_cheaper(steps, costs);
    }
    best
}
