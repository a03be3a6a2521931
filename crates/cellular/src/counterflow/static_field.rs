//! A goal's floor field on the cells, spread in steps of 1 and √2 (section 2.1).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::SQRT_2;
use std::sync::Arc;

use passus_engine::{Goal, SocialInfluence};
use passus_geometry::{Barriers, Point};

use super::grid::{Grid, MOVES};
use super::patterns::Patterns;
use crate::cells::SIDE;

/// Falls are counted in this many parts of a cell, up to two cells.
pub const PARTS: i16 = 1024;
pub const BARRED: i16 = i16::MIN;
/// The field spreads from the cells that are this near to the goal, in metres.
const AT_GOAL: f32 = 0.85;
/// A target can be touched only from this near.
const NEAR_GOAL: f32 = 2.0;
/// The goal's own field stops at intermediate targets. Where it goes on behind one, it jumps by more metres than this.
const LEAP: f32 = 2.0;

/// The field around one cell.
#[derive(Clone, Copy)]
pub struct Slope {
    /// How much nearer to the goal each move leads.
    pub falls: [i16; 8],
    /// The bits of eq. 4's exponential for each, as an `f32`.
    pub weights: [u32; 8],
    pub is_near_goal: bool,
}

/// The bits of eq. 4's exponential, for a fall in cells.
fn weight_of(fall: f64, weight: f64) -> u32 {
    (libm::exp(weight * fall) as f32).to_bits()
}

impl Slope {
    /// The slope for somebody at `middle` who follows a field of their own, or a leader. `weight` is κF.
    #[cold]
    pub fn inclined(mut self, influence: &SocialInfluence, middle: Point, weight: f64) -> Self {
        for (direction, [x, y]) in MOVES.into_iter().enumerate() {
            let (to, fall) = (middle + Point::new(x.into(), y.into()) * SIDE, &mut self.falls[direction]);
            if let Some(way) = influence.way.as_ref().filter(|_| *fall != BARRED) {
                let own = Some((way.at(middle) - way.at(to)) / SIDE).filter(|own| own.is_finite());
                *fall = own.map_or(BARRED, |own| (own.clamp(-2.0, 2.0) * f64::from(PARTS)).round() as i16);
            }
            let drawn = influence.pull.map_or(0.0, |pull| (pull.cost(middle) - pull.cost(to)) / SIDE);
            self.weights[direction] =
                if *fall == BARRED { 0 } else { weight_of(f64::from(*fall) / f64::from(PARTS) + drawn, weight) };
        }
        self
    }
}

/// What the walls leave open to the people of some goals.
pub struct Clearance {
    pub barriers: Arc<Barriers>,
    /// The open moves and the footprints, as [`Grid::moves`] and [`Grid::footprints`] give them.
    pub moves: Vec<u8>,
    pub footprints: Arc<Patterns<Vec<u32>>>,
}

/// A goal's slopes. They span only the cells from the first to the last that has a way to the goal.
pub struct StaticField {
    first: u32,
    slopes: Patterns<Slope>,
    pub footprints: Arc<Patterns<Vec<u32>>>,
}

impl StaticField {
    /// Spreads the field from the goal. `weight` is κF.
    pub fn new(
        grid: &Grid,
        Clearance { moves, footprints, .. }: &Clearance,
        goal: &Goal,
        weight: f64,
        is_periodic: bool,
    ) -> Self {
        let metres_at = |number: usize| {
            if moves[number] == 0 { f32::INFINITY } else { goal.field.at(grid.middle(number as u32)) as f32 }
        };
        let metres: Vec<_> = (0..moves.len()).map(metres_at).collect();
        let onward = |number: usize| {
            let (moves, metres) = (moves[number], &metres);
            let open = grid
                .neighbours(number as u32)
                .into_iter()
                .enumerate()
                .filter(move |(direction, _)| moves >> direction & 1 == 1);
            open.filter(move |&(_, to)| is_periodic || (metres[to as usize] - metres[number]).abs() < LEAP)
        };
        let mut values: Vec<_> =
            metres.iter().map(|&own| if own < AT_GOAL { f64::from(own) / SIDE } else { f64::INFINITY }).collect();
        let seeds = values.iter().enumerate().filter(|(_, value)| value.is_finite() && !is_periodic);
        let mut front: BinaryHeap<_> = seeds.map(|(number, value)| Reverse((value.to_bits(), number as u32))).collect();
        while let Some(Reverse((bits, number))) = front.pop() {
            if bits != values[number as usize].to_bits() {
                continue;
            }
            for (direction, to) in onward(number as usize) {
                let value = f64::from_bits(bits) + if direction % 2 == 0 { 1.0 } else { SQRT_2 };
                if value < values[to as usize] && metres[to as usize] >= AT_GOAL {
                    values[to as usize] = value;
                    front.push(Reverse((value.to_bits(), to)));
                }
            }
        }
        let falls_from = |number: usize| {
            let mut falls = [BARRED; 8];
            for (direction, to) in onward(number) {
                let fall = match values[number] - values[to as usize] {
                    fall if fall.is_finite() && !is_periodic => fall,
                    // Behind an opening that the cells close, and round an endless corridor, the goal's own field leads.
                    _ => {
                        let ([column, row], [x, y]) = (grid.places[number], MOVES[direction]);
                        (f64::from(metres[number]) - goal.field.at(grid.cells.middle([column + x, row + y]))) / SIDE
                    }
                };
                if fall.is_finite() {
                    falls[direction] = (fall.clamp(-2.0, 2.0) * f64::from(PARTS)).round() as i16;
                }
            }
            falls
        };
        let first = metres.iter().position(|own| own.is_finite()).unwrap_or(0);
        let span = first..metres.iter().rposition(|own| own.is_finite()).map_or(first, |last| last + 1);
        let weight = |fall: i16| {
            if fall == BARRED { 0 } else { weight_of(f64::from(fall) / f64::from(PARTS), weight) }
        };
        let slopes: Patterns<_> = span.map(|number| (falls_from(number), metres[number] < NEAR_GOAL)).collect();
        let slopes = slopes.map(|(falls, is_near_goal)| Slope { falls, weights: falls.map(weight), is_near_goal });
        Self { first: first as u32, slopes, footprints: footprints.clone() }
    }

    #[inline(always)]
    pub fn at(&self, cell: u32) -> &Slope {
        self.slopes.get(cell.wrapping_sub(self.first)).unwrap_or(&Slope {
            falls: [BARRED; 8],
            weights: [0; 8],
            is_near_goal: false,
        })
    }
}
