//! A published experiment, and what comes of running it again.

use passus_run::Prepared;
use passus_study::route_learning::Assigned;
use serde_json::Value;

use crate::egress::Egress;
use crate::trial::Trial;

/// How far a figure may be from one that a paper gives as "about", or for a layout that it leaves open.
const ABOUT: f64 = 0.1;

pub struct Experiment<Run = fn() -> Outcome> {
    /// The start of its checks' ids.
    pub id: &'static str,
    pub title: &'static str,
    pub source: &'static str,
    /// What is run and measured.
    pub method: &'static str,
    /// What the source leaves open, and what we chose.
    pub assumed: &'static str,
    pub run: Run,
}

impl<Run> Experiment<Run> {
    /// The same description with another way to run it.
    pub fn with<Other>(&self, run: Other) -> Experiment<Other> {
        let Self { id, title, source, method, assumed, .. } = *self;
        Experiment { id, title, source, method, assumed, run }
    }
}

pub struct Outcome {
    pub checks: Vec<Check>,
    pub figures: Vec<Figure>,
    /// One of those that were run. The others differ as the method says.
    pub scenario: Value,
}

/// What agreement with a check is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The source prints this number, and nothing of ours was set to it.
    Figure,
    /// The source states this order, direction or pattern, and nothing of ours was chosen to bring it about.
    Trend,
    /// It echoes an input, is not in the source, or rests on a bound, a layout or a reading that we chose. It says which.
    Own(&'static str),
    /// No run can decide it, for this reason.
    NotCheckable(&'static str),
}

pub struct Check {
    /// The end of its id.
    pub name: &'static str,
    pub kind: Kind,
    /// The paper's figure or statement, and what counts as agreeing with it.
    pub expected: String,
    pub measured: String,
    pub passed: bool,
}

impl Check {
    pub fn new(name: &'static str, kind: Kind, expected: &str, measured: String, passed: bool) -> Self {
        Self { name, kind, expected: expected.into(), measured, passed }
    }

    pub(crate) fn not_checkable(name: &'static str, why: &'static str, expected: &str, measured: String) -> Self {
        Self::new(name, Kind::NotCheckable(why), expected, measured, false)
    }

    /// The same as an expectation of our own.
    pub(crate) fn own(self, why: &'static str) -> Self {
        Self { kind: Kind::Own(why), ..self }
    }

    /// A published figure. `what` completes a sentence that begins with the figure.
    pub(crate) fn about(name: &'static str, expected: f64, unit: &str, what: &str, measured: f64) -> Self {
        Self {
            name,
            kind: Kind::Figure,
            expected: format!("About {expected} {unit} {what}, within {:.0}%", 100.0 * ABOUT),
            measured: format!("{measured:.2} {unit}"),
            passed: (measured / expected - 1.0).abs() <= ABOUT,
        }
    }

    pub(crate) fn egress_about(name: &'static str, seconds: f64, what: &str, egress: &Egress) -> Self {
        Self { measured: egress.to_string(), ..Self::about(name, seconds, "s", what, egress.mean()) }
    }
}

pub enum Figure {
    Plot(Plot),
    /// Everybody at one time.
    Snapshot(String, Trial, f64),
    /// The same for each floor.
    Floors(Trial, f64),
    /// Everybody at these times, in the colours of their groups.
    Groups(String, Trial, Vec<f64>),
    Trails(String, Trial),
    /// The lane measure at the first line.
    Lanes(String, Trial),
    /// The link flows of assignments, each with its title.
    Flows(Box<Prepared>, Vec<(&'static str, Assigned)>),
}

pub struct Plot {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// Without it, the axis starts at 0.
    pub y_range: Option<[f64; 2]>,
    pub curves: Vec<Curve>,
}

impl Figure {
    pub(crate) fn plot(title: &str, x_label: &'static str, y_label: &'static str, curves: Vec<Curve>) -> Self {
        Self::Plot(Plot { title: title.into(), x_label, y_label, y_range: None, curves })
    }
}

pub enum Style {
    Ours,
    /// What ours is held against.
    Reference,
    /// Single results of experiments.
    Measured,
}

pub struct Curve {
    pub name: String,
    pub style: Style,
    pub points: Vec<[f64; 2]>,
}

impl Curve {
    pub(crate) fn ours(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { name: name.into(), style: Style::Ours, points: points.into_iter().collect() }
    }

    pub(crate) fn published(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { style: Style::Reference, ..Self::ours(name, points) }
    }

    pub(crate) fn measured(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { style: Style::Measured, ..Self::ours(name, points) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_is_about_another_within_a_tenth_and_never_if_it_is_missing() {
        let passes = |measured| Check::about("", 60.0, "s", "", measured).passed;
        assert_eq!([54.1, 65.9, 53.9, 66.1, f64::NAN].map(passes), [true, true, false, false, false]);
    }
}
