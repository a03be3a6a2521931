//! The summary of a run: its figures, how they are found, and how they are put in words.

mod counted;
mod figures;
mod summarise;
mod text;
mod warnings;

pub use counted::Counted;
pub use figures::{
    AreaByFrames, AreaSummary, Departure, DirectionSummary, Exchange, FacilitySummary, Helping, LineSummary, Status,
    Stuck, Summary, TargetSummary, Timing, TravelSummary, figures_by_path,
};
pub use summarise::{summarise, times_through};
pub use text::{describe_instruments, verdict_on};
pub use warnings::warnings_of_run;
