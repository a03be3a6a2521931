//! Any-angle ways to a field's targets: Theta* (Daniel, Nash, Koenig and Felner 2010) in its lazy
//! form, grown outwards from the targets until every node knows the point to steer at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::field::OPEN;
use crate::{Barriers, Bounds, Field, Lattice, Point, Segment};

/// The share of its radius that a body needs beside a line of sight. Chords round a corner need the rest.
const ROOM: f64 = 0.95;
/// Somebody this near to a waypoint stands on it, in metres.
const ARRIVED: f64 = 0.05;
const NONE: u32 = u32::MAX;
const AROUND: [[isize; 2]; 8] = [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, -1], [-1, 1], [1, 1]];

#[derive(Clone, Copy)]
struct Waypoint {
    point: Point,
    /// Of the way from here to the target.
    length: f64,
    next: u32,
}

pub struct Waypoints {
    lattice: Arc<Lattice>,
    barriers: Barriers,
    waypoints: Vec<Waypoint>,
    /// Each node steers at one waypoint.
    aims: Vec<u32>,
}

impl Waypoints {
    /// The ways to the field's local minima.
    pub fn new(field: &Field, barriers: &Barriers) -> Self {
        let (lattice, times) = (&*field.lattice, field.node_times());
        let mut search = Search {
            lattice,
            barriers,
            waypoints: Vec::new(),
            aims: vec![NONE; times.len()],
            own: vec![NONE; times.len()],
            lengths: vec![f32::INFINITY; times.len()],
            is_settled: vec![false; times.len()],
            front: BinaryHeap::new(),
        };
        search.seed(&times);
        while let Some(Reverse((_, cell))) = search.front.pop() {
            search.settle(cell.map(|index| index as usize), &times);
        }
        let Search { waypoints, aims, .. } = search;
        Self { lattice: field.lattice.clone(), barriers: barriers.clone(), waypoints, aims }
    }

    /// The point to steer at, which is in sight. None at the end of the way, and where there is no way.
    pub fn next(&self, place: Point) -> Option<Point> {
        let nodes = self.lattice.nodes_in(Bounds::around(place, 1.5 * self.lattice.cell_size));
        let mut aims: Vec<_> = nodes.map(|[column, row]| self.aims[self.lattice.node(column, row)]).collect();
        aims.sort_unstable();
        aims.dedup();
        // One who has come round a corner already sees the waypoint after it.
        let onwards = |aim: u32| {
            let waypoint = |index: u32| self.waypoints.get(index as usize);
            let way = std::iter::successors(waypoint(aim), move |earlier| waypoint(earlier.next));
            way.filter(|waypoint| waypoint.next == NONE || waypoint.point.distance(place) > ARRIVED).take(3)
        };
        let mut choices: Vec<_> = aims.into_iter().flat_map(onwards).collect();
        let length = |waypoint: &Waypoint| waypoint.length + waypoint.point.distance(place);
        choices.sort_by(|a, b| length(a).total_cmp(&length(b)));
        let way = |waypoint: &Waypoint| Segment::new(place, waypoint.point);
        // A narrower body may stand where the widest has no room.
        let room = ROOM * self.barriers.walls.distance_up_to(place, self.barriers.radius);
        let best = choices.iter().find(|waypoint| has_room(&self.barriers, way(waypoint), room));
        let best = best.or_else(|| choices.iter().rev().find(|waypoint| !self.barriers.block(way(waypoint))))?;
        Some(best.point).filter(|point| point.distance(place) > ARRIVED)
    }
}

fn has_room(barriers: &Barriers, way: Segment, room: f64) -> bool {
    !barriers.walls.come_within(way, room) && !barriers.closures.come_within(way, 0.0)
}

struct Search<'a> {
    lattice: &'a Lattice,
    barriers: &'a Barriers,
    waypoints: Vec<Waypoint>,
    aims: Vec<u32>,
    /// Holds for each node the waypoint that it has become.
    own: Vec<u32>,
    lengths: Vec<f32>,
    is_settled: Vec<bool>,
    /// A length's bits, and a cell.
    front: BinaryHeap<Reverse<(u32, [u32; 2])>>,
}

impl Search<'_> {
    fn seed(&mut self, times: &[f32]) {
        let least = times.iter().copied().fold(0.0, f32::min);
        for cell in self.lattice.nodes() {
            let node = self.node(cell);
            if times[node].is_finite()
                && self.lattice.fall(times, cell) == [0.0; 2]
                && let Some(point) = self.stand(cell)
            {
                let length = (times[node] - least).abs();
                self.own[node] = self.add(Waypoint { point, length: length.into(), next: NONE });
                self.offer(cell, self.own[node], length);
            }
        }
    }

    fn node(&self, [column, row]: [usize; 2]) -> usize {
        self.lattice.node(column, row)
    }

    fn add(&mut self, waypoint: Waypoint) -> u32 {
        self.waypoints.push(waypoint);
        self.waypoints.len() as u32 - 1
    }

    fn offer(&mut self, cell: [usize; 2], aim: u32, length: f32) {
        let node = self.node(cell);
        if length < self.lengths[node] {
            (self.aims[node], self.lengths[node]) = (aim, length);
            self.front.push(Reverse((length.to_bits(), cell.map(|index| index as u32))));
        }
    }

    /// Where a node stands for: itself, or the nearest place with room for the body. So a door
    /// is found even if no node lies in the strip that it leaves to the body's centre.
    fn stand(&self, cell: [usize; 2]) -> Option<Point> {
        let (position, radius) = (self.lattice.position(cell[0], cell[1]), self.barriers.radius);
        if AROUND.iter().all(|&by| self.lattice.slowness[self.node(beside(cell, by))] == OPEN) {
            return Some(position);
        }
        let walls = &self.barriers.walls;
        let stand = walls.push_clear(position, radius).filter(|&to| !self.barriers.block(Segment::new(position, to)));
        // Pushes do not settle in the very tightest gaps, which are open all the same.
        stand
            .or_else(|| (walls.distance_up_to(position, radius) >= radius - self.lattice.cell_size).then_some(position))
    }

    /// The cells around one that no barrier parts from it.
    fn neighbours(&self, cell: [usize; 2], times: &[f32]) -> impl Iterator<Item = [usize; 2]> + use<> {
        let is_open = |by| times[self.node(beside(cell, by))].is_finite();
        let is_joined = |[x, y]: [isize; 2]| is_open([x, y]) && is_open([x, 0]) && is_open([0, y]);
        AROUND.map(|by| is_joined(by).then(|| beside(cell, by))).into_iter().flatten()
    }

    fn settle(&mut self, cell: [usize; 2], times: &[f32]) {
        let node = self.node(cell);
        if std::mem::replace(&mut self.is_settled[node], true) {
            return;
        }
        let Some(stand) = self.stand(cell) else { return self.aims[node] = NONE };
        if self.own[node] == NONE || self.own[node] != self.aims[node] {
            self.own[node] = NONE;
            if !self.sees(stand, self.waypoints[self.aims[node] as usize].point) {
                self.aims[node] = self.turn_beside(cell, stand, times);
            }
        }
        let aim = self.waypoints[self.aims[node] as usize];
        for next in self.neighbours(cell, times) {
            if !self.is_settled[self.node(next)] {
                // Sight is taken on trust until that node is settled.
                let length = aim.length + aim.point.distance(self.lattice.position(next[0], next[1]));
                self.offer(next, self.aims[node], length as f32);
            }
        }
    }

    fn sees(&self, from: Point, to: Point) -> bool {
        has_room(self.barriers, Segment::new(from, to), ROOM * self.barriers.radius)
    }

    /// The best of the settled neighbours and of their aims, for a node that cannot see the aim it was offered.
    fn turn_beside(&mut self, cell: [usize; 2], stand: Point, times: &[f32]) -> u32 {
        let mut choices = Vec::new();
        for other in self.neighbours(cell, times) {
            let node = self.node(other);
            if let Some(&aim) = self.waypoints.get(self.aims[node] as usize).filter(|_| self.is_settled[node]) {
                choices.push((aim, self.aims[node], node));
                let point = self.stand(other).expect("it has an aim");
                let own = Waypoint { point, length: aim.length + aim.point.distance(point), next: self.aims[node] };
                choices.push((own, self.own[node], node));
            }
        }
        let length = |waypoint: &Waypoint| waypoint.length + waypoint.point.distance(stand);
        choices.sort_by(|a, b| length(&a.0).total_cmp(&length(&b.0)));
        let nearest = || choices.iter().min_by(|a, b| a.0.point.distance(stand).total_cmp(&b.0.point.distance(stand)));
        let best = choices.iter().find(|(waypoint, ..)| self.sees(stand, waypoint.point)).or_else(nearest);
        let &(waypoint, index, node) = best.expect("a settled neighbour made the offer");
        if index != NONE {
            return index;
        }
        self.own[node] = self.add(waypoint);
        self.own[node]
    }
}

fn beside([column, row]: [usize; 2], [x, y]: [isize; 2]) -> [usize; 2] {
    [column.wrapping_add_signed(x), row.wrapping_add_signed(y)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Region;
    use crate::shapes::block;

    /// The length of the way from `place`, which must leave room for the body throughout.
    fn walk(walkable: &Region, target: &Region, mut place: Point) -> f64 {
        let barriers = Barriers::new(walkable, 0.2);
        let field = Field::solve(Arc::new(Lattice::new(walkable, &barriers, 0.1)), &barriers, &[target], 0.2);
        let (waypoints, mut length) = (Waypoints::new(&field, &barriers), 0.0);
        for _ in 0..30 {
            let Some(next) = waypoints.next(place) else { break };
            assert!(has_room(&barriers, Segment::new(place, next), 0.18), "{place} to {next}");
            length += std::mem::replace(&mut place, next).distance(next);
        }
        assert!(target.touches(place, 0.1), "{place}");
        length
    }

    fn spot(x: f64, y: f64) -> Region {
        block(x - 0.01, y - 0.01, x + 0.01, y + 0.01)
    }

    #[test]
    fn on_open_floor_the_way_is_straight() {
        let length = walk(&block(0.0, 0.0, 20.0, 20.0), &spot(2.0, 2.0), Point::new(14.0, 7.0));
        assert!((length - 13.0).abs() < 0.01, "{length}");
    }

    #[test]
    fn the_way_round_a_corner_is_two_tangents_and_an_arc() {
        let bend = block(0.0, 0.0, 10.0, 10.0).without(&block(0.0, 2.0, 8.0, 10.0));
        // Twice √(7² + 1² − 0.2²), and 0.2 · (π/2 − 2 atan(1/7) + 2 asin(0.2/√50)).
        let length = walk(&bend, &spot(9.0, 9.0), Point::new(1.0, 1.0));
        assert!((length - 14.405).abs() < 0.05, "{length}");
    }

    #[test]
    fn the_way_round_a_thin_wall_is_half_a_circle() {
        let walkable = block(0.0, 0.0, 10.0, 10.0).without(&block(4.995, 0.0, 5.005, 8.0));
        // 7 m up, 0.2π + 0.01 round the end, and 7 m down.
        let length = walk(&walkable, &block(5.005, 0.0, 10.0, 1.0), Point::new(4.795, 1.0));
        assert!((length - 14.638).abs() < 0.08, "{length}");
    }

    #[test]
    fn a_door_is_taken_if_the_body_fits_though_no_node_lies_in_its_middle() {
        let rooms = |width: f64| {
            let wall = block(4.9, 0.0, 5.1, 18.0).without(&block(4.0, 5.05 - width / 2.0, 6.0, 5.05 + width / 2.0));
            block(0.0, 0.0, 10.0, 20.0).without(&wall)
        };
        let way = |width| walk(&rooms(width), &spot(9.0, 2.0), Point::new(1.0, 2.0));
        // The jambs' corners are 3.9 m along and 2.84 m up: twice a tangent of 4.820 and an arc of 0.134, and 0.2.
        assert!((way(0.42) - 10.109).abs() < 0.05, "{}", way(0.42));
        // Round the wall's end, 16 m up: twice 16.467 and 0.269, and 0.2.
        assert!((way(0.39) - 33.672).abs() < 0.1, "{}", way(0.39));
    }
}
