//! The default search: a grid over the whole step disc, then finer ones around its best points.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use passus_geometry::Point;
use passus_modelling::Kernel;
use passus_modelling::lanes::{Fma, LANES, Points};

use super::parameters::{Parameters, Utility};
use super::people::People;
use super::vector_cost::{Gathered, VectorCost};
use crate::locomotion::situation::Situation;

const COARSE_VECTORS: usize = 4;
/// The radius, as a share of the stride, and the number of points of each ring of the first grid.
const COARSE_RINGS: [(f64, usize); 5] = [(0.0, 1), (0.22, 6), (0.47, 13), (0.73, 19), (1.0, 25)];
const FINE_RINGS: [(f64, usize); 2] = [(0.48, 6), (1.0, 10)];
/// The radius of each finer grid, as a share of the stride.
const REFINEMENTS: [f32; 3] = [0.25, 0.09, 0.03];
/// How far from its start a refinement may lead, as a share of the stride.
const REFINEMENT_RANGE: f32 = 0.4;
/// A second valley is searched if it is this share of the stride from the first, and nearly as low.
const VALLEYS: usize = 2;
const VALLEY_DISTANCE: f32 = 0.3;
const VALLEY_HANDICAP: f32 = 0.12;
/// This factor keeps points on the rim from being rounded off the disc.
pub const INSIDE_RIM: f32 = 0.999_999;

pub type Pattern = [[f32; LANES]; 2];

fn patterns<const N: usize>(rings: &[(f64, usize)]) -> [Pattern; N] {
    let mut patterns = [[[0.0; LANES]; 2]; N];
    let points =
        rings.iter().flat_map(|&(radius, count)| (0..count).map(move |k| (radius, (k as f64 + radius) / count as f64)));
    for (index, (radius, turns)) in points.enumerate() {
        let (sin, cos) = libm::sincos(TAU * turns);
        let [x, y] = &mut patterns[index / LANES];
        (x[index % LANES], y[index % LANES]) = ((radius * cos) as f32, (radius * sin) as f32);
    }
    patterns
}

#[derive(Clone, Copy)]
pub struct Found {
    pub step: [f32; 2],
    cost: f32,
}

impl Found {
    pub const NOTHING: Self = Self { step: [0.0; 2], cost: f32::INFINITY };

    /// The cheapest of this and the `steps`. Among equals the earliest wins, and standing still comes first.
    #[inline(always)]
    pub fn or_cheaper<S: Simd>(self, steps: Points<S>, costs: f32x16<S>) -> Self {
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
pub fn placed<S: Simd>(simd: S, [x, y]: &Pattern, by: [f32; 2], centre: [f32; 2]) -> Points<S> {
    let (x, y) = (f32x16::from_slice(simd, x), f32x16::from_slice(simd, y));
    Points { x: x.fma(by[0], y.fma(-by[1], centre[0])), y: x.fma(by[1], y.fma(by[0], centre[1])) }
}

struct Search<'a, const PLAIN: bool> {
    parameters: &'a Parameters,
    search: &'a mut TunedSearch,
    situation: &'a Situation<'a>,
    turn: Point,
    open_floor: &'a mut f32,
}

impl<const PLAIN: bool> Kernel for Search<'_, PLAIN> {
    type Output = Point;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Point {
        self.search.search_with::<S, PLAIN>(simd, self.situation, self.parameters, self.turn, self.open_floor)
    }
}

impl TunedSearch {
    /// The best step found. The grids are turned by the unit vector `turn`, so they favour no direction.
    pub fn search(
        &mut self,
        situation: &Situation,
        parameters: &Parameters,
        turn: Point,
        open_floor: &mut f32,
    ) -> Point {
        let has_ties = situation.rules.influence(situation.walker).is_some_and(|own| own.membership.has_any());
        let minds_others = has_ties || situation.veer != [0.0; 2];
        match parameters.utility == Utility::PersonalSpace && !parameters.turning_limit && !minds_others {
            true => {
                situation.rules.vectors.run(Search::<true> { search: self, situation, parameters, turn, open_floor })
            }
            false => {
                situation.rules.vectors.run(Search::<false> { search: self, situation, parameters, turn, open_floor })
            }
        }
    }

    #[inline(always)]
    fn search_with<S: Simd, const PLAIN: bool>(
        &mut self,
        simd: S,
        situation: &Situation,
        parameters: &Parameters,
        turn: Point,
        open_floor: &mut f32,
    ) -> Point {
        let cost = VectorCost::<PLAIN>::new(simd, situation, parameters, open_floor, &mut self.gathered);
        let rim = situation.stride * INSIDE_RIM;
        let turn = [turn.x as f32 * rim, turn.y as f32 * rim];

        let mut grid = [placed(simd, &self.coarse[0], turn, [0.0; 2]); COARSE_VECTORS];
        for (steps, pattern) in grid.iter_mut().zip(&self.coarse) {
            *steps = placed(simd, pattern, turn, [0.0; 2]);
        }
        let costs = cost.evaluate(simd, &mut grid, cost.people);
        let mut start = Found::NOTHING;
        // Iterating by value would copy the whole grid.
        for (&steps, &costs) in grid.iter().zip(&costs) {
            start = start.or_cheaper(steps, costs);
        }

        let mut best = Found::NOTHING;
        for _ in 0..VALLEYS {
            let ([x, y], range) = (start.step, REFINEMENT_RANGE * rim);
            self.narrowed.narrow(simd, cost.people, start.step, cost.reach.plus(range));
            for scale in REFINEMENTS {
                // In a crowd the best footfall often touches somebody, and chance alone would seldom hit it.
                let steps = self
                    .narrowed
                    .push_out(simd, placed(simd, &self.fine, [turn[0] * scale, turn[1] * scale], start.step));
                let mut steps = [steps.scaled((f32x16::splat(simd, rim) / steps.length_squared().sqrt()).min(1.0))];
                let [costs] = cost.evaluate(simd, &mut steps, &self.narrowed);
                let is_in_range = steps[0].minus(x, y).length_squared().simd_lt(range * range);
                start = start.or_cheaper(steps[0], only(simd, is_in_range, costs));
            }
            if start.cost < best.cost {
                best = start;
            }
            start = Found::NOTHING;
            for (&steps, &costs) in grid.iter().zip(&costs) {
                let is_apart = steps.minus(x, y).length_squared().simd_gt((VALLEY_DISTANCE * rim).powi(2));
                start = start.or_cheaper(steps, only(simd, is_apart, costs));
            }
            if start.cost > best.cost + VALLEY_HANDICAP {
                break;
            }
        }
        Point::new(best.step[0].into(), best.step[1].into())
    }
}

#[inline(always)]
fn only<S: Simd>(simd: S, keep: mask32x16<S>, costs: f32x16<S>) -> f32x16<S> {
    keep.select(costs, f32x16::splat(simd, f32::INFINITY))
}
