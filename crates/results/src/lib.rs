//! Internal to passus: what is made of trajectories, whether they were simulated or recorded.
//!
//! [`Trajectories`] name a run folder or a file. Reading them gives a [`Subject`]: a table of rows on a scene.
//! `analysis` goes through a subject's rows and frames, `pictures` draws what it finds, and `report` sets both on a page.
//!
//! [`Measure`], [`Render`] and [`Convert`] are the three things that users ask for. [`close_session`] finishes a run's
//! folder by the same means, so a run's report and that of a measurement agree.

mod analysis;
mod convert;
mod finish;
mod geojson;
mod measure;
pub mod pictures;
mod render;
mod report;
pub mod table_file;
mod trajectories;

pub use analysis::{Effort, Irregularities, Jam, Measurement, Spread, Wants};
pub use convert::{Convert, Converted};
pub use finish::{close_session, run_to_end};
pub use measure::{Measure, subject_of};
pub use render::{Render, Rendered};
pub use report::inputs;
pub use trajectories::{Subject, Trajectories, TrajectoryInput, Unit, floors_of, gauge_of, unreadable};
