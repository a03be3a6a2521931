//! Internal to passus: trajectories from overhead depth cameras (Seer 2015, chapter 2).
//!
//! In go a [`Rig`] and each sensor's depth [`Frames`]. Out come [`Walk`]s, and a report on each sensor's stream.
//!
//! - `rig` reads and calibrates the sensors, and `camera` converts between pixels and the world.
//! - `recording` and `depth` read frames. `plausibility` and `floor_plane` check them against the rig.
//! - `detection` finds the heads in a frame, with `background`, `clustering` and `heads`. `picture` shows them.
//! - `tracker` joins detections into walks, and `following` takes all sensors' frames through these steps.
//! - `rendering` makes depth frames of any trajectories, and `evaluation` compares tracked walks with the true ones.

mod background;
mod camera;
mod clustering;
mod depth;
mod detection;
mod evaluation;
mod fault;
mod floor_plane;
mod following;
mod heads;
mod picture;
mod plausibility;
mod quantile;
mod recording;
mod rendering;
mod rig;
mod tracker;

pub use camera::Camera;
pub use depth::{Depth, Flaw};
pub use evaluation::{Evaluation, Truth};
pub use fault::Fault;
pub use following::{Following, Stream, StreamReport};
pub use recording::{Folder, Frames};
pub use rendering::{Film, Stage, USUAL_HEIGHTS};
pub use rig::{Rig, RigFile, Sensor};
pub use tracker::{FRAMES_A_SECOND, Walk};
