//! The people of one strip of a floor during one interval, laid out for scanning.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use passus_engine::{recycle, reserve_briefly, wrap};
use passus_geometry::{CellRows, Point};
use prefetch_index::prefetch_index;

use super::lanes::{LANES, Points};
use super::walker::Walker;

/// Positions are kept as whole multiples of 2⁻¹⁶ m, whose differences are exact on any size of floor.
pub const UNITS_PER_METRE: f64 = 65536.0;
const COLUMN_SHIFT: u32 = 15;
const ROW_SHIFT: u32 = 16;
const FAR_AWAY: i32 = -1_000_000_000;
/// Marks a place in `changed`, as against an index among the floor's people.
const CHANGED: u32 = 1 << 31;

#[inline(always)]
pub fn units(point: Point) -> [i32; 2] {
    [(point.x * UNITS_PER_METRE) as i32, (point.y * UNITS_PER_METRE) as i32]
}

/// People keep the rank that their cell gave them when the interval began. The order of ranks does
/// not depend on how the floor was cut into strips, and so neither does any sum over neighbours.
#[derive(Default)]
pub struct Neighbourhood {
    period: Option<f64>,
    /// How far anybody may have come from their cell.
    drift: f64,
    grid: CellRows,
    /// By rank, with a vector's length to spare.
    pub x: Vec<i32>,
    pub y: Vec<i32>,
    pub radius: Vec<f32>,
    /// By rank, where each person's present state is kept.
    kept_at: Vec<u32>,
    changed: Vec<Changed>,
    members: Vec<Member>,
}

struct Member {
    index: u32,
    place: [i32; 2],
    radius: f32,
}

struct Changed {
    walker: Walker,
    index: u32,
    rank: u32,
}

#[inline(always)]
fn cell_of([x, y]: [i32; 2]) -> [i32; 2] {
    [x >> COLUMN_SHIFT, y >> ROW_SHIFT]
}

impl Neighbourhood {
    pub fn begin(&mut self, period: Option<f64>, drift: f64) {
        (self.period, self.drift) = (period, drift);
        self.members.clear();
        self.changed.clear();
    }

    pub fn reserve(&mut self, people: usize) {
        reserve_briefly(&mut self.members, people);
    }

    /// Adds the floor's `index`th person, who stands at `place` in the first lap.
    #[inline(always)]
    pub fn add(&mut self, index: u32, place: Point, radius: f32) {
        self.members.push(Member { index, place: units(place), radius });
    }

    pub fn sort(&mut self) {
        let count = self.members.len();
        self.x.resize(count + LANES, 0);
        self.y.resize(count + LANES, 0);
        self.radius.resize(count + LANES, 0.0);
        self.kept_at.resize(count, 0);
        // Scattering one column and gathering the others misses the cache less often.
        let cells = self.members.iter().map(|member| cell_of(member.place));
        self.grid.sort(cells, |member, rank| self.kept_at[rank] = member as u32);
        for (((kept_at, x), y), radius) in
            self.kept_at.iter_mut().zip(&mut self.x).zip(&mut self.y).zip(&mut self.radius)
        {
            let member = &self.members[*kept_at as usize];
            (*kept_at, [*x, *y], *radius) = (member.index, member.place, member.radius);
        }
        recycle(&mut self.members);
    }

    /// The rank of the floor's `index`th person, if they are here.
    #[inline(always)]
    pub fn rank(&self, index: u32, before: &[Walker]) -> Option<usize> {
        self.rank_at(index, wrap(before[index as usize].position, self.period))
    }

    /// The same, given their place in `before`. They have left their cell only if they moved before the latest `settle`.
    #[inline(always)]
    pub fn rank_at(&self, index: u32, place: Point) -> Option<usize> {
        let ([column, row], is_them) = (cell_of(units(place)), |&rank: &usize| self.index(rank) == index);
        self.grid.span(row, column, column).find(is_them).or_else(|| self.runs(place, 0.0).flatten().find(is_them))
    }

    #[inline(always)]
    pub fn index(&self, rank: usize) -> u32 {
        let kept_at = self.kept_at[rank];
        self.changed.get((kept_at ^ CHANGED) as usize).map_or(kept_at, |changed| changed.index)
    }

    /// Somebody as they are now, given everybody as they were before the changes that are noted here.
    #[inline(always)]
    pub fn walker<'a>(&'a self, rank: usize, before: &'a [Walker]) -> &'a Walker {
        let kept_at = self.kept_at[rank];
        self.changed.get((kept_at ^ CHANGED) as usize).map_or_else(|| &before[kept_at as usize], |own| &own.walker)
    }

    /// Notes somebody's new state, and gives that version's number. One who has gone may still take up room.
    #[inline(always)]
    pub fn update(&mut self, rank: usize, walker: &Walker, before: &[Walker], is_there: bool) -> u32 {
        let (index, version) = (self.index(rank), self.changed.len() as u32);
        // Somebody who crosses the seam stays on their own side of it until the next interval.
        let start = self.period.map(|_| before[index as usize].position);
        let laps = start.map_or(Point::ZERO, |start| start - wrap(start, self.period));
        [self.x[rank], self.y[rank]] = if is_there { units(walker.position - laps) } else { [FAR_AWAY; 2] };
        self.kept_at[rank] = version | CHANGED;
        self.changed.push(Changed { walker: *walker, index, rank: rank as u32 });
        version
    }

    /// A state that `update` was given.
    pub fn version(&self, number: u32) -> &Walker {
        &self.changed[number as usize].walker
    }

    /// Forgets the changes, which the floor's people now hold. It cannot be done on a periodic floor.
    pub fn settle(&mut self) {
        for Changed { index, rank, .. } in self.changed.drain(..) {
            self.kept_at[rank as usize] = index;
        }
    }

    /// The places from which to look around `place`: itself, and its images beyond a near seam.
    #[inline(always)]
    pub fn viewpoints(&self, place: Point, distance: f64) -> impl Iterator<Item = Point> + use<> {
        let reach = distance + self.drift;
        let images = self.period.map(|period| {
            let images = [place.x - period, place.x + period].into_iter();
            images.filter(move |x| (-reach..period + reach).contains(x)).map(move |x| Point::new(x, place.y))
        });
        std::iter::once(place).chain(images.into_iter().flatten())
    }

    /// Runs of ranks that hold everybody who is now within `distance` of `viewpoint`.
    #[inline(always)]
    pub fn runs(&self, viewpoint: Point, distance: f64) -> impl Iterator<Item = Range<usize>> {
        let ([left, bottom], [right, top]) =
            (units(viewpoint - (distance + self.drift)), units(viewpoint + (distance + self.drift)));
        (bottom >> ROW_SHIFT..(top >> ROW_SHIFT) + 1)
            .map(move |row| self.grid.span(row, left >> COLUMN_SHIFT, right >> COLUMN_SHIFT))
    }

    /// In metres, from a place in `units` to a vector's length of people from the rank `first` on.
    #[inline(always)]
    pub fn offsets<S: Simd>(&self, simd: S, [x, y]: [i32; 2], first: usize) -> Points<S> {
        let lanes = first..first + LANES;
        let x: f32x16<S> = (i32x16::from_slice(simd, &self.x[lanes.clone()]) - x).to_float();
        let y: f32x16<S> = (i32x16::from_slice(simd, &self.y[lanes]) - y).to_float();
        Points { x, y }.scaled(f32x16::splat(simd, (1.0 / UNITS_PER_METRE) as f32))
    }

    /// Asks for the memory that a look around `place` will read.
    #[inline(always)]
    pub fn prefetch(&self, place: Point, distance: f64) {
        for run in self.runs(place, distance) {
            prefetch_index(&self.x, run.start);
            prefetch_index(&self.y, run.start);
            prefetch_index(&self.radius, run.start);
            prefetch_index(&self.kept_at, run.start);
        }
    }

    /// From one position to the nearest image of another.
    #[inline(always)]
    pub fn offset(&self, from: Point, to: Point) -> Point {
        let offset = to - from;
        self.period.map_or(offset, |period| Point::new(offset.x - (offset.x / period).round() * period, offset.y))
    }

    /// Everybody else within `distance` of the person at `rank`, with their rank and exact offset.
    pub fn around<'a>(
        &'a self,
        rank: usize,
        distance: f64,
        before: &'a [Walker],
    ) -> impl Iterator<Item = (usize, Point, &'a Walker)> {
        let position = self.walker(rank, before).position;
        let rough_limit = ((distance + 0.001) * UNITS_PER_METRE).powi(2);
        self.viewpoints(wrap(position, self.period), distance).flat_map(move |viewpoint| {
            let [x, y] = units(viewpoint);
            let roughly_near = move |&other: &usize| {
                other != rank
                    && Point::new(f64::from(self.x[other] - x), f64::from(self.y[other] - y)).length_squared()
                        < rough_limit
            };
            self.runs(viewpoint, distance).flatten().filter(roughly_near).filter_map(move |other| {
                let walker = self.walker(other, before);
                let offset = self.offset(position, walker.position);
                (offset.length() < distance).then_some((other, offset, walker))
            })
        })
    }
}
