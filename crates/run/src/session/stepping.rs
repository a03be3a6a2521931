//! Opening a session, stepping it and closing it.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use passus_engine::{Simulation, Tally};
use passus_files::Error;
use passus_files::folder::{self, Destination, Files, Kind, Staged};
use passus_models::Execution;
use rayon::ThreadPool;

use super::motions::Motions;
use crate::drive;
use crate::host::Host;
use crate::observers::{Meter, Progress, Recorder, RunView, TrajectoryFile, Watcher, progress_of};
use crate::prepared::Prepared;
use crate::scenario::{Scenario, input_of};
use crate::scene::Scene;
use crate::summary::{Counted, Status, Summary, Timing, summarise};
use crate::threads::machine;

/// Two times that are this close are the same, as intervals add up with rounding.
const ROUNDING: f64 = 1e-9;
/// Nobody waits for a command that has not come for this many simulated seconds.
const PATIENCE: f64 = 3600.0;

/// Writes the summary and whatever else is made of a finished run. It may add to the summary.
pub type Finish<'a> = dyn Fn(Finished, &mut Summary) -> Result<(), Error> + Sync + 'a;

pub struct Session {
    // The file is closed before its folder is dropped.
    recorder: Option<Recorder>,
    meter: Meter,
    rows: Option<TrajectoryFile>,
    pub(super) folder: Option<Staged>,
    pub(super) host: Host,
    pub(super) prepared: Prepared,
    pub(super) scene: Scene,
    pub(super) simulation: Simulation,
    pub(super) execution: Execution,
    pub(super) pool: ThreadPool,
    pub(super) motions: Motions,
    /// When the latest command was carried out, if any was.
    pub(super) latest_command: Option<f64>,
    /// How often somebody was put further away than they could have walked.
    pub(super) jumps: u64,
    is_cut_short: bool,
    /// The message of a fault, which ends the run early.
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
        let prepared = pool.install(|| Prepared::new(scenario))?;
        let Prepared { world, complete, .. } = &prepared;
        let folder = destination.map(Destination::stage).transpose()?;
        let files = folder.as_ref().map(|folder| &folder.files);
        files.map(|files| files.write_json(folder::SCENARIO, complete)).transpose()?;
        let rows = TrajectoryFile::new(files, has_trajectories, complete.measurements.analysis.is_some())?;
        let scene = Scene::of(complete, &world.layout, true);
        Ok(Self {
            recorder: rows.as_ref().map(|rows| Recorder::new(rows, &scene, world.layout.is_social())).transpose()?,
            meter: Meter::new(&scene),
            simulation: prepared.start(&execution),
            timing: Timing { setup_s: began.elapsed().as_secs_f64(), loop_s: 0.0 },
            host: input_of(scenario).host.clone(),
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

    /// Whether the run would end here, unless people are added or freed.
    pub fn is_over(&self) -> bool {
        self.simulation.ending().is_some() || self.fault.is_some()
    }

    /// Whether the run can go on at all.
    pub fn has_time_left(&self) -> bool {
        self.fault.is_none() && self.prepared.world.layout.duration.is_none_or(|duration| self.now() < duration)
    }

    pub fn has_reached(&self, time: f64) -> bool {
        self.now() >= time - ROUNDING || !self.has_time_left()
    }

    /// Simulates one interval. While nobody is there, the clock moves on to `limit` at most.
    pub fn step_towards(&mut self, limit: f64) -> Result<(), Error> {
        let (was_due, began) = (self.is_left_alone(), Instant::now());
        let _ =
            drive::step(&mut self.simulation, limit, &mut [&mut self.meter, &mut self.recorder, &mut self.motions])?;
        self.timing.loop_s += began.elapsed().as_secs_f64();
        self.fault = self.simulation.fault().map(String::from);
        if self.is_left_alone() && !was_due {
            self.let_go();
        }
        Ok(())
    }

    fn is_left_alone(&self) -> bool {
        self.latest_command.is_some_and(|time| self.now() > time + PATIENCE)
    }

    /// Runs until it is over, or until `watch` breaks. Velocities are not followed, as nobody steers.
    pub fn run(&mut self, watch: &mut dyn FnMut(RunView) -> ControlFlow<()>) -> Result<(), Error> {
        let (world, scene, began) = (&*self.prepared.world, &self.scene, Instant::now());
        let mut watcher = Watcher { meter: &mut self.meter, world, scene, watch, waited: Duration::ZERO };
        drive::run(&mut self.simulation, &mut [&mut self.recorder, &mut watcher])?;
        self.timing.loop_s += began.elapsed().saturating_sub(watcher.waited).as_secs_f64();
        self.fault = self.simulation.fault().map(String::from);
        Ok(())
    }

    /// Ends the run as interrupted, with this as its error.
    pub fn fail(&mut self, fault: String) {
        self.fault.get_or_insert(fault);
    }

    /// Notes that the user has interrupted the run, which is also the cause of any fault.
    pub fn cut_short(&mut self) {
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
        progress_of(&self.prepared.world, &self.simulation)
    }

    /// Has `finish` write the results as they stand, and puts the folder in place.
    /// After a fault they count as interrupted, and hold it as their first warning.
    pub fn close(self, finish: &Finish<'_>) -> Result<Summary, Error> {
        let Self {
            mut recorder,
            mut meter,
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
        drive::close(&mut simulation, &mut [&mut meter, &mut recorder])?;
        let counted = meter.read(&scene, end_time);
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
        let finished =
            Finished { prepared: &prepared, tally: &tally, counted: &counted, rows: rows.as_ref(), scene, files };
        pool.install(|| finish(finished, &mut summary))?;
        drop(rows);
        if let Some(folder) = folder {
            summary.earlier_run = folder.commit(summary.status == Status::Interrupted)?;
        }
        Ok(summary)
    }
}

/// All that a run leaves for its results.
pub struct Finished<'a> {
    pub prepared: &'a Prepared,
    pub tally: &'a Tally,
    pub counted: &'a Counted,
    pub rows: Option<&'a TrajectoryFile>,
    pub scene: Scene,
    /// These are the files of the run folder, if there is one.
    pub files: Option<&'a Files>,
}
