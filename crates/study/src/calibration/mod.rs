//! Fitting a model to real crowds (Seer 2015, chapters 5 and 6).

mod corridor;
mod evolution;
mod excerpt;
mod instruments;
mod matrix;
mod recording;
mod regression;
mod replay;
mod search;
mod sending;
mod stage;

pub use corridor::{Corridor, repeats_for};
pub use excerpt::{Excerpt, Measure, Replayed};
pub use instruments::{Instruments, WalkingTimes};
pub use recording::Recording;
pub use regression::{Regressed, Regression};
pub use replay::Manner;
pub use search::{Fit, Knob, Search};

/// A cause and its remedy.
pub type Fault = (String, String);
