//! Maps of what happened where, over all the frames of a clock.

mod fruin;
mod grid;
mod jams;
mod painter;
mod results;
mod sums;
mod waiting;

pub use fruin::Fruin;
pub use grid::Raster;
pub use jams::Jam;
pub(crate) use painter::{Painter, Strokes};
pub use results::{MapKind, Maps};
