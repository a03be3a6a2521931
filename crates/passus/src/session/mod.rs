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
    /// Whether any command has been carried out.
    is_steered: bool,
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
            is_steered: false,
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
        self.advance(limit)?;
        self.motions.follow(self.simulation.latest().0);
        Ok(())
    }

    /// The same for a caller who does not ask for velocities.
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

    /// For a fault that only came of the user's own interruption.
    pub(crate) fn forgive(&mut self) {
        self.fault = None;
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
        let Self { recorder, rows, folder, prepared, scene, mut simulation, pool, is_steered, fault, timing, .. } =
            self;
        let end_time = simulation.time();
        simulation.closing_rows();
        let counted = recorder.close(simulation.latest(), &scene, end_time)?;
        let mut summary = summarise(&prepared, &simulation, &scene, &counted, timing);
        if is_steered {
            summary.warnings.push("a program steered this run, so its scenario alone does not repeat it".into());
        }
        if let Some(fault) = fault {
            (summary.status, summary.egress_time) = (Status::Interrupted, None);
            summary.warnings.insert(0, fault);
        }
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
