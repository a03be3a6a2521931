//! The people of one strip of a floor during one interval, with the changes that their turns have made.

use passus_engine::wrap;
use passus_geometry::Point;
use passus_modelling::{NeighbourGrid, UNITS_PER_METRE, units};

use super::walker::Walker;

const FAR_AWAY: i32 = -1_000_000_000;
/// Marks a place in `changed`, as against an index among the floor's people.
const CHANGED: u32 = 1 << 31;

/// People keep the rank that their cell gave them when the interval began. The order of ranks does
/// not depend on how the floor was cut into strips, and so neither does any sum over neighbours.
#[derive(Default)]
pub struct Neighbourhood {
    /// Its `indices` say where each person's present state is kept: among the floor's people, or in `changed`.
    pub grid: NeighbourGrid,
    changed: Vec<Changed>,
}

struct Changed {
    walker: Walker,
    index: u32,
    rank: u32,
}

impl Neighbourhood {
    pub fn begin(&mut self, period: Option<f64>, drift: f64) {
        self.grid.begin(period, drift);
        self.changed.clear();
    }

    /// The rank of the floor's `index`th person, if they are here.
    #[inline(always)]
    pub fn rank(&self, index: u32, before: &[Walker]) -> Option<usize> {
        self.rank_at(index, wrap(before[index as usize].position, self.grid.period))
    }

    /// The rank of somebody whose place in `before` is known. They have left their cell only if they moved before the
    /// latest `settle`.
    #[inline(always)]
    pub fn rank_at(&self, index: u32, place: Point) -> Option<usize> {
        let is_them = |&rank: &usize| self.index(rank) == index;
        self.grid.in_cell(place).find(is_them).or_else(|| self.grid.runs(place, 0.0).flatten().find(is_them))
    }

    #[inline(always)]
    pub fn index(&self, rank: usize) -> u32 {
        let kept_at = self.grid.indices[rank];
        self.changed.get((kept_at ^ CHANGED) as usize).map_or(kept_at, |changed| changed.index)
    }

    /// Somebody as they are now, given everybody as they were before the changes that are noted here.
    #[inline(always)]
    pub fn walker<'a>(&'a self, rank: usize, before: &'a [Walker]) -> &'a Walker {
        let kept_at = self.grid.indices[rank];
        self.changed.get((kept_at ^ CHANGED) as usize).map_or_else(|| &before[kept_at as usize], |own| &own.walker)
    }

    /// Notes somebody's new state, and gives that version's number. One who has gone may still take up room.
    #[inline(always)]
    pub fn update(&mut self, rank: usize, walker: &Walker, before: &[Walker], is_there: bool) -> u32 {
        let (index, version) = (self.index(rank), self.changed.len() as u32);
        // Somebody who crosses the seam stays on their own side of it until the next interval.
        let start = self.grid.period.map(|_| before[index as usize].position);
        let laps = start.map_or(Point::ZERO, |start| start - wrap(start, self.grid.period));
        [self.grid.x[rank], self.grid.y[rank]] = if is_there { units(walker.position - laps) } else { [FAR_AWAY; 2] };
        self.grid.indices[rank] = version | CHANGED;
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
            self.grid.indices[rank as usize] = index;
        }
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
        self.grid.viewpoints(wrap(position, self.grid.period), distance).flat_map(move |viewpoint| {
            let [x, y] = units(viewpoint);
            let roughly_near = move |&other: &usize| {
                other != rank
                    && Point::new(f64::from(self.grid.x[other] - x), f64::from(self.grid.y[other] - y)).length_squared()
                        < rough_limit
            };
            self.grid.runs(viewpoint, distance).flatten().filter(roughly_near).filter_map(move |other| {
                let walker = self.walker(other, before);
                let offset = self.grid.offset(position, walker.position);
                (offset.length() < distance).then_some((other, offset, walker))
            })
        })
    }
}
