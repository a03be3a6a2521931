//! Studies that hold models against real crowds: calibration and comparison.

mod calibrate;
mod calibration;
mod calibration_page;
mod checks;
mod compare;
mod comparison;
mod comparison_page;
mod cross_fit;
mod curves;
mod data;
mod failure;
mod fit;
mod format;
mod input;
mod plots;
mod reading;
mod remote;
mod variables;

pub use calibrate::Calibrate;
pub use calibration::{Calibration, DataFit, FigureFit, FittedParameter, TimesTest};
pub use compare::Compare;
pub use comparison::{Comparison, Misfit, ParameterSet};
pub use data::figures_of;
pub use input::{Study, as_study};
pub use remote::ReplayTask;
