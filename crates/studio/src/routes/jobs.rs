//! Runs, ensembles and assignments on threads of their own, so that they outlive the page that started them.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use passus_files::Error;
use passus_results::run_to_end;
use passus_run::{Scenario, Session, Status};
use passus_study::{Assign, AssignProgress, Ensemble, Goal};

use super::draft;
use super::errors::{problems_of, unusable};
use super::job_state::{Broadcast, State};
use super::live::Live;
use super::lock::locked;
use crate::messages::jobs::{Command, JobReport, JobSummary, Work};
use crate::messages::scenes::Chunk;
use crate::pace::Pace;
use crate::project::Project;

const MOST_AT_ONCE: usize = 8;
/// A single step lasts this many seconds, which is the longest interval of any model.
const STEP: f64 = 0.4;

pub struct Job {
    id: usize,
    kind: &'static str,
    scenario: String,
    out: String,
    pub state: Mutex<State>,
}

/// A job with its thread, until that has been waited for.
type Started = (Arc<Job>, Option<JoinHandle<()>>);

#[derive(Default)]
pub struct Jobs(Mutex<Vec<Started>>);

fn speed_of(request: Option<f64>) -> f64 {
    request.map_or(f64::INFINITY, |speed| speed.clamp(0.01, 1e4))
}

impl Jobs {
    /// Results get a new folder, so that none are replaced.
    pub fn start(&self, project: &Project, name: &str, work: Work) -> Result<JobSummary, Error> {
        let (scenario, mut jobs) = (draft::open(project, name)?, locked(&self.0));
        let is_running = |job: &Job| locked(&job.state).outcome.is_none();
        if jobs.iter().filter(|(job, _)| is_running(job)).count() >= MOST_AT_ONCE {
            return Err(Error::input(format!("{MOST_AT_ONCE} runs are under way already"), "stop one, or wait for it"));
        }
        // Those that are over are watched from their folders.
        jobs.iter()
            .filter(|(job, _)| !is_running(job))
            .for_each(|(job, _)| locked(&job.state).broadcast.chunks.clear());
        let (kind, ending, speed) = match work {
            Work::Run { speed } => ("run", "", speed),
            Work::Ensemble { .. } => ("ensemble", "-ensemble", None),
            Work::Assignment { .. } => ("assignment", "-assignment", None),
        };
        let stem = format!("runs/{}{ending}", Path::new(name).file_stem().unwrap_or_default().to_string_lossy());
        let out = project.free_name(&stem, "", |out| {
            jobs.iter().any(|(job, _)| job.out == out && is_running(job))
                || passus_files::folder::is_claimed(&project.root.join(out))
        });
        let folder = project.path(&out).map_err(unusable(&out))?;
        let (pace, (is_stopping, share, broadcast, outcome)) = (Pace::new(speed_of(speed)), Default::default());
        let state = Mutex::new(State { pace, is_stopping, share, message: "Setting up".into(), broadcast, outcome });
        let job = Arc::new(Job { id: jobs.len(), kind, scenario: name.into(), out, state });
        let own = job.clone();
        let thread = std::thread::Builder::new().spawn(move || {
            let outcome =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| own.carry_out(&scenario, work, &folder)));
            let failed = |_| Err(Error::input("passus failed", "its terminal says where"));
            locked(&own.state).outcome = Some(outcome.unwrap_or_else(failed).map_err(problems_of));
        });
        jobs.push((job.clone(), Some(thread.map_err(|error| Error::Threads(error.to_string()))?)));
        Ok(job.in_brief())
    }

    pub fn get(&self, id: usize) -> Result<Arc<Job>, Error> {
        let job = locked(&self.0).get(id).map(|(job, _)| job.clone());
        job.ok_or_else(|| Error::input("there is no such run", "find earlier runs in the project"))
    }

    pub fn list(&self) -> Vec<JobSummary> {
        locked(&self.0).iter().map(|(job, _)| job.in_brief()).collect()
    }

    /// Stops all, and waits until they have saved what they have.
    pub fn close(&self) {
        let mut jobs = locked(&self.0);
        jobs.iter().for_each(|(job, _)| locked(&job.state).is_stopping = true);
        jobs.iter_mut().filter_map(|(_, thread)| thread.take()).for_each(|thread| drop(thread.join()));
    }
}

impl Job {
    fn carry_out(&self, scenario: &Scenario, work: Work, out: &Path) -> Result<Status, Error> {
        let tell = |share: f64, message: String| {
            let mut state = locked(&self.state);
            (state.share, state.message) = (share, message);
            if state.is_stopping { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        match work {
            Work::Run { .. } => {
                let mut live = Live::new(&self.state);
                let session = Session::open(scenario, Some(out), None, true)?;
                Ok(run_to_end(session, true, &mut |view| live.watch(view))?.status)
            }
            Work::Ensemble { runs } => {
                let ensemble = Ensemble::new(scenario).runs(runs).out(out);
                Ok(ensemble.execute_with(|own| tell(own.done as f64 / own.total as f64, own.message.into()))?.status)
            }
            Work::Assignment { nash, system } => {
                let goals =
                    [(nash, Goal::Nash), (system, Goal::System)].into_iter().filter(|own| own.0).map(|own| own.1);
                let mut latest = String::new();
                let watch = |AssignProgress { task, round, run, result, .. }: AssignProgress| {
                    if let Some(result) = result {
                        let (time, gap) = (result.mean_travel_time, 100.0 * result.gap);
                        latest = format!("; the last took {time:.1} s on average, with a gap of {gap:.1}%");
                    }
                    tell(run.share(), format!("{task}, round {round}{latest}"))
                };
                Ok(Assign::new(scenario, goals).out(out).execute_with(watch)?.status)
            }
        }
    }

    fn in_brief(&self) -> JobSummary {
        let mut state = locked(&self.state);
        JobSummary {
            id: self.id,
            kind: self.kind,
            scenario: self.scenario.clone(),
            out: self.out.clone(),
            share: Some(state.share).filter(|share| share.is_finite()),
            message: state.message.clone(),
            status: state.outcome.clone().and_then(Result::ok),
            problems: state.outcome.clone().and_then(Result::err),
            is_stopping: state.is_stopping,
            is_paused: state.pace.is_paused,
            speed: Some(state.pace.speed).filter(|speed| speed.is_finite()),
            time: state.pace.tick(),
            ready: state.pace.ready,
        }
    }

    /// Carries out a command, and reports with the counts from the number `since` on. The first come with the plan.
    pub fn report(&self, since: usize, command: Option<Command>) -> JobReport {
        let mut state = locked(&self.state);
        state.pace.tick();
        match command {
            Some(Command::Pause) => state.pace.is_paused = true,
            Some(Command::Resume) => state.pace.is_paused = false,
            Some(Command::Step) => state.pace.step(STEP),
            Some(Command::Speed(speed)) => state.pace.speed = speed_of(speed),
            Some(Command::Stop) => state.is_stopping = true,
            None => {}
        }
        let Broadcast { counts, scene, .. } = &state.broadcast;
        let (counts, scene) = (counts.get(since..).map(<[_]>::to_vec), scene.as_ref().filter(|_| since == 0).cloned());
        drop(state);
        JobReport { summary: self.in_brief(), counts, scene }
    }

    /// Nobody is in a chunk that is no longer kept.
    pub fn chunk(&self, number: usize) -> Chunk {
        let state = locked(&self.state);
        let kept = state.broadcast.chunks.iter().find(|(own, _)| *own == number);
        Chunk(kept.map_or(Vec::new(), |(_, bytes)| bytes.clone()))
    }
}
