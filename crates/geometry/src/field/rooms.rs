//! A floor cut into rooms by lines, with fields that stop at them (Crociani and Lämmel 2016, section 2.1).

use std::sync::Arc;

use super::Lattice;
use super::lattice::{BLOCKED, TILE_CELLS};
use super::marching::Marching;
use super::through::BEYOND;
use super::tiles::Tiles;
use super::travel_times::Field;
use crate::{Barriers, Bounds, Point, Region, Segment};

/// Within this many metres of a line, a field goes on outside its room and leads back. So whoever is pushed over a line has a way.
const APRON: f64 = 1.5;
const NO_ROOM: u32 = u32::MAX;

pub struct Rooms {
    open: Arc<Lattice>,
    /// The same with the lines as walls, and with only the aprons.
    cut: Lattice,
    aprons: Lattice,
    /// The number of the room that each node lies in.
    labels: Vec<u32>,
    /// The area of the largest room, in m².
    pub largest_area: f64,
}

impl Rooms {
    pub fn new(open: Arc<Lattice>, lines: &[Segment]) -> Self {
        let (mut cut, mut aprons) = (Lattice::clone(&open), Lattice::clone(&open));
        aprons.slowness.fill(BLOCKED);
        for line in lines {
            cut.obstruct(line, 0.0);
            for [column, row] in open.nodes_near(line, APRON) {
                let node = open.node(column, row);
                aprons.slowness[node] = open.slowness[node];
            }
        }
        let (mut labels, mut sizes, mut front) = (vec![NO_ROOM; cut.slowness.len()], Vec::new(), Vec::new());
        for first in cut.nodes() {
            let mut size = 0_u32;
            front.push(first);
            while let Some([column, row]) = front.pop() {
                let node = cut.node(column, row);
                if cut.slowness[node] != BLOCKED && labels[node] == NO_ROOM {
                    (labels[node], size) = (sizes.len() as u32, size + 1);
                    front.extend([[column - 1, row], [column + 1, row], [column, row - 1], [column, row + 1]]);
                }
            }
            sizes.extend((size > 0).then_some(size));
        }
        let largest_area = f64::from(sizes.into_iter().max().unwrap_or(0)) * cut.cell_size * cut.cell_size;
        Self { open, cut, aprons, labels, largest_area }
    }

    fn label(&self, [column, row]: [usize; 2]) -> Option<u32> {
        Some(self.labels[self.cut.node(column, row)]).filter(|&label| label != NO_ROOM)
    }

    /// The room of a body's centre, unless that is on a line.
    #[inline]
    pub fn holding(&self, place: Point) -> Option<u32> {
        let node = ((place - self.cut.origin) / self.cut.cell_size + 0.5).to_array().map(|index| index as usize);
        let is_on_grid = node[0] < self.cut.tile_columns * TILE_CELLS && node[1] < self.cut.tile_rows * TILE_CELLS;
        is_on_grid.then(|| self.label(node))?
    }

    /// The same, and on a line it is the nearer one.
    pub fn at(&self, place: Point) -> Option<u32> {
        if let Some(room) = self.holding(place) {
            return Some(room);
        }
        let near = self.cut.nodes_in(Bounds::around(place, 1.2 * self.cut.cell_size));
        let distance = |&[column, row]: &[usize; 2]| self.cut.position(column, row).distance_squared(place);
        near.filter(|&node| self.label(node).is_some())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .and_then(|node| self.label(node))
    }

    /// The rooms that hold a part of an area, or come near to its outline.
    pub fn meeting(&self, area: &Region) -> Vec<u32> {
        let runs = self.cut.runs_inside(area).into_iter();
        let inside = runs.flat_map(|(row, columns)| columns.map(move |column| [column, row]));
        let edges: Vec<_> = area.edges().collect();
        let beside = edges.iter().flat_map(|edge| {
            let is_near = |&[column, row]: &[usize; 2]| edge.distance_squared(self.cut.position(column, row)) < 0.02;
            self.cut.nodes_near(edge, 0.15).filter(is_near)
        });
        let mut rooms: Vec<_> = inside.chain(beside).filter_map(|node| self.label(node)).collect();
        rooms.sort_unstable();
        rooms.dedup();
        rooms
    }

    /// As [`Field::solve`], within the rooms of the targets.
    pub fn field_to(&self, barriers: &Barriers, targets: &[&Region], touching_radius: f64) -> Field {
        let times = Marching::towards(&self.cut, barriers, targets, touching_radius).finish();
        self.field(Marching::onward(&self.aprons, times).finish())
    }

    /// As [`Field::through`], within `room`, which lies to the right of `line`.
    pub fn field_across(&self, barriers: &Barriers, line: Segment, room: u32) -> Field {
        let is_in_room = |node: [usize; 2]| self.label(node) == Some(room);
        let near = Marching::beside(&self.open, barriers, line, 2.0 * self.open.cell_size).finish_within(BEYOND);
        let strip: Vec<_> = self.open.nodes_near(&line, BEYOND.into()).collect();
        let sided = strip.iter().map(|&[column, row]| {
            let is_left = line.along().perp_dot(self.open.position(column, row) - line.from) > 0.0;
            ([column, row], near[self.open.node(column, row)], is_left)
        });
        let mut marching = Marching::new(&self.cut);
        for (node, distance, is_left) in sided.clone() {
            if !is_left && is_in_room(node) && distance <= 2.5 * self.open.cell_size as f32 {
                marching.seed(node, BEYOND + distance);
            }
        }
        let mut times = Marching::onward(&self.aprons, marching.finish()).finish();
        for ([column, row], distance, is_left) in sided.filter(|(_, distance, _)| distance.is_finite()) {
            if is_left || self.label([column, row]).is_none() {
                times[self.open.node(column, row)] = BEYOND + if is_left { -distance } else { distance };
            }
        }
        self.open.repeat_tile_edges(&mut times);
        self.field(times)
    }

    fn field(&self, times: Vec<f32>) -> Field {
        Field { lattice: self.open.clone(), tiles: Tiles::new(&self.open.tile_corners, times), is_marched: false }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes::block;

    /// A ring of corridors 2 m wide round a block, cut at x = 4 and x = 8 in its lower side.
    fn ring() -> (Rooms, Barriers, [Segment; 2]) {
        let walkable = block(0.0, 0.0, 12.0, 12.0).without(&block(2.0, 2.0, 10.0, 10.0));
        let barriers = Barriers::new(&walkable, 0.2);
        let lines = [4.0, 8.0].map(|x| Segment::new(Point::new(x, 2.0), Point::new(x, 0.0)));
        (Rooms::new(Arc::new(Lattice::new(&walkable, &barriers, 0.1)), &lines), barriers, lines)
    }

    #[test]
    fn a_field_goes_the_long_way_rather_than_over_a_line() {
        let (rooms, barriers, _) = ring();
        let field = rooms.field_to(&barriers, &[&block(10.0, 0.0, 12.0, 2.0)], 0.2);
        // Up one side, along the top and down the other, 0.2 m from the block.
        assert!((field.at(Point::new(1.8, 2.0)) - (24.0 + std::f64::consts::PI * 0.2)).abs() < 0.5);
        assert!((field.at(Point::new(7.0, 1.0)) - 3.0).abs() < 0.05, "the apron leads back");
        assert_eq!(field.at(Point::new(6.0, 1.0)), f64::INFINITY);
        assert_eq!(rooms.at(Point::new(3.0, 1.0)), rooms.at(Point::new(9.0, 1.0)));
        assert_eq!(rooms.meeting(&block(3.0, 0.0, 5.0, 2.0)).len(), 2);
    }

    #[test]
    fn a_field_across_a_line_falls_evenly_through_it() {
        let (rooms, barriers, lines) = ring();
        let field = rooms.field_across(&barriers, lines[1], rooms.at(Point::new(6.0, 1.0)).unwrap());
        for x in [3.0, 4.0, 6.0, 7.95, 8.0, 8.1, 8.8] {
            assert!((field.at(Point::new(x, 1.0)) - (9.0 - x)).abs() < 0.05, "{x}");
        }
        assert_eq!(field.at(Point::new(1.0, 6.0)), f64::INFINITY);
        assert!(field.downhill(Point::new(7.85, 0.12)).y > 0.2, "it leads off the wall");
    }
}
