//! Searches on fixed points: the circle, concentric rings, and the grids of cellular automata
//! (Seitz 2016, eqs. 4.4 and 4.5 and figure 4.9; Seer 2015, eqs. 3.15 and 3.16).

use std::f64::consts::{SQRT_2, TAU};

use fearless_simd::prelude::*;
use passus_geometry::Point;
use passus_modelling::Kernel;
use passus_modelling::lanes::LANES;

use super::parameters::{Parameters, Search};
use super::tuned_search::{Found, INSIDE_RIM, Pattern, placed};
use super::vector_cost::{Gathered, VectorCost};
use crate::locomotion::situation::Situation;

pub struct GridSearch {
    /// The points, in strides. The first, and any lanes that are left over, stand for standing still.
    patterns: Vec<Pattern>,
    is_turned: bool,
    gathered: Gathered,
}

/// The radius, the number of points and the first one's share of their spacing, for each ring.
fn rings(parameters: &Parameters) -> Vec<(f64, u32, f64)> {
    let outer = parameters.grid_points;
    match parameters.search {
        Search::VonNeumann => vec![(1.0, 4, 0.0)],
        Search::Moore => vec![(1.0, 4, 0.0), (SQRT_2, 4, 0.5)],
        Search::Hexagonal => vec![(1.0, 6, 0.0)],
        Search::Rings => {
            let count = Some(parameters.grid_rings).filter(|&count| count > 0);
            let count = count.unwrap_or((f64::from(outer) / TAU).ceil() as u32);
            (1..=count).map(|ring| (f64::from(ring) / f64::from(count), (outer * ring).div_ceil(count), 0.0)).collect()
        }
        _ => vec![(1.0, outer, 0.0)],
    }
}

impl GridSearch {
    pub fn new(parameters: &Parameters) -> Self {
        let ring = |(radius, count, offset): (f64, u32, f64)| {
            (0..count)
                .map(move |k| libm::sincos(TAU * (f64::from(k) + offset) / f64::from(count)))
                .map(move |(sin, cos)| [radius * cos, radius * sin])
        };
        let points: Vec<_> = [[0.0; 2]].into_iter().chain(rings(parameters).into_iter().flat_map(ring)).collect();
        let pattern = |points: &[[f64; 2]]| {
            [0, 1].map(|axis| std::array::from_fn(|lane| points.get(lane).map_or(0.0, |point| point[axis] as f32)))
        };
        Self {
            patterns: points.chunks(LANES).map(pattern).collect(),
            is_turned: parameters.grid_turning && matches!(parameters.search, Search::Circle | Search::Rings),
            gathered: Gathered::default(),
        }
    }

    /// The best of the points, which are turned by the unit vector `turn` unless they are an automaton's.
    pub fn search(
        &mut self,
        situation: &Situation,
        parameters: &Parameters,
        turn: Point,
        open_floor: &mut f32,
    ) -> Point {
        let turn = if self.is_turned { turn } else { Point::X };
        situation.rules.vectors.run(Job { search: self, situation, parameters, turn, open_floor })
    }
}

struct Job<'a> {
    search: &'a mut GridSearch,
    situation: &'a Situation<'a>,
    parameters: &'a Parameters,
    turn: Point,
    open_floor: &'a mut f32,
}

impl Kernel for Job<'_> {
    type Output = Point;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Point {
        let Self { search, situation, parameters, turn, open_floor } = self;
        let by = [turn.x as f32, turn.y as f32].map(|part| part * situation.stride * INSIDE_RIM);
        let widest = Situation { stride: situation.stride * parameters.longest_step() as f32, ..*situation };
        let cost = VectorCost::<false>::new(simd, &widest, parameters, open_floor, &mut search.gathered);
        let mut best = Found::NOTHING;
        for pattern in &search.patterns {
            let mut steps = [placed(simd, pattern, by, [0.0; 2])];
            let [costs] = cost.evaluate(simd, &mut steps, cost.people);
            best = best.or_cheaper(steps[0], costs);
        }
        Point::new(best.step[0].into(), best.step[1].into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimal_steps::presets::SIVERS_WEIDMANN;

    #[test]
    fn rings_are_as_far_apart_as_their_points() {
        let rings = rings(&Parameters { search: Search::Rings, grid_points: 18, ..SIVERS_WEIDMANN });
        assert_eq!(rings, [(1.0 / 3.0, 6, 0.0), (2.0 / 3.0, 12, 0.0), (1.0, 18, 0.0)]);
    }
}
