//! What a report says. Those of runs and of measurements differ only in their answer and their inputs.

mod answer;
mod draft;
mod inputs;
mod measurement;
mod run;
mod sections;
mod usage;

pub use inputs::inputs;
pub use measurement::of_measurement;
pub use run::of_run;
