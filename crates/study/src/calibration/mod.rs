//! Fitting a model to real crowds (Seer 2015, chapters 5 and 6).

mod corridor;
mod evolution;
mod excerpt;
mod fault;
mod instruments;
mod matrix;
mod recording;
mod regression;
mod replay;
mod search;
mod sending;
mod stage;
mod walk;

pub use corridor::{Corridor, repeats_for};
pub use excerpt::{Excerpt, Measure, Replayed};
pub use fault::Fault;
pub use instruments::Instruments;
pub use recording::Recording;
pub use regression::{Regressed, Regression};
pub use replay::Manner;
pub use search::{Search, Variable};
