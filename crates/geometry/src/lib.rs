//! Internal to passus: the plane geometry that the other crates share.
//!
//! In go polygons and segments, in metres and relative to a floor's origin. Out come regions, answers about distance
//! and sight, and travel-time fields. The crate knows nothing of people or files.
//!
//! - `bounds`, `segment`, `convex` and `shapes` are the primitives.
//! - `region` is an area with holes. `seams` closes its hairline gaps, and `sieve` speeds up its test for points.
//! - `walls` answers distance and sight, and `barriers` adds the gaps that are too narrow for a body.
//! - `field` solves travel times by fast marching, and `waypoints` finds any-angle ways to a field's targets.
//! - `openings` finds doorways and constrictions.
//! - `neighbours` holds the neighbour grids, and `voronoi` and `mesh` make Voronoi cells that walls cut.

mod barriers;
mod bounds;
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
pub use bounds::Bounds;
pub use field::{Field, Lattice, Rooms, THIN_TILE, TILE_CELLS, TILE_SHIFT, TILE_SIDE};
pub use glam::DVec2 as Point;
pub use mesh::Mesh;
pub use neighbours::{CellRows, PointHash};
pub use openings::openings;
pub use region::{Corners, Region, Sampler};
pub use segment::Segment;
pub use voronoi::Voronoi;
pub use walls::Walls;
pub use waypoints::Waypoints;
