//! The cost of sixteen footfalls at once, in `f32` relative to the person. It is the cost of
//! `exact_cost`, with each bump replaced by the fourth power of a short polynomial.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use passus_geometry::Field;

use super::lanes::{LANES, Points, Table, first_lanes};
use super::neighbourhood::{UNITS_PER_METRE, units};
use super::situation::{MARGIN, Situation};
use super::walls::{NearWalls, WallRange};

/// With t = 1 − z / 0.722, exp(4 / (z − 1)) is e⁻⁴ (1.277 t − 0.277 t²)⁴ to within 0.07% of its peak.
/// Here the bracket is a polynomial in z, which stays negative beyond its root.
const PERSON_BUMP: [f32; 3] = [1.000_167_6, -1.001_845_5, -0.531_064];
const PERSON_BUMP_END: f32 = 0.722;
const PERSON_BUMP_PEAK: f64 = 0.018_315_638_888_734_18;
/// With t = 1 − z / 0.86, exp(2 / (z − 1)) is e⁻² (t · this polynomial in t)⁴, as closely.
const WALL_BUMP: [f32; 3] = [1.919_284, -1.275_664_7, 0.356_415_55];
const WALL_BUMP_END: f32 = 0.86;
const WALL_BUMP_PEAK: f64 = 0.135_335_283_236_612_7;

/// The people who matter to footfalls in some part of the step disc.
#[derive(Default)]
pub struct People {
    /// The x and y of those in sight whose personal space reaches there.
    personal: Table<2>,
    /// Of those whose intimate space or body reaches there, the x and y, the squared distance at
    /// which bodies touch, and 1 if they are in sight.
    close: Table<4>,
}

/// Memory that is used again for every step.
#[derive(Default)]
pub struct Gathered {
    candidates: Table<3>,
    pub people: People,
    pub walls: NearWalls,
}

pub struct VectorCost<'a> {
    field: &'a Field,
    /// The person's cell, where in it they stand, and cells to the metre.
    cell: [i32; 2],
    within_cell: [f32; 2],
    cells_per_metre: f32,
    pub stride: f32,
    radius: f32,
    /// The polynomial in d² and its factor.
    personal: ([f32; 3], f32),
    /// One over the squared width, the power and the factor.
    intimate: (f32, u32, f32),
    /// One over the squared distance at which the wall's bump ends, and the factor.
    wall: (f32, f32),
    /// How far from a footfall people count as `personal` and as `close`.
    personal_reach: f32,
    close_reach: f32,
}

impl<'a> VectorCost<'a> {
    #[inline(always)]
    pub fn new(situation: &Situation<'a>) -> Self {
        let Situation { rules, walker, manners, .. } = *situation;
        let (parameters, field, radius) = (&rules.parameters, &situation.goal.field, walker.radius);
        let grid = field.grid_position(situation.place);
        let cell = [grid.x as i32, grid.y as i32];
        let personal_width = parameters.personal_distance as f32 + radius;
        let intimate_width = parameters.intimate_distance as f32 + radius;
        let per_area = 1.0 / (personal_width * personal_width);
        let strength = if manners.minds_people { parameters.personal_strength * PERSON_BUMP_PEAK } else { 0.0 };
        let wall_strength = if manners.minds_walls { parameters.wall_strength * WALL_BUMP_PEAK } else { 0.0 };
        Self {
            field,
            cell,
            within_cell: [(grid.x - f64::from(cell[0])) as f32, (grid.y - f64::from(cell[1])) as f32],
            cells_per_metre: (1.0 / field.cell_size()) as f32,
            stride: walker.stride,
            radius,
            personal: ([PERSON_BUMP[0], PERSON_BUMP[1] * per_area, PERSON_BUMP[2] * per_area * per_area], strength as f32),
            intimate: (1.0 / (intimate_width * intimate_width), parameters.intimate_sharpness, (strength / parameters.intimate_moderation) as f32),
            wall: (1.0 / (WALL_BUMP_END * (parameters.wall_distance * parameters.wall_distance) as f32), wall_strength as f32),
            personal_reach: personal_width * PERSON_BUMP_END.sqrt(),
            close_reach: intimate_width.max(radius + (rules.widest_radius + 2.0 * MARGIN) as f32),
        }
    }

    /// Collects the walls and people that matter anywhere on the step disc.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, situation: &Situation, open_floor: &mut f32, into: &mut Gathered) {
        let Situation { neighbourhood, place, rank, .. } = *situation;
        let distance = self.stride + self.personal_reach.max(self.close_reach);
        let wall_reach = (1.0 / self.wall.0).sqrt().max(self.radius + 2.0 * MARGIN as f32);
        let range = WallRange {
            stride: self.stride.into(),
            radius: self.radius.into(),
            cost: (self.stride + wall_reach).into(),
            sight: distance.into(),
        };
        into.walls.gather(&situation.goal.barriers, place, &range, open_floor);

        into.candidates.clear();
        let lane_numbers = i32x16::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        for viewpoint in neighbourhood.viewpoints(place, distance.into()) {
            let [x, y] = units(viewpoint);
            for run in neighbourhood.runs(viewpoint, distance.into()) {
                let mut first = run.start;
                while first < run.end {
                    let lanes = first..first + LANES;
                    let x: f32x16<S> = (i32x16::from_slice(simd, &neighbourhood.x[lanes.clone()]) - x).to_float();
                    let y: f32x16<S> = (i32x16::from_slice(simd, &neighbourhood.y[lanes.clone()]) - y).to_float();
                    let offsets = Points { x, y }.scaled(f32x16::splat(simd, (1.0 / UNITS_PER_METRE) as f32));
                    let is_other = first_lanes(simd, run.end - first) & lane_numbers.simd_ne(rank as i32 - first as i32);
                    let is_near = offsets.length_squared().simd_lt(distance * distance);
                    let radii = f32x16::from_slice(simd, &neighbourhood.radius[lanes]);
                    into.candidates.append([offsets.x, offsets.y, radii], is_other & is_near);
                    first += LANES;
                }
            }
        }

        into.people.personal.clear();
        into.people.close.clear();
        let close = self.stride + self.close_reach;
        for first in (0..into.candidates.len()).step_by(LANES) {
            let ([x, y, radii], is_row) = into.candidates.rows(simd, first);
            let offsets = Points { x, y };
            let is_seen = is_row & !into.walls.hide(simd, offsets);
            let contact = radii + (self.radius + MARGIN as f32);
            let seen = is_seen.select(f32x16::splat(simd, 1.0), f32x16::splat(simd, 0.0));
            into.people.personal.append([x, y], is_seen);
            into.people.close.append([x, y, contact * contact, seen], is_row & offsets.length_squared().simd_lt(close * close));
        }
    }

    /// Those of `all` who matter within `distance` of `centre`.
    #[inline(always)]
    pub fn narrow<S: Simd>(&self, simd: S, all: &People, centre: [f32; 2], distance: f32, into: &mut People) {
        keep_near(simd, &all.personal, centre, distance + self.personal_reach, &mut into.personal);
        keep_near(simd, &all.close, centre, distance + self.close_reach, &mut into.close);
    }

    /// The costs of footfalls on the step disc, infinite where one is not allowed. Footfalls that
    /// overlap a wall are first moved clear of it: by chance alone few would hit a narrow passage.
    #[inline(always)]
    pub fn evaluate<S: Simd>(&self, simd: S, mut steps: Points<S>, walls: &NearWalls, people: &People) -> (Points<S>, f32x16<S>) {
        let stays = steps.x.simd_eq(0.0) & steps.y.simd_eq(0.0);
        let mut cost = f32x16::splat(simd, 0.0);
        let mut is_allowed = first_lanes(simd, LANES);
        if !walls.is_empty() {
            let clear = self.radius + MARGIN as f32;
            let (from_wall, mut distance_squared) = walls.nearest(simd, steps);
            let overlaps = distance_squared.simd_lt(clear * clear) & distance_squared.simd_gt(1e-8) & !stays;
            if overlaps.any_true() {
                let push = from_wall.scaled(f32x16::splat(simd, clear + MARGIN as f32) / distance_squared.sqrt() - 1.0);
                steps = Points { x: steps.x + push.x, y: steps.y + push.y }.where_set(overlaps, steps);
                distance_squared = walls.nearest(simd, steps).1;
                is_allowed = !overlaps | steps.length_squared().simd_le(self.stride * self.stride);
            }
            is_allowed &= distance_squared.simd_ge(clear * clear) & !walls.cut_off(simd, steps);
            cost = self.wall_cost(distance_squared);
        }
        let travel_time = self.travel_time(simd, steps);
        let (personal, (intimate, room)) = (personal_cost(simd, steps, self.personal.0, people), self.intimate_cost(simd, steps, people));
        cost = intimate.mul_add_precise(self.intimate.2, personal.mul_add_precise(self.personal.1, cost)) + travel_time;
        is_allowed = ((is_allowed & room.simd_ge(0.0)) | stays) & cost.abs().simd_lt(f32::INFINITY);
        (steps, is_allowed.select(cost, f32x16::splat(simd, f32::INFINITY)))
    }

    #[inline(always)]
    fn wall_cost<S: Simd>(&self, distance_squared: f32x16<S>) -> f32x16<S> {
        let t = distance_squared.mul_add_precise(-self.wall.0, 1.0).max(0.0);
        let root = t * t.mul_add_precise(t.mul_add_precise(WALL_BUMP[2], WALL_BUMP[1]), WALL_BUMP[0]);
        (root * root) * (root * root) * self.wall.1
    }

    /// The sum of the intimate bumps, and a number that is negative where bodies would overlap.
    #[inline(always)]
    fn intimate_cost<S: Simd>(&self, simd: S, steps: Points<S>, people: &People) -> (f32x16<S>, f32x16<S>) {
        let (per_area, power, _) = self.intimate;
        let (mut sum, mut room) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let close = &people.close;
        for (((&x, &y), &contact), &seen) in close.column(0).iter().zip(close.column(1)).zip(close.column(2)).zip(close.column(3)) {
            let distance_squared = steps.minus(x, y).length_squared();
            room = room.min(distance_squared - contact);
            let square = square_of_bump_root(raised((distance_squared * per_area).min(1.0), power), PERSON_BUMP);
            sum = (square * seen).mul_add_precise(square, sum);
        }
        (sum, room)
    }

    /// The field by bilinear interpolation. It is not finite where the goal cannot be reached.
    #[inline(always)]
    fn travel_time<S: Simd>(&self, simd: S, steps: Points<S>) -> f32x16<S> {
        let x = steps.x.mul_add_precise(self.cells_per_metre, self.within_cell[0]);
        let y = steps.y.mul_add_precise(self.cells_per_metre, self.within_cell[1]);
        let (left, bottom) = (x.floor(), y.floor());
        let columns = (left.to_int::<i32x16<S>>() + self.cell[0]).to_array();
        let rows = (bottom.to_int::<i32x16<S>>() + self.cell[1]).to_array();
        let mut pairs = [[[0.0; 2]; LANES]; 2];
        for lane in 0..LANES {
            [pairs[0][lane], pairs[1][lane]] = self.field.cell(columns[lane] as u32 as usize, rows[lane] as u32 as usize);
        }
        let (lower, upper) = (between(simd, &pairs[0], x - left), between(simd, &pairs[1], x - left));
        (upper - lower).mul_add_precise(y - bottom, lower)
    }
}

/// For each lane, the value `share` of the way through its pair.
#[inline(always)]
fn between<S: Simd>(simd: S, pairs: &[[f32; 2]; LANES], share: f32x16<S>) -> f32x16<S> {
    let (front, back) = pairs.as_flattened().split_at(LANES);
    let (first, second) = f32x16::from_slice(simd, front).deinterleave(f32x16::from_slice(simd, back));
    (second - first).mul_add_precise(share, first)
}

#[inline(always)]
fn personal_cost<S: Simd>(simd: S, steps: Points<S>, polynomial: [f32; 3], people: &People) -> f32x16<S> {
    let mut sum = f32x16::splat(simd, 0.0);
    for (&x, &y) in people.personal.column(0).iter().zip(people.personal.column(1)) {
        let square = square_of_bump_root(steps.minus(x, y).length_squared(), polynomial);
        sum = square.mul_add_precise(square, sum);
    }
    sum
}

#[inline(always)]
fn square_of_bump_root<S: Simd>(z: f32x16<S>, [constant, linear, quadratic]: [f32; 3]) -> f32x16<S> {
    let root = z.mul_add_precise(z.mul_add_precise(quadratic, linear), constant).max(0.0);
    root * root
}

/// `base` to a power from 1 to 8.
#[inline(always)]
fn raised<S: Simd>(base: f32x16<S>, power: u32) -> f32x16<S> {
    let square = base * base;
    match power {
        1 => base,
        2 => square,
        3 => square * base,
        4 => square * square,
        5 => square * square * base,
        6 => square * square * square,
        7 => (square * square) * (square * base),
        _ => (square * square) * (square * square),
    }
}

#[inline(always)]
fn keep_near<S: Simd, const N: usize>(simd: S, all: &Table<N>, [x, y]: [f32; 2], distance: f32, into: &mut Table<N>) {
    into.clear();
    for first in (0..all.len()).step_by(LANES) {
        let (rows, is_row) = all.rows(simd, first);
        let is_near = Points { x: rows[0], y: rows[1] }.minus(x, y).length_squared().simd_lt(distance * distance);
        into.append(rows, is_row & is_near);
    }
}
