//! The people around one person, relative to them.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use passus_modelling::lanes::{Fma, LANES, Points, Table, first_lanes};
use passus_modelling::{NearWalls, units};

use crate::locomotion::situation::{MARGIN, Situation};

/// This factor keeps a point that is moved out of a body clear of it, despite rounding.
const BEYOND_CONTACT: f32 = 1.0002;

/// How far from some place people count as `personal` and as `close`.
#[derive(Clone, Copy)]
pub struct Reach {
    pub personal: f32,
    pub close: f32,
}

impl Reach {
    #[inline(always)]
    pub fn plus(self, distance: f32) -> Self {
        Self { personal: self.personal + distance, close: self.close + distance }
    }

    #[inline(always)]
    pub fn furthest(self) -> f32 {
        self.personal.max(self.close)
    }
}

/// The people who matter to footfalls in some part of the step disc.
#[derive(Default)]
pub struct People {
    /// The x and y of those in sight whose personal space reaches there.
    pub personal: Table<2>,
    /// Of those whose intimate space or body reaches there, the x and y, the squared distance at
    /// which bodies touch, and 1 if they are in sight.
    pub close: Table<4>,
    /// The x, y and radius of everybody within reach.
    candidates: Table<3>,
}

impl People {
    /// Collects those within `reach` of the person. Somebody behind a wall is only a body.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, situation: &Situation, reach: Reach, walls: &NearWalls) {
        let Situation { neighbourhood, place, rank, walker, .. } = *situation;
        let distance = reach.furthest();
        self.candidates.clear();
        let lane_numbers = i32x16::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        for viewpoint in neighbourhood.grid.viewpoints(place, distance.into()) {
            let from = units(viewpoint);
            for run in neighbourhood.grid.runs(viewpoint, distance.into()) {
                let mut first = run.start;
                while first < run.end {
                    let offsets = neighbourhood.grid.offsets(simd, from, first);
                    let is_other =
                        first_lanes(simd, run.end - first) & lane_numbers.simd_ne(rank as i32 - first as i32);
                    let is_near = offsets.length_squared().simd_lt(distance * distance);
                    let radii = f32x16::from_slice(simd, &neighbourhood.grid.radius[first..first + LANES]);
                    self.candidates.append([offsets.x, offsets.y, radii], is_other & is_near);
                    first += LANES;
                }
            }
        }

        self.personal.clear();
        self.close.clear();
        for first in (0..self.candidates.len()).step_by(LANES) {
            let ([x, y, radii], is_row) = self.candidates.rows(simd, first);
            let offsets = Points { x, y };
            let is_seen = is_row & !walls.hide(simd, offsets);
            let is_close = is_row & offsets.length_squared().simd_lt(reach.close * reach.close);
            let contact = radii + (walker.radius + MARGIN as f32);
            let seen = is_seen.select(f32x16::splat(simd, 1.0), f32x16::splat(simd, 0.0));
            self.personal.append([x, y], is_seen);
            self.close.append([x, y, contact * contact, seen], is_close);
        }
    }

    /// Takes those of `all` who are within `reach` of `centre`.
    #[inline(always)]
    pub fn narrow<S: Simd>(&mut self, simd: S, all: &Self, centre: [f32; 2], reach: Reach) {
        keep_near(simd, &all.personal, centre, reach.personal, &mut self.personal);
        keep_near(simd, &all.close, centre, reach.close, &mut self.close);
    }

    /// Moves each point that overlaps a body straight out of the one that it overlaps most.
    #[inline(always)]
    pub fn push_out<S: Simd>(&self, simd: S, points: Points<S>) -> Points<S> {
        let (mut from_body, mut room) = (points, f32x16::splat(simd, 0.0));
        for ((&x, &y), &contact) in self.close.column(0).iter().zip(self.close.column(1)).zip(self.close.column(2)) {
            let offset = points.minus(x, y);
            let own_room = offset.x.fma(offset.x, offset.y.fma(offset.y, -contact));
            from_body = offset.where_set(own_room.simd_lt(room), from_body);
            room = room.min(own_room);
        }
        let growth = (f32x16::splat(simd, 1.0) - room / from_body.length_squared().max(1e-8)).sqrt();
        let push = from_body.scaled(growth.fma(BEYOND_CONTACT, -1.0));
        Points { x: points.x + push.x, y: points.y + push.y }.where_set(room.simd_lt(0.0), points)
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
