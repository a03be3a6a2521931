//! Places to sit or stand, who holds them, and how those who are in each other's way sort themselves out.

use std::collections::BTreeMap;

use passus_geometry::{Point, PointHash};
use passus_trajectory::Role;

use crate::facilities::handle::Handle;
use crate::state::{Errand, Phase};

/// After these seconds without headway somebody trades places with whoever is in their way, or else takes a nearer one.
const TRADING: f64 = 1.0;
const GIVING_UP: f64 = 4.0;
/// Somebody makes room for these seconds for a passer-by who has been blocked for those.
const YIELDING: [f64; 2] = [3.0, 2.0];
/// The widest gap between two who are in each other's way.
const IN_THE_WAY: f64 = 0.3;
/// What each metre from a companion's place costs.
const COMPANY: f64 = 3.0;

pub(super) struct Places {
    floor: usize,
    /// The spots are relative to the floor's origin, and each has the role of whoever is there.
    pub spots: Vec<(Point, Role)>,
    holders: Vec<Option<u32>>,
    /// The place that each slot holds.
    held: BTreeMap<u32, usize>,
    /// Each place has the sum of (1 − distance / spacing)² over those that are taken, in millionths.
    crowding: Vec<i32>,
    spacing: f64,
    grid: PointHash<usize>,
}

impl Places {
    pub fn new(floor: usize, spots: Vec<(Point, Role)>, spacing: f64) -> Self {
        let mut grid = PointHash::new(spacing);
        spots.iter().enumerate().for_each(|(index, (spot, _))| grid.insert(*spot, index));
        let (holders, crowding) = (vec![None; spots.len()], vec![0; spots.len()]);
        Self { floor, spots, holders, held: BTreeMap::new(), crowding, spacing, grid }
    }

    pub fn is_free(&self, index: usize) -> bool {
        self.holders[index].is_none()
    }

    pub fn count_free(&self) -> usize {
        self.spots.len() - self.held.len()
    }

    pub fn crowding(&self, index: usize) -> f64 {
        f64::from(self.crowding[index]) / 1e6
    }

    fn set_holder(&mut self, index: usize, holder: Option<u32>) {
        let earlier = std::mem::replace(&mut self.holders[index], holder);
        let (spot, change) = (self.spots[index].0, i32::from(holder.is_some()) - i32::from(earlier.is_some()));
        for &other in self.grid.around(spot) {
            let nearness = (1.0 - self.spots[other].0.distance(spot) / self.spacing).max(0.0);
            self.crowding[other] += change * (1e6 * nearness * nearness) as i32;
        }
    }

    pub fn hold(&mut self, slot: u32, index: usize) {
        self.held.insert(slot, index).inspect(|&earlier| self.set_holder(earlier, None));
        self.set_holder(index, Some(slot));
    }

    /// Frees the places of those whom `stays` no longer holds for.
    pub fn release_unless(&mut self, stays: impl Fn(u32) -> bool) {
        let gone: Vec<_> = self.held.extract_if(.., |&slot, _| !stays(slot)).collect();
        gone.into_iter().for_each(|(_, index)| self.set_holder(index, None));
    }

    /// The cheapest free one of some places with their costs, which may be beside a companion's.
    pub fn best(
        &self,
        mut companions: impl Iterator<Item = u32>,
        costs: impl Iterator<Item = (usize, f64)>,
    ) -> Option<usize> {
        let beside = companions.find_map(|slot| self.held.get(&slot)).map(|&index| self.spots[index].0);
        let apart = |index: usize| beside.map_or(0.0, |spot| COMPANY * spot.distance(self.spots[index].0));
        let free = costs.filter(|&(index, cost)| self.is_free(index) && cost.is_finite());
        free.map(|(index, cost)| (index, cost + apart(index)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    }

    /// Gives somebody a place, and sends them there. If no way leads there they stay where they are.
    pub fn send(&mut self, handle: &mut Handle, slot: u32, index: usize) {
        let errand = Errand::to_stay_at(self.spots[index].0, self.spots[index].1);
        self.hold(slot, index);
        if !handle.send(slot, errand) {
            handle.begin_errand(slot, Errand { phase: Phase::Still, ..errand }, None);
        }
    }

    /// All of this is ours. Somebody who gets no further `may_stop` where they are.
    pub fn sort_out(&mut self, handle: &mut Handle, may_stop: impl Fn(Point) -> bool) {
        for slot in self.held.keys().copied().collect::<Vec<_>>() {
            let (Some(errand), (person, point, _)) = (handle.occupant(slot).errand(), handle.whereabouts(slot)) else {
                continue;
            };
            let (own, idle) = (self.held[&slot], handle.now - errand.since);
            let mut around = handle.touching(self.floor, point, person.radius, IN_THE_WAY);
            if errand.phase == Phase::Still {
                if around
                    .any(|other| !self.held.contains_key(&other) && handle.occupant(other).blocked_for() >= YIELDING[1])
                {
                    drop(around);
                    handle.halt(slot, Phase::Idling(handle.now + YIELDING[0]));
                }
                continue;
            } else if errand.phase != Phase::Going || idle < TRADING {
                continue;
            }
            let left_from = |other: u32| handle.occupant(slot).errand_left(handle.whereabouts(other).0.position);
            let is_settled = |other: &u32| {
                self.held.contains_key(other)
                    && handle.occupant(*other).errand().is_some_and(|theirs| theirs.phase != Phase::Going)
            };
            let ahead = around.filter(is_settled).filter(|&other| left_from(other) < left_from(slot) - 0.05);
            if let Some(other) = ahead.min_by(|&a, &b| left_from(a).total_cmp(&left_from(b))) {
                let theirs = self.held[&other];
                self.release_unless(|held| held != slot && held != other);
                self.send(handle, other, own);
                self.send(handle, slot, theirs);
            } else if idle >= GIVING_UP {
                let distance = |index: usize| self.spots[index].0.distance(person.position);
                let open = (0..self.spots.len()).filter(|&index| index == own || self.is_free(index));
                match open.min_by(|&a, &b| distance(a).total_cmp(&distance(b))) {
                    Some(nearest) if nearest != own => self.send(handle, slot, nearest),
                    _ if may_stop(point) => handle.halt(slot, Phase::Still),
                    _ => {}
                }
            }
        }
    }
}
