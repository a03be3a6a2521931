//! Internal to passus: the only way from a scenario to a summary.
//!
//! A [`Scenario`] is a file as the user gave it, or as an [`Import`] made it. [`Prepared`] checks it, lays it out and
//! solves its fields, once for any number of runs. [`drive`] holds the one loop that advances a simulation. It reports
//! each interval to its observers, which write the trajectories, measure, show the progress, or stop the run.
//!
//! Two kinds of runs end in a [`Summary`]:
//!
//! - A [`Session`] may have a folder and many threads, and its caller can step it and steer it.
//! - [`run_quietly`] makes one of a study's many runs, on one thread and with nothing written.
//!
//! What is made of the trajectories afterwards, such as the report, is handed to [`Session::close`].

pub mod drive;
mod host;
mod import;
mod input;
mod observers;
mod prepared;
mod quiet_run;
mod scenario;
mod scene;
mod session;
mod summary;
mod templates;
mod threads;
pub mod wording;

pub use host::{Done, Host, Pool, Task, Workers};
pub use import::{DrawingLayer, Import, Imported, ImportedFiles, draft_of, is_foreign, text_of_imported};
pub use input::{LaidOut, ScenarioInput};
pub use observers::{Progress, RunView, TrajectoryFile, progress_at_start};
pub use prepared::{Origin, Overview, Prepared};
pub use quiet_run::run_quietly;
pub use scenario::{Scenario, input_of, open_own, preset_from_here, schema, with_planned_routes};
pub use scene::Scene;
pub use session::{Columns, Command, Finished, Session, id_of};
pub use summary::{
    AreaByFrames, AreaSummary, Counted, Departure, DirectionSummary, Exchange, FacilitySummary, Helping, LineSummary,
    Status, Stuck, Summary, TargetSummary, Timing, TravelSummary, describe_instruments, figures_by_path, times_through,
    verdict_on, warnings_of_run,
};
pub use templates::{Template, templates};
pub use threads::{machine, one_thread, study_threads};
