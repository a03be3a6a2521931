//! The people and the walls around one person, relative to them.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use passus_engine::{Goal, Membership};
use passus_geometry::{Bounds, Point, Segment};
use passus_modelling::lanes::{LANES, Points, Table, first_lanes};
use passus_modelling::{NearWalls, units};

use super::snapshot::Snapshot;

/// How much further than needed to look for walls, so that people in the open need not look at every step.
const LOOK_AHEAD: f64 = 1.0;
/// Two who stand on the same point are taken to be this far apart, so that a force has a direction.
const APART: f32 = 1e-4;

/// Memory that is used again for every person.
#[derive(Default)]
pub struct Nearby {
    /// The people in sight. The columns are the offset's x and y, the velocity's x and y, the radius, and 1 for those
    /// who move.
    pub others: Table<6>,
    /// For each of them, the share of a stranger's repulsion. Empty if all are strangers.
    repulsions: Table<1>,
    /// The walls within reach, each with the floor on its left.
    pub walls: Vec<Segment>,
    /// Entrances, and gaps that are too narrow.
    pub(super) closures: Vec<Segment>,
    /// The point of each wall, or corner, that is nearest and in sight.
    pub nearest: Vec<Point>,
    shadows: NearWalls,
}

impl Nearby {
    #[inline(always)]
    pub(super) fn gather_walls(&mut self, goal: &Goal, place: Point, reach: f64, open_floor: &mut f64) {
        self.walls.clear();
        self.closures.clear();
        self.shadows.set_sight(&[]);
        if *open_floor <= reach {
            self.search(goal, place, reach, open_floor);
        }
    }

    fn search(&mut self, goal: &Goal, place: Point, reach: f64, open_floor: &mut f64) {
        let (bounds, mut nearest) = (Bounds::around(place, reach + LOOK_AHEAD), (reach + LOOK_AHEAD).powi(2));
        for (all, near) in [(&goal.barriers.walls, &mut self.walls), (&goal.barriers.closures, &mut self.closures)] {
            all.visit(bounds, |segment| {
                let distance_squared = segment.distance_squared(place);
                nearest = nearest.min(distance_squared);
                near.extend((distance_squared < reach * reach).then(|| segment.shifted(-place)));
            });
        }
        *open_floor = nearest.sqrt();
        self.shadows.set_sight(&self.walls);
    }

    /// For the rows of [`Self::others`] from `first` on, the share of a stranger's repulsion that each has.
    #[inline(always)]
    pub fn repulsions<S: Simd>(&self, simd: S, first: usize) -> f32x16<S> {
        if self.repulsions.is_empty() { f32x16::splat(simd, 1.0) } else { self.repulsions.rows(simd, first).0[0] }
    }

    /// Finds [`Self::nearest`]. A corner counts once, however many walls meet there.
    pub fn find_nearest(&mut self) {
        self.nearest.clear();
        for wall in &self.walls {
            let (is_before, is_beyond) = (wall.from.dot(wall.along()) >= 0.0, wall.to.dot(wall.along()) < 0.0);
            let is_corner =
                || self.walls.iter().any(|other| other.to == wall.from && other.to.dot(other.along()) < 0.0);
            let counts = if is_before {
                is_corner() || wall.from.dot(wall.along()) == 0.0
            } else {
                !is_beyond && wall.to.dot(wall.along()) > 0.0
            };
            let point = wall.closest_point(Point::ZERO);
            let sight = Segment::new(Point::ZERO, point * 0.999);
            if counts && !self.walls.iter().any(|other| sight.meets(other).is_some()) {
                self.nearest.push(point);
            }
        }
    }
}

pub struct View<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) rank: usize,
    /// Their position in the first lap.
    pub place: Point,
    pub goal: &'a Goal,
    /// A unit vector along the shortest way, or zero for somebody who has arrived or waits.
    pub way: Point,
    pub nearby: &'a mut Nearby,
}

impl View<'_> {
    /// Collects everybody else within `distance` whom no near wall hides.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, distance: f32) {
        let (Snapshot { grid, motion, membership, .. }, Nearby { others, repulsions, shadows, .. }) =
            (self.snapshot, &mut *self.nearby);
        let own = membership.get(self.rank).filter(|own| own.has_any());
        let lane_numbers = i32x16::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        others.clear();
        repulsions.clear();
        for viewpoint in grid.viewpoints(self.place, distance.into()) {
            let from = units(viewpoint);
            for run in grid.runs(viewpoint, distance.into()) {
                let mut first = run.start;
                while first < run.end {
                    let (lanes, mut offsets) = (first..first + LANES, grid.offsets(simd, from, first));
                    let after_own = lane_numbers - (self.rank as i32 - first as i32);
                    let is_other = first_lanes(simd, run.end - first) & after_own.simd_ne(0);
                    if (is_other & offsets.are_zero()).any_true() {
                        let aside: f32x16<S> = after_own.to_float();
                        offsets = Points { x: aside * APART, y: aside * aside * aside.max(-1.0).min(1.0) * APART }
                            .where_set(offsets.are_zero(), offsets);
                    }
                    let is_seen = offsets.length_squared().simd_lt(distance * distance) & !shadows.hide(simd, offsets);
                    let [vx, vy, moves] = [
                        f32x16::from_slice(simd, &motion[0][lanes.clone()]),
                        f32x16::from_slice(simd, &motion[1][lanes.clone()]),
                        f32x16::from_slice(simd, &motion[2][lanes.clone()]),
                    ];
                    let radii = f32x16::from_slice(simd, &grid.radius[lanes]);
                    others.append([offsets.x, offsets.y, vx, vy, radii, moves], is_other & is_seen);
                    if let Some(own) = own {
                        let shares = repulsions_from(own, &membership[first..first + LANES]);
                        repulsions.append([f32x16::from_slice(simd, &shares)], is_other & is_seen);
                    }
                    first += LANES;
                }
            }
        }
    }
}

#[inline(never)]
fn repulsions_from(own: &Membership, others: &[Membership]) -> [f32; LANES] {
    std::array::from_fn(|lane| own.repulsion_from(&others[lane]))
}

/// Sums the points in a fixed order of lanes, so that the sum is the same on any vector width.
#[inline(always)]
pub fn total<S: Simd>(points: Points<S>) -> Point {
    let (mut x, mut y) = (points.x.to_array(), points.y.to_array());
    for half in [8, 4, 2, 1] {
        for lane in 0..half {
            (x[lane], y[lane]) = (x[lane] + x[lane + half], y[lane] + y[lane + half]);
        }
    }
    Point::new(x[0].into(), y[0].into())
}
