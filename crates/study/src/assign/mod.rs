//! Route assignment: runs of a scenario, between which people learn their ways.

mod learning;
mod page;
mod results;
mod wording;

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use passus_engine::Simulation;
use passus_files::folder::{self, Destination, Kind};
use passus_files::{Error, VERSION};
use passus_models::Execution;
use passus_run::{Prepared, Progress, Scenario, Status, input_of, progress_at_start, with_planned_routes};

use crate::route_learning::{Assigned, Halt, Objective, Search, is_clearly_better, propose_remedies};
use learning::Learning;
pub use page::link_flows;
use results::Found;
pub use results::{Assignment, Change, Goal, LinkFlow, Outcome, Round, RouteShare, Stopped};

const USUAL_ROUNDS: NonZero<usize> = NonZero::new(100).unwrap();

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
    pub fn execute_with(self, mut watch: impl FnMut(AssignProgress) -> ControlFlow<()>) -> Result<Assignment, Error> {
        if self.goals.is_empty() {
            return Err(Error::input("the assignment has no goal", "give Goal::Nash, Goal::System or both"));
        } else if !(0.1..=1e6).contains(&self.slice) {
            return Err(Error::input(
                format!("a time slice cannot last {} s", self.slice),
                "give --slice from 0.1 to 1000000",
            ));
        }
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Assignment)).transpose()?;
        let (execution, pool) = passus_run::machine(self.threads)?;
        let prepared = pool.install(|| Prepared::new(&with_planned_routes(self.scenario)))?;
        let Prepared { world, model, warnings, .. } = &prepared;
        if world.people() == 0 {
            return Err(Error::input(
                "the sources hold nobody, so there is nothing to assign",
                "give a source a count above 0",
            ));
        }
        if model.has_rule() {
            return Err(Error::input("an assignment plans the routes itself", "leave the route rule out"));
        }
        let mut assignment = Assignment {
            passus: VERSION.into(),
            name: prepared.complete.name.clone(),
            seed: prepared.complete.seed,
            status: Status::Interrupted,
            nash: None,
            system: None,
            price_of_anarchy: None,
            changes: Vec::new(),
            warnings: warnings.iter().map(passus_files::Problem::in_brief).collect(),
        };
        let learning = Learning::resume(
            destination.as_ref().map(Destination::path),
            &prepared,
            self.slice,
            &mut assignment.warnings,
        )?;
        let mut work = Work {
            learning,
            execution,
            most_rounds: self.rounds.get(),
            slice: self.slice,
            watch: &mut watch,
            warnings: Vec::new(),
        };
        let mut found = Found::default();
        let flow = self.search(&mut work, &prepared, &pool, &mut assignment, &mut found);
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
            folder.files.write(folder::REPORT, &page::of(&prepared, &assignment, &found))?;
            folder.commit(false)?;
            work.learning.discard();
        }
        Ok(assignment)
    }

    fn search(
        &self,
        work: &mut Work,
        prepared: &Prepared,
        pool: &rayon::ThreadPool,
        assignment: &mut Assignment,
        found: &mut Found,
    ) -> Result<ControlFlow<()>, Error> {
        for (goal, objective, slot) in [(Goal::Nash, Objective::Nash, 0), (Goal::System, Objective::System, 1)] {
            let is_asked = self.goals.contains(&goal);
            if !(is_asked || work.learning.has(goal.task())) {
                continue;
            }
            let Some((outcome, assigned)) = work.settle(goal.task(), prepared, objective, is_asked)? else {
                return Ok(ControlFlow::Break(()));
            };
            work.warnings.retain(|warning| !assignment.warnings.contains(warning));
            assignment.warnings.append(&mut work.warnings);
            found.goals[slot] = Some(assigned);
            *[&mut assignment.nash, &mut assignment.system][slot] = Some(outcome);
        }
        let [Some(nash), Some(system)] = &found.goals else { return Ok(ControlFlow::Continue(())) };
        let remedies = if self.changes && is_clearly_better(system, nash) {
            let remedies = propose_remedies(prepared, nash, system);
            assignment.warnings.extend(remedies.is_empty().then(|| {
                "no change to the plan was tried, as the optimum uses no place much less; it differs in who goes when".into()
            }));
            remedies
        } else {
            Vec::new()
        };
        for (remedy, file) in remedies.into_iter().zip(&folder::PLANNED[2..]) {
            let (mut change, mut changed) = (Change::new(prepared, &remedy, [nash, system]), None);
            let plugins = &input_of(self.scenario).host.plugins;
            match pool.install(|| Prepared::of_typed(remedy.scenario, plugins)) {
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

/// Turns a fault into an error, and an interruption into None.
fn unless_faulty<T>(flow: ControlFlow<Halt, T>) -> Result<Option<T>, Error> {
    match flow {
        ControlFlow::Break(Halt::Fault(fault)) => Err(Error::Module(fault)),
        other => Ok(other.continue_value()),
    }
}

struct Work<'a> {
    learning: Learning,
    execution: Execution,
    most_rounds: usize,
    slice: f64,
    watch: &'a mut dyn FnMut(AssignProgress) -> ControlFlow<()>,
    /// These warnings come from the latest run of final plans.
    warnings: Vec<String>,
}

impl Work<'_> {
    /// Plays the rounds that a task still needs, if it `goes_on`, and then its final plans. None if that was interrupted.
    fn settle(
        &mut self,
        task: &str,
        prepared: &Prepared,
        objective: Objective,
        goes_on: bool,
    ) -> Result<Option<(Outcome, Assigned)>, Error> {
        let mut run = progress_at_start(&prepared.world);
        loop {
            let search = self.learning.search(task, prepared, || Search::new(prepared, objective, self.slice));
            let is_over = search.stop.is_some() || search.rounds.len() >= if goes_on { self.most_rounds } else { 1 };
            let round = search.rounds.len() + usize::from(!is_over);
            let mut watch = |simulation: &Simulation| {
                (run.time, run.arrived) = (simulation.time(), simulation.tally().arrivals.len() as u64);
                if is_over && simulation.ending().is_some() {
                    self.warnings = passus_run::warnings_of_run(&prepared.world.layout, simulation);
                }
                (self.watch)(AssignProgress { task, round, run, result: None })
            };
            if is_over {
                let assigned = unless_faulty(search.conclude(prepared, &self.execution, &mut watch))?;
                return Ok(assigned.map(|assigned| (Outcome::new(prepared, search, &assigned), assigned)));
            } else if unless_faulty(search.play_round(prepared, &self.execution, &mut watch))?.is_none() {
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
