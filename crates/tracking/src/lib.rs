//! Internal to passus: trajectories from overhead depth cameras (Seer 2015, chapter 2).

mod background;
mod camera;
mod clustering;
mod depth;
mod detection;
mod evaluation;
mod floor_plane;
mod following;
mod heads;
mod picture;
mod plausibility;
mod recording;
mod rendering;
mod rig;
mod tracker;

pub use camera::Camera;
pub use depth::{Depth, Flaw};
pub use evaluation::{Evaluation, Truth};
pub use following::{Following, Stream, StreamReport};
pub use recording::{Folder, Frames};
pub use rendering::{Film, Stage, USUAL_HEIGHTS};
pub use rig::{Rig, RigFile, Sensor};
pub use tracker::{FRAMES_A_SECOND, Walk};

/// A cause and its remedy.
pub type Fault = (String, String);

/// The value below which this share of some lies, by the nearest rank. They must not be empty.
fn quantile<T: Copy + PartialOrd>(values: &mut [T], share: f64) -> T {
    let rank = ((share * values.len() as f64).ceil() as usize).clamp(1, values.len()) - 1;
    *values.select_nth_unstable_by(rank, |a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal)).1
}
