//! Internal to passus: many runs, and what they show together.

pub mod assignment;
pub mod calibration;
mod experiment;
mod papers;
mod rimea;
mod sample;
pub mod sensitivity;
mod setup;
pub mod statistics;
mod track;
mod trial;

pub use experiment::{Check, Curve, Experiment, Figure, Kind, Outcome, Plot, Style};
pub use papers::{PAPERS, TRACKING};
pub use rimea::{Candidate, RIMEA, RimeaTest};
pub use setup::{Setup, one_thread};
pub use trial::Trial;
