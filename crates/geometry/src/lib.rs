//! Internal to passus: shapes, walls, travel-time fields and the neighbour grid.
//!
//! All lengths are metres, relative to a floor's origin.

mod barriers;
pub mod convex;
mod field;
mod mesh;
mod neighbours;
mod openings;
mod region;
mod seams;
mod segment;
pub mod shapes;
mod sieve;
mod voronoi;
mod walls;
mod waypoints;

pub use barriers::Barriers;
pub use field::{Field, Lattice, Rooms, THIN_TILE, TILE_CELLS, TILE_SHIFT, TILE_SIDE};
pub use glam::DVec2 as Point;
pub use mesh::Mesh;
pub use neighbours::{CellRows, PointHash};
pub use openings::openings;
pub use region::{Bounds, Corners, Region, Sampler};
pub use segment::Segment;
pub use voronoi::Voronoi;
pub use walls::Walls;
pub use waypoints::Waypoints;
