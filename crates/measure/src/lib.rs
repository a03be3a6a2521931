//! Internal to passus: figures from trajectories. It cannot tell real from simulated.
//!
//! In go rows or a table of them, and the floors that they lie on. Out come counts, flows, densities, speeds and maps.
//!
//! - `instruments` has the lines and areas that take rows as they come, so they can follow a run. `flow` derives flows
//!   and travel times from the crossings, and `steps` finds step lengths.
//! - `survey` makes one pass over the frames, by `settings`, for all that depends on where everybody is at once.
//! - `cells` (Voronoi) and `gaussian` give the densities on a `floor`. `zone` follows them in an area, `diagram` makes
//!   its fundamental diagram, and `maps` adds them up by place.
//! - `formation` measures queues and lanes, and `histogram` keeps distributions.

mod cells;
mod diagram;
mod floor;
mod flow;
mod formation;
mod gaussian;
mod histogram;
mod instruments;
mod maps;
mod settings;
mod steps;
mod survey;
mod zone;

pub use diagram::{Diagram, weidmann};
pub use floor::MeasuredFloor;
pub use flow::{Counts, Exchange, Flow, Journey, is_whole};
pub use formation::{Lanes, Queue};
pub use histogram::Histogram;
pub use instruments::{AreaFigures, AreaMeter, Crossing, Direction, FloorFrame, Instruments, LineCounter};
pub use maps::{Fruin, Jam, MapKind, Maps, Raster};
pub use settings::Settings;
pub use steps::{Step, find_steps};
pub use survey::{Distributions, Findings, Surroundings, Survey};
pub use zone::{Zone, ZoneFrame, ZoneMeans};
