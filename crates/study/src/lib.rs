//! Internal to passus: many runs, steered by their results, and what they show together.
//!
//! | Module | Job |
//! | --- | --- |
//! | `ensemble` | An [`Ensemble`] over seeds and values, with its journal and its page |
//! | `assign` | The command [`Assign`]: its goals, its folder and its page |
//! | [`route_learning`] | The method behind it, by which people learn their routes from round to round |
//! | `fitting` | The commands [`Calibrate`] and [`Compare`]: study files, folders and pages |
//! | [`calibration`] | The methods behind them: replays of recordings, searches and the regression |
//! | [`statistics`], `sensitivity` | Estimates with their intervals, and Sobol indices |
//!
//! Runs and replays can be sent to other machines, where [`work`] does them.

mod assign;
pub mod calibration;
mod ensemble;
mod fitting;
mod progress;
pub mod route_learning;
mod sensitivity;
pub mod statistics;
mod track;
mod workers;

pub use assign::{
    Assign, AssignProgress, Assignment, Change, Goal, LinkFlow, Outcome, Round, RouteShare, Stopped, link_flows,
};
pub use ensemble::{
    Difference, Ensemble, EnsembleCase, EnsembleSummary, Estimate, Precision, Sensitivity, Statistics, Trouble,
};
pub use fitting::{
    Calibrate, Calibration, Compare, Comparison, DataFit, FigureFit, FittedParameter, Misfit, ParameterSet, Study,
    TimesTest, as_study,
};
pub use progress::StudyProgress;
pub use track::Track;
pub use workers::work;
