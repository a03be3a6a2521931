//! A run that is under way: its caller steps it, and may look at it and steer it in between.

mod commands;
mod looking;
mod steering;

use std::num::NonZero;
use std::path::Path;
use std::time::Instant;

use passus_engine::Simulation;
use passus_models::Execution;
use rayon::ThreadPool;

use crate::figures::summarise;
use crate::finish::{Finished, Rows};
use crate::folder::{self, Destination, Kind, Staged};
use crate::recorder::Recorder;
use crate::run::{Sight, machine};
use crate::scenario::Prepared;
use crate::scene::Scene;
use crate::{Error, Progress, Scenario, Status, Summary, Timing};
pub use commands::Command;
use looking::Motions;
pub use looking::{Columns, id_of};

/// Two times that are this close are the same, as intervals add up with rounding.
const ROUNDING: f64 = 1e-9;
/// Nobody waits for a command that has not come for this many simulated seconds.
const PATIENCE: f64 = 3600.0;

pub struct Session {
    // The file is closed before its folder is dropped.
    recorder: Recorder,
    rows: Option<Rows>,
    folder: Option<Staged>,
    host: crate::embedding::Host,
    prepared: Prepared,
    scene: Scene,
    simulation: Simulation,
    execution: Execution,
    pool: ThreadPool,
    motions: Motions,
    /// When the latest command was carried out, if any was.
    latest_command: Option<f64>,
    /// How often somebody was put further away than they could have walked.
    jumps: u64,
    is_cut_short: bool,
    /// Why it must end early.
    fault: Option<String>,
    timing: Timing,
}

impl Session {
    /// Does all that comes before the first step.
    pub fn open(
        scenario: &Scenario,
        out: Option<&Path>,
        threads: Option<NonZero<usize>>,
        has_trajectories: bool,
    ) -> Result<Self, Error> {
        let began = Instant::now();
        let destination = out.map(|out| Destination::check(out, Kind::Run)).transpose()?;
        let (execution, pool) = machine(threads)?;
        let prepared = pool.install(|| scenario.prepare())?;
        let Prepared { world, model, complete, .. } = &prepared;
        let folder = destination.map(Destination::stage).transpose()?;
        let files = folder.as_ref().map(|folder| &folder.files);
        files.map(|files| files.write_json(folder::SCENARIO, complete)).transpose()?;
        let rows = Rows::new(files, has_trajectories, complete.measurements.analysis.is_some())?;
        let scene = Scene::of(complete, &world.layout, true);
        let file = rows.as_ref().map(|rows| (rows.path.as_path(), rows.name.as_path()));
        Ok(Self {
            recorder: Recorder::new(&scene, file, world.layout.is_social())?,
            simulation: model.start(world, &execution),
            timing: Timing { setup_s: began.elapsed().as_secs_f64(), loop_s: 0.0 },
            host: scenario.host.clone(),
            rows,
            folder,
            prepared,
            scene,
            execution,
            pool,
            motions: Motions::default(),
            latest_command: None,
            jumps: 0,
            is_cut_short: false,
            fault: None,
        })
    }

    /// The simulated time.
    pub fn now(&self) -> f64 {
        self.simulation.now()
    }

    /// The longest time between two chances to steer.
    pub fn interval(&self) -> f64 {
        self.simulation.model_interval()
    }

    /// Whether it would end here, unless people are added or freed.
    pub fn is_over(&self) -> bool {
        self.simulation.ending().is_some() || self.fault.is_some()
    }

    /// Whether it can go on at all.
    pub fn has_time_left(&self) -> bool {
        self.fault.is_none() && self.prepared.world.layout.duration.is_none_or(|duration| self.now() < duration)
    }

    pub fn has_reached(&self, time: f64) -> bool {
        self.now() >= time - ROUNDING || !self.has_time_left()
    }

    /// One interval. While nobody is there, the clock moves on to `limit` at most.
    pub fn step_towards(&mut self, limit: f64) -> Result<(), Error> {
        let was_due = self.is_left_alone();
        self.advance(limit)?;
        if self.is_left_alone() && !was_due {
            self.let_go();
        }
        self.motions.follow(self.simulation.latest().0);
        Ok(())
    }

    fn is_left_alone(&self) -> bool {
        self.latest_command.is_some_and(|time| self.now() > time + PATIENCE)
    }

    /// [`Self::step_towards`] for a caller who does not ask for velocities.
    pub(crate) fn advance(&mut self, limit: f64) -> Result<(), Error> {
        let began = Instant::now();
        self.simulation.advance_towards(limit);
        self.recorder.record(self.simulation.latest())?;
        self.timing.loop_s += began.elapsed().as_secs_f64();
        self.fault = self.simulation.fault().map(String::from);
        Ok(())
    }

    /// Ends the run as interrupted, with this as its error.
    pub fn fail(&mut self, fault: String) {
        self.fault.get_or_insert(fault);
    }

    /// The user has interrupted it, which is also the cause of any fault.
    pub(crate) fn cut_short(&mut self) {
        (self.fault, self.is_cut_short) = (None, true);
    }

    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// No command will follow, so nobody may wait for one.
    pub fn let_go(&mut self) {
        self.simulation.let_go();
    }

    pub fn progress(&self) -> Progress {
        let (tally, world) = (self.simulation.tally(), &self.prepared.world);
        Progress {
            time: self.simulation.time(),
            duration: world.layout.duration,
            arrived: tally.arrivals.len() as u64,
            people: world.people() + tally.added - tally.removed,
        }
    }

    pub(crate) fn sight(&self) -> Sight<'_> {
        let Self { simulation, scene, recorder: Recorder { instruments, .. }, .. } = self;
        Sight { progress: self.progress(), simulation, layout: &self.prepared.world.layout, scene, instruments }
    }

    /// Writes the results as they stand. After a fault they count as interrupted, and hold it as their first warning.
    pub fn close(self, has_report: bool) -> Result<Summary, Error> {
        let Self {
            recorder,
            rows,
            folder,
            prepared,
            scene,
            mut simulation,
            pool,
            latest_command,
            jumps,
            is_cut_short,
            fault,
            timing,
            ..
        } = self;
        let end_time = simulation.time();
        simulation.closing_rows();
        let counted = recorder.close(simulation.latest(), &scene, end_time)?;
        let mut summary = summarise(&prepared, &simulation, &scene, &counted, timing);
        if jumps > 0 {
            let jumps = crate::wording::count(jumps, "jump");
            summary.warnings.push(format!(
                "lines and areas take {jumps} to another position for walking, so their figures may be wrong"
            ));
        }
        if latest_command.is_some() {
            summary.warnings.push("a program steered this run, so its scenario alone does not repeat it".into());
        }
        if is_cut_short || fault.is_some() {
            (summary.status, summary.egress_time) = (Status::Interrupted, None);
        }
        summary.warnings.splice(..0, fault);
        let (tally, files) = (simulation.into_tally(), folder.as_ref().map(|folder| &folder.files));
        let finished = Finished { prepared: &prepared, tally: &tally, counted: &counted, rows: rows.as_ref() };
        pool.install(|| finished.write(&mut summary, scene, files, has_report))?;
        drop(rows);
        if let Some(folder) = folder {
            summary.earlier_run = folder.commit(summary.status == Status::Interrupted)?;
        }
        Ok(summary)
    }
}
