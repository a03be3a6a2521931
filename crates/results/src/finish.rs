//! What a run does after its last step: measuring its trajectories, and writing the summary and the report.

use std::ops::ControlFlow;

use passus_files::{Error, folder};
use passus_run::{Finished, RunView, Scene, Session, Summary, TrajectoryFile};
use passus_trajectory::{Hints, Table};

use crate::analysis::{Effort, Wants};
use crate::report;
use crate::trajectories::{Subject, unreadable};

/// Runs a session to its end, and closes it. A fault is an error, which comes once the partial results are written.
pub fn run_to_end(
    mut session: Session,
    has_report: bool,
    watch: &mut dyn FnMut(RunView) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    session.run(watch)?;
    let fault = session.fault().map(|fault| Error::Module(fault.into()));
    close_session(session, has_report).and_then(|summary| fault.map_or(Ok(summary), Err))
}

/// Closes a session, and writes its results as they stand.
pub fn close_session(session: Session, has_report: bool) -> Result<Summary, Error> {
    session.close(&|finished, summary| finish(finished, summary, has_report))
}

/// Adds to the summary what an analysis finds, and writes it and the report.
fn finish(finished: Finished, summary: &mut Summary, wants_report: bool) -> Result<(), Error> {
    let Finished { prepared, tally, counted, rows, scene, files } = finished;
    let (is_analysed, report_files) =
        (prepared.complete.measurements.analysis.is_some(), files.filter(|_| wants_report));
    let write = |summary: &Summary, scene: &Scene, frames| {
        files.map(|files| files.write_json(folder::SUMMARY, summary)).transpose()?;
        let Some(files) = report_files else { return Ok(()) };
        let page = report::of_run(prepared, summary, tally, scene, counted, frames);
        files.write(folder::REPORT, &page.map_err(Error::writing(&files.destination))?)
    };
    let Some(TrajectoryFile { path, name, .. }) =
        rows.filter(|_| summary.spawned > 0 && (is_analysed || report_files.is_some()))
    else {
        return write(summary, &scene, None);
    };
    // Reading the file back costs the loop nothing, and its size tells how finely to sample and how much to thin.
    let mut table = Table::open(path, Hints::default()).map_err(unreadable(name))?;
    table.order_floors(scene.floors.iter().map(|floor| floor.id.clone()).collect());
    table.is_cut_off = summary.remaining > 0;
    let mut subject = Subject { table, scene, span: [0.0, summary.end_time], warnings: Vec::new() };
    let (clock, _) = subject.clock(None, if is_analysed { Effort::Thorough } else { Effort::Glance })?;
    let sampled = if is_analysed {
        let inner = files.map(|files| files.subfolder(folder::MEASUREMENTS)).transpose()?;
        let (measurement, sampled) = subject.measure(summary.name.clone(), clock, counted, inner.as_ref(), name)?;
        (summary.lines, summary.areas) = (measurement.lines, measurement.areas);
        sampled
    } else {
        subject.sample(clock, &[], Wants { areas: true, maps: true, ..Wants::default() }, None, name)?
    };
    write(summary, &subject.scene, Some((&subject, &sampled)))
}
