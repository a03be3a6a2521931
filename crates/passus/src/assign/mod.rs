//! Route assignment: runs of a scenario, between which people learn their ways.

mod learning;
mod page;
mod results;
mod wording;

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_engine::Simulation;
use passus_models::Execution;
use passus_study::Setup;
use passus_study::assignment::{Assigned, Halt, Objective, Search, is_clearly_better, propose_remedies};
use serde::Serialize;

use crate::folder::{self, Destination, Kind};
use crate::scenario::Prepared;
use crate::{Error, Progress, Scenario, Status, VERSION};
use learning::Learning;
pub(crate) use page::link_flows;
pub use results::{Assignment, Change, LinkFlow, Outcome, Round, RouteShare, Stopped};

const USUAL_ROUNDS: NonZero<usize> = NonZero::new(100).unwrap();

/// What people learn towards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// Nash's equilibrium, in which nobody has a quicker way.
    Nash,
    /// The system optimum, with the least travel time of all together.
    System,
}

impl Goal {
    const ALL: [Self; 2] = [Self::Nash, Self::System];

    fn task(self) -> &'static str {
        match self {
            Self::Nash => "Equilibrium",
            Self::System => "Optimum",
        }
    }
}

/// How far an assignment has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AssignProgress<'a> {
    /// The goal or the change that is being worked on, in words.
    pub task: &'a str,
    /// Counted from 1.
    pub round: usize,
    /// Of this round's run.
    pub run: Progress,
    /// Given once, when the round is over.
    pub result: Option<Round>,
}

/// An assignment and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Assign<'a> {
    scenario: &'a Scenario,
    goals: Vec<Goal>,
    out: Option<PathBuf>,
    threads: Option<NonZero<usize>>,
    rounds: NonZero<usize>,
    slice: f64,
    changes: bool,
}

impl<'a> Assign<'a> {
    /// An assignment on all cores that writes nothing. Both goals give the price of anarchy.
    pub fn new(scenario: &'a Scenario, goals: impl IntoIterator<Item = Goal>) -> Self {
        let (goals, slice) = (goals.into_iter().collect(), Search::USUAL_SLICE);
        Self { scenario, goals, out: None, threads: None, rounds: USUAL_ROUNDS, slice, changes: true }
    }

    /// Writes a folder. The rounds that were played for it before, on the same scenario, are not played again.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Uses at most this many threads.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Stops after this many rounds at the latest. The default is 100.
    pub fn rounds(self, rounds: NonZero<usize>) -> Self {
        Self { rounds, ..self }
    }

    /// Averages the links' times over slices of this many seconds. The default is 5.
    pub fn slice(self, slice: f64) -> Self {
        Self { slice, ..self }
    }

    /// Whether, with both goals, places are closed or narrowed to see if that helps the equilibrium.
    pub fn changes(self, changes: bool) -> Self {
        Self { changes, ..self }
    }

    /// Runs to the end. People getting stuck is a result and not an error: see [`Assignment::status`].
    pub fn execute(self) -> Result<Assignment, Error> {
        self.execute_with(|_| ControlFlow::Continue(()))
    }

    /// Runs, and calls `watch` about twice a simulated second. Breaking saves the rounds that are whole.
    pub fn execute_with(self, watch: impl FnMut(AssignProgress) -> ControlFlow<()>) -> Result<Assignment, Error> {
        if self.goals.is_empty() {
            return Err(Error::input("the assignment has no goal", "give Goal::Nash, Goal::System or both"));
        } else if !(0.1..=1e6).contains(&self.slice) {
            return Err(Error::input(
                format!("a time slice cannot last {} s", self.slice),
                "give --slice from 0.1 to 1000000",
            ));
        }
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Assignment)).transpose()?;
        let (execution, pool) = crate::run::machine(self.threads)?;
        let Prepared { complete, world, model, warnings, origin } =
            pool.install(|| self.scenario.planned().prepare())?;
        if world.people() == 0 {
            return Err(Error::input(
                "the sources hold nobody, so there is nothing to assign",
                "give a source a count above 0",
            ));
        }
        if model.has_rule() {
            return Err(Error::input("an assignment plans the routes itself", "leave the route rule out"));
        }
        let setup = Setup { scenario: complete, world, model };
        let mut assignment = Assignment {
            passus: VERSION.into(),
            name: setup.scenario.name.clone(),
            seed: setup.scenario.seed,
            status: Status::Interrupted,
            nash: None,
            system: None,
            price_of_anarchy: None,
            changes: Vec::new(),
            warnings: warnings.iter().map(crate::Problem::in_brief).collect(),
        };
        let learning = Learning::resume(
            destination.as_ref().map(Destination::path),
            &setup,
            self.slice,
            &mut assignment.warnings,
        )?;
        let mut work = Work {
            learning,
            execution,
            most_rounds: self.rounds.get(),
            slice: self.slice,
            watch,
            warnings: Vec::new(),
        };
        let mut found = Found::default();
        let flow = self.search(&mut work, &setup, &pool, &mut assignment, &mut found);
        work.learning.save()?;
        if flow?.is_break() {
            return Ok(assignment);
        }
        assignment.conclude();
        if let Some(folder) = destination.map(Destination::stage).transpose()? {
            let asked = Goal::ALL.iter().position(|goal| self.goals.contains(goal)).expect("there is a goal");
            let changed = found.changed.iter().map(Option::as_ref);
            let planned = found.goals.iter().map(Option::as_ref).chain(changed).zip(folder::PLANNED);
            for (assigned, name) in planned.chain([(found.goals[asked].as_ref(), folder::SCENARIO)]) {
                assigned.map(|assigned| folder.files.write_json(name, &assigned.scenario)).transpose()?;
            }
            folder.files.write(folder::LEARNING, &work.learning.text())?;
            folder.files.write_json(folder::ASSIGNMENT, &assignment)?;
            folder.files.write(folder::REPORT, &page::of(&setup, &origin, &assignment, &found))?;
            folder.commit(false)?;
            work.learning.discard();
        }
        Ok(assignment)
    }

    fn search(
        &self,
        work: &mut Work<impl FnMut(AssignProgress) -> ControlFlow<()>>,
        setup: &Setup,
        pool: &rayon::ThreadPool,
        assignment: &mut Assignment,
        found: &mut Found,
    ) -> Result<ControlFlow<()>, Error> {
        for (goal, objective, slot) in [(Goal::Nash, Objective::Nash, 0), (Goal::System, Objective::System, 1)] {
            let is_asked = self.goals.contains(&goal);
            if !(is_asked || work.learning.has(goal.task())) {
                continue;
            }
            let Some((outcome, assigned)) = work.settle(goal.task(), setup, objective, is_asked)? else {
                return Ok(ControlFlow::Break(()));
            };
            work.warnings.retain(|warning| !assignment.warnings.contains(warning));
            assignment.warnings.append(&mut work.warnings);
            found.goals[slot] = Some(assigned);
            *[&mut assignment.nash, &mut assignment.system][slot] = Some(outcome);
        }
        let [Some(nash), Some(system)] = &found.goals else { return Ok(ControlFlow::Continue(())) };
        let remedies = if self.changes && is_clearly_better(system, nash) {
            let remedies = propose_remedies(setup, nash, system);
            assignment.warnings.extend(remedies.is_empty().then(|| {
                "no change to the plan was tried, as the optimum uses no place much less; it differs in who goes when".into()
            }));
            remedies
        } else {
            Vec::new()
        };
        for (remedy, file) in remedies.into_iter().zip(&folder::PLANNED[2..]) {
            let (mut change, mut changed) = (Change::new(setup, &remedy, [nash, system]), None);
            match pool.install(|| {
                Setup::with_plugins(
                    &Scenario::parse(&remedy.scenario.to_string()).document,
                    &self.scenario.host.plugins,
                )
            }) {
                Ok(own) => {
                    let Some((_, assigned)) = work.settle(&change.action(), &own, Objective::Nash, true)? else {
                        return Ok(ControlFlow::Break(()));
                    };
                    change.mean_travel_time = Some(assigned.figures.mean_travel_time);
                    (change.confirmed, change.scenario) = (is_clearly_better(&assigned, nash), Some((*file).into()));
                    changed = Some(assigned);
                }
                Err(problems) => {
                    change.refusal = problems.into_list().into_iter().map(|problem| problem.cause).next_back()
                }
            }
            assignment.changes.push(change);
            found.changed.push(changed);
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// None if it was interrupted.
fn unless_faulty<T>(flow: ControlFlow<Halt, T>) -> Result<Option<T>, Error> {
    match flow {
        ControlFlow::Break(Halt::Fault(fault)) => Err(Error::Module(fault)),
        other => Ok(other.continue_value()),
    }
}

#[derive(Default)]
struct Found {
    /// The equilibrium and the optimum.
    goals: [Option<Assigned>; 2],
    changed: Vec<Option<Assigned>>,
}

struct Work<W> {
    learning: Learning,
    execution: Execution,
    most_rounds: usize,
    slice: f64,
    watch: W,
    /// Those of the latest run of final plans.
    warnings: Vec<String>,
}

impl<W: FnMut(AssignProgress) -> ControlFlow<()>> Work<W> {
    /// Plays the rounds that a task still needs, if it `goes_on`, and then its final plans. None if that was interrupted.
    fn settle(
        &mut self,
        task: &str,
        setup: &Setup,
        objective: Objective,
        goes_on: bool,
    ) -> Result<Option<(Outcome, Assigned)>, Error> {
        let mut run =
            Progress { time: 0.0, duration: setup.world.layout.duration, arrived: 0, people: setup.world.people() };
        loop {
            let search = self.learning.search(task, setup, || Search::new(setup, objective, self.slice));
            let is_over = search.stop.is_some() || search.rounds.len() >= if goes_on { self.most_rounds } else { 1 };
            let round = search.rounds.len() + usize::from(!is_over);
            let watch = |simulation: &Simulation| {
                (run.time, run.arrived) = (simulation.time(), simulation.tally().arrivals.len() as u64);
                if is_over && simulation.ending().is_some() {
                    self.warnings = crate::run_warnings::of(&setup.world.layout, simulation);
                }
                (self.watch)(AssignProgress { task, round, run, result: None })
            };
            if is_over {
                let assigned = unless_faulty(search.conclude(setup, &self.execution, watch))?;
                return Ok(assigned.map(|assigned| (Outcome::new(setup, search, &assigned), assigned)));
            } else if unless_faulty(search.play_round(setup, &self.execution, watch))?.is_none() {
                return Ok(None);
            }
            let result = search.rounds.last().map(Round::new);
            self.learning.save_now_and_then()?;
            if (self.watch)(AssignProgress { task, round, run, result }).is_break() {
                return Ok(None);
            }
        }
    }
}
