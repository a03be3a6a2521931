//! passus simulates crowds on foot, and measures real and simulated ones alike.
//!
//! ```
//! use passus::{Run, Scenario};
//!
//! let mut scenario = Scenario::parse(passus::templates()[0].text);
//! scenario.set("sources.0.count", "20");
//! let summary = Run::new(&scenario).execute()?;
//! assert_eq!(summary.arrived, 20);
//! # Ok::<(), passus::Error>(())
//! ```

#![warn(missing_docs)]

mod cli;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod embedding;
mod run;
mod serve;
mod track;
mod with;

pub use passus_files::{Error, Problem};
pub use passus_models::{Neighbour, Surroundings, VelocityModel};
pub use passus_results::{
    Convert, Converted, Irregularities, Jam, Measure, Measurement, Render, Rendered, Spread, Trajectories, Unit,
};
pub use passus_run::{
    AreaByFrames, AreaSummary, Departure, DirectionSummary, DrawingLayer, Exchange, FacilitySummary, Helping, Import,
    Imported, ImportedFiles, LineSummary, Overview, Progress, Scenario, Status, Stuck, Summary, TargetSummary,
    Template, Timing, TravelSummary, schema, templates,
};
pub use passus_studio::{OpenStudio, Studio};
pub use passus_study::{
    Assign, AssignProgress, Assignment, Calibrate, Calibration, Change, Compare, Comparison, DataFit, Difference,
    Ensemble, EnsembleCase, EnsembleSummary, Estimate, FigureFit, FittedParameter, Goal, LinkFlow, Misfit, Outcome,
    ParameterSet, Precision, Round, RouteShare, Sensitivity, Statistics, Stopped, Study, StudyProgress, TimesTest,
    Trouble,
};
pub use passus_verify::{Check, CheckCount, CheckKind, Verification, Verify};
pub use run::Run;
