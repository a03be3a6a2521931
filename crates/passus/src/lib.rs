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

mod assign;
mod cli;
mod convert;
mod doubts;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod embedding;
mod ensemble;
mod error;
mod figures;
mod finish;
mod fitting;
mod folder;
mod geojson;
mod import;
mod measure;
mod pictures;
mod quiet_run;
mod recorder;
mod render;
mod report;
mod run;
mod run_warnings;
mod scenario;
mod scene;
mod serve;
#[allow(missing_docs, reason = "only `embedding` exports it")]
mod session;
mod staged_file;
mod studio;
mod summary;
mod templates;
mod track;
mod trajectories;
mod verify;
mod wording;
mod workers;

pub use assign::{Assign, AssignProgress, Assignment, Change, Goal, LinkFlow, Outcome, Round, RouteShare, Stopped};
pub use convert::{Convert, Converted};
pub use ensemble::{
    Difference, Ensemble, EnsembleCase, EnsembleSummary, Estimate, Precision, Sensitivity, Statistics, Trouble,
};
pub use error::{Error, Problem};
pub use fitting::{
    Calibrate, Calibration, Compare, Comparison, DataFit, FigureFit, FittedParameter, Misfit, ParameterSet, Study,
    TimesTest,
};
pub use import::{DrawingLayer, Import, Imported, ImportedFiles};
pub use measure::{Irregularities, Jam, Measure, Measurement, Spread};
pub use passus_models::{Neighbour, Surroundings, VelocityModel};
pub use quiet_run::StudyProgress;
pub use render::{Render, Rendered};
pub use run::{Progress, Run};
pub use scenario::{Overview, Scenario, schema};
pub use studio::{OpenStudio, Studio};
pub use summary::{
    AreaByFrames, AreaSummary, Departure, DirectionSummary, Exchange, FacilitySummary, Helping, LineSummary, Status,
    Stuck, Summary, TargetSummary, Timing, TravelSummary,
};
pub use templates::{Template, templates};
pub use trajectories::{Trajectories, Unit};
pub use verify::{Check, CheckCount, CheckKind, Verification, Verify};

const VERSION: &str = env!("CARGO_PKG_VERSION");
