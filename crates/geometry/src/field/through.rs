//! Fields that lead through an opening, and not only up to it.

use std::sync::Arc;

use super::Lattice;
use super::marching::Marching;
use super::tiles::Tiles;
use super::travel_times::Field;
use crate::{Barriers, Segment};

/// How far beyond the opening the field goes on falling, in metres.
pub(super) const BEYOND: f32 = 1.0;

impl Field {
    /// Leads through `opening` from its right to its left. It is 1 plus the walking distance to it,
    /// up to `range`, but 1 minus that distance for the first metre on the left.
    pub fn through(lattice: Arc<Lattice>, barriers: &Barriers, opening: Segment, range: f64) -> Self {
        // Two rows of seeds on either side start the marching in second order.
        let seeded = 2.0 * lattice.cell_size;
        // The work follows the range, and not the size of the floor.
        let part = lattice.part(opening.bounds().grown(range + 2.0 * seeded));
        let marching = Marching::beside(&part, barriers, opening, seeded.min(range));
        let mut times = marching.finish_within(range as f32);
        for [column, row] in part.nodes() {
            let time = &mut times[part.node(column, row)];
            let is_beyond =
                *time <= BEYOND && opening.along().perp_dot(part.position(column, row) - opening.from) > 0.0;
            *time = if is_beyond { BEYOND - *time } else { BEYOND + *time };
        }
        part.repeat_tile_edges(&mut times);
        Self { lattice, tiles: Tiles::new(&part.tile_corners, times), is_marched: false }
    }
}
