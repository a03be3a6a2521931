//! The walls around one person, relative to them, for sixteen points at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use passus_geometry::{Barriers, Bounds, Point, Segment};

use crate::lanes::{Fma, Points};

/// For crossing, a wall counts as this share of a radius longer, so that no step grazes a corner.
const OVERHANG: f64 = 0.25;
/// How much further than needed to look, so that people in the open need not look at every step.
const LOOK_AHEAD: f64 = 3.0;

/// A wall made longer by the overhang, for telling what lies across a step.
#[inline]
pub fn with_overhang(wall: &Segment, radius: f64) -> Segment {
    let overhang = wall.along().normalize() * (OVERHANG * radius);
    Segment::new(wall.from - overhang, wall.to + overhang)
}

/// A segment as its start and its run, with the run over its squared length for projecting.
#[derive(Clone, Copy)]
struct Edge {
    from: [f32; 2],
    run: [f32; 2],
    inverse: [f32; 2],
}

/// The part of the plane that a segment hides from the origin: beyond its line, between its ends.
#[derive(Clone, Copy)]
struct Shadow {
    right: [f32; 2],
    left: [f32; 2],
    depth: f32,
}

#[derive(Default)]
pub struct NearWalls {
    edges: Vec<Edge>,
    /// The shadows of the walls, in which people are hidden.
    sight: Vec<Shadow>,
    /// The shadows of the walls and closed gaps within a stride, into which no step leads.
    crossing: Vec<Shadow>,
}

#[inline]
fn single(point: Point) -> [f32; 2] {
    [point.x as f32, point.y as f32]
}

impl Shadow {
    #[inline(always)]
    fn of(wall: Segment) -> Option<Self> {
        let depth = wall.from.perp_dot(wall.to);
        let (right, left) = if depth > 0.0 { (wall.from, wall.to) } else { (wall.to, wall.from) };
        (depth != 0.0).then(|| Self { right: single(right), left: single(left), depth: depth.abs() as f32 })
    }

    #[inline(always)]
    fn covers<S: Simd>(&self, points: Points<S>) -> mask32x16<S> {
        let past_right = points.y.fma(self.right[0], points.x * -self.right[1]);
        let before_left = points.x.fma(self.left[1], points.y * -self.left[0]);
        past_right.min(before_left).simd_ge(0.0) & (past_right + before_left).simd_ge(self.depth)
    }
}

/// How far from a person walls matter.
pub struct WallRange {
    pub stride: f64,
    pub radius: f64,
    /// Walls within this distance add to the cost of a footfall.
    pub cost: f64,
    /// Walls within this distance can hide other people.
    pub sight: f64,
}

impl NearWalls {
    /// Collects the walls around `place`. `open_floor` is a distance within which there are none,
    /// and is brought up to date.
    #[inline(always)]
    pub fn gather(&mut self, barriers: &Barriers, place: Point, range: &WallRange, open_floor: &mut f32) {
        self.edges.clear();
        self.sight.clear();
        self.crossing.clear();
        if f64::from(*open_floor) <= range.cost.max(range.sight) {
            self.search(barriers, place, range, open_floor);
        }
    }

    #[inline]
    fn search(&mut self, barriers: &Barriers, place: Point, range: &WallRange, open_floor: &mut f32) {
        let needed = range.cost.max(range.sight);
        let look = if f64::from(*open_floor) > needed - range.stride { needed + LOOK_AHEAD } else { needed };
        let step_range = range.stride + OVERHANG * range.radius;
        let mut nearest = look * look;
        barriers.walls.visit(Bounds::around(place, look), |wall| {
            let wall = wall.shifted(-place);
            let distance_squared = wall.distance_squared(Point::ZERO);
            nearest = nearest.min(distance_squared);
            if distance_squared < range.cost * range.cost {
                let run = wall.along();
                self.edges.push(Edge {
                    from: single(wall.from),
                    run: single(run),
                    inverse: single(run / run.length_squared()),
                });
            }
            if distance_squared < range.sight * range.sight {
                self.sight.extend(Shadow::of(wall));
            }
            if distance_squared < step_range * step_range {
                self.crossing.extend(Shadow::of(with_overhang(&wall, range.radius)));
            }
        });
        // Other closures lie between walls, but an entrance may be far from any.
        if barriers.has_entrances {
            barriers
                .closures
                .visit(Bounds::around(place, look), |gap| nearest = nearest.min(gap.distance_squared(place)));
        }
        *open_floor = nearest.sqrt() as f32;
        if f64::from(*open_floor) < range.stride + barriers.radius {
            barriers.closures.visit(Bounds::around(place, range.stride), |gap| {
                self.crossing.extend(Shadow::of(gap.shifted(-place)))
            });
        }
    }

    /// Takes these walls as all that hide people.
    #[inline(always)]
    pub fn set_sight(&mut self, walls: &[Segment]) {
        self.sight.clear();
        self.sight.extend(walls.iter().copied().filter_map(Shadow::of));
    }

    /// Whether footfalls are free of walls altogether.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty() && self.crossing.is_empty()
    }

    /// The offset from the nearest wall to each point, and its squared length.
    #[inline(always)]
    pub fn nearest<S: Simd>(&self, simd: S, points: Points<S>) -> (Points<S>, f32x16<S>) {
        let (mut offset, mut least) = (points, f32x16::splat(simd, 1e6));
        for Edge { from, run, inverse } in &self.edges {
            let along = points.minus(from[0], from[1]);
            let share = along.x.fma(inverse[0], along.y * inverse[1]).max(0.0).min(1.0);
            let across = Points { x: share.fma(-run[0], along.x), y: share.fma(-run[1], along.y) };
            let distance_squared = across.length_squared();
            offset = across.where_set(distance_squared.simd_lt(least), offset);
            least = least.min(distance_squared);
        }
        (offset, least)
    }

    /// The points that no straight step leads to.
    #[inline(always)]
    pub fn cut_off<S: Simd>(&self, simd: S, points: Points<S>) -> mask32x16<S> {
        covered(simd, &self.crossing, points)
    }

    /// The points that cannot be seen.
    #[inline(always)]
    pub fn hide<S: Simd>(&self, simd: S, points: Points<S>) -> mask32x16<S> {
        covered(simd, &self.sight, points)
    }
}

#[inline(always)]
fn covered<S: Simd>(simd: S, shadows: &[Shadow], points: Points<S>) -> mask32x16<S> {
    let mut covered = mask32x16::splat(simd, false);
    for shadow in shadows {
        covered |= shadow.covers(points);
    }
    covered
}
