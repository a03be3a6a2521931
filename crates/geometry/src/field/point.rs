//! Small fields that lead one person to a point.

use std::sync::Arc;

use super::Lattice;
use super::marching::Marching;
use super::tiles::Tiles;
use super::travel_times::Field;
use crate::{Barriers, Bounds, Point, Segment};

impl Field {
    /// The walking distance to `point` up to `range`, by ways that keep to `bounds` or near them.
    pub fn to_point(lattice: Arc<Lattice>, barriers: &Barriers, point: Point, bounds: Bounds, range: f64) -> Self {
        let part = lattice.part(bounds);
        let mut marching = Marching::new(&part);
        for node in part.nodes_in(Bounds::around(point, 2.0 * part.cell_size)) {
            let way = Segment::new(part.position(node[0], node[1]), point);
            if !barriers.block(way) {
                marching.seed(node, way.length() as f32);
            }
        }
        let times = marching.finish_within(range as f32);
        Self { lattice, tiles: Tiles::new(&part.tile_corners, times), is_marched: false }
    }
}
