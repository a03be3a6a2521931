//! What a body of one size cannot cross: the walls, and the gaps that are too narrow for it.

use crate::{Region, Segment, Walls};

/// A gap must be this much wider than a body to count as a way through.
const LEAST_PLAY: f64 = 0.001;

#[derive(Clone, Debug)]
pub struct Barriers {
    pub radius: f64,
    /// Segments across the narrowest place of every gap that the body does not fit through.
    /// They hold exactly, whatever the grid of a field and however the gap is turned.
    pub closures: Walls,
    pub walls: Walls,
}

impl Barriers {
    pub fn new(walkable: &Region, radius: f64) -> Self {
        let walls = walkable.outline().clone();
        let width = 2.0 * radius + LEAST_PLAY;
        let key = |segment: &Segment| (segment.from.to_array(), segment.to.to_array());
        let mut closures = Vec::new();
        for wall in walls.iter() {
            walls.visit(wall.bounds().grown(width), |other| {
                if key(wall) >= key(other) {
                    return;
                }
                let link = wall.shortest_link(other);
                let (length, middle) = (link.length(), link.at(0.5));
                // If a third wall is nearer to the middle, shorter links close the same gap.
                let needed = length > 1e-6
                    && length < width
                    && walkable.contains(middle)
                    && walls.closest_point(middle).is_some_and(|nearest| nearest.distance(middle) > 0.499 * length);
                if needed {
                    closures.push(link);
                }
            });
        }
        closures.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("coordinates are finite"));
        closures.dedup();
        Self { radius, closures: Walls::new(closures), walls }
    }

    /// Whether a wall or a closed gap lies across `path`.
    pub fn block(&self, path: Segment) -> bool {
        self.walls.block(path) || self.closures.block(path)
    }
}
