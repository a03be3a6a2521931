//! Travel-time fields: how far a body of one size has to walk to a target, from anywhere.

mod crowding;
mod front;
mod lattice;
mod marching;
mod point;
mod rooms;
mod seeds;
mod through;
mod tiles;
mod travel_times;

#[cfg(test)]
mod tests;

pub(crate) use lattice::OPEN;
pub use lattice::{Lattice, TILE_CELLS, TILE_SHIFT, TILE_SIDE};
pub use rooms::Rooms;
pub use tiles::THIN_TILE;
pub use travel_times::Field;
