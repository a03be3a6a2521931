//! The rounds of one assignment, and when they have settled.

use std::ops::ControlFlow;
use std::time::Instant;

use passus_engine::Simulation;
use passus_models::Execution;
use passus_run::{Prepared, one_thread};
use serde::{Deserialize, Serialize};

use super::links::{self, Objective};
use super::memory::Population;
use super::round::{self, Halt, Round, RoundRun, WINDOW};
use super::usage::Assigned;
use crate::statistics::mean;

const SETTLED: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stop {
    Settled,
    /// Nobody can find a better way.
    FixedPoint,
    OneRoute,
}

/// All that is needed to go on with an assignment.
#[derive(Serialize, Deserialize)]
pub struct Search {
    pub objective: Objective,
    /// The length of a time slice, in seconds.
    slice: f64,
    pub rounds: Vec<Round>,
    pub stop: Option<Stop>,
    people: Population,
    /// The rounds that may yet give the final plans, each with everybody's plan.
    candidates: Vec<(usize, Vec<u32>)>,
    /// These are the wall-clock times of the runs, and of all that is done between them.
    pub simulation_seconds: f64,
    pub search_seconds: f64,
}

impl Search {
    /// The paper gives none. Queues at doors build up within seconds.
    pub const USUAL_SLICE: f64 = 5.0;

    pub fn new(prepared: &Prepared, objective: Objective, slice: f64) -> Self {
        let (rounds, candidates, people) = (Vec::new(), Vec::new(), Population::new(&prepared.world));
        Self { objective, slice, rounds, stop: None, people, candidates, simulation_seconds: 0.0, search_seconds: 0.0 }
    }

    /// Whether what was stored can belong to this scenario.
    pub fn fits(&self, prepared: &Prepared) -> bool {
        let plans = self.candidates.iter().map(|(_, plans)| &plans[..]);
        self.people.is_sound(&prepared.world, plans)
            && self.candidates.is_empty() == self.rounds.is_empty()
            && self.candidates.iter().all(|(round, _)| *round < self.rounds.len())
    }

    /// Goes once through the cycle of the paper's figure 7. If it is given up, nothing has changed.
    pub fn play_round(
        &mut self,
        prepared: &Prepared,
        execution: &Execution,
        watch: &mut dyn FnMut(&Simulation) -> ControlFlow<()>,
    ) -> ControlFlow<Halt> {
        let began = Instant::now();
        let round_run = RoundRun::new(prepared, execution, self.people.plans(&self.people.current), watch)?;
        let ran = Instant::now();
        let (world, number) = (&*prepared.world, self.rounds.len());
        let costs = links::LinkCosts::new(&round_run.trips, self.slice, self.objective);
        self.people.remember(&round_run, &costs);
        self.candidates.push((number, self.people.current.clone()));
        let sampled_gap = round_run.gap(world, &costs, round::SAMPLE);
        if number == 0 && !round_run.offers_a_choice(world) {
            self.stop = Some(Stop::OneRoute);
        } else if sampled_gap == 0.0 && round_run.gap(world, &costs, usize::MAX) == 0.0 {
            self.stop = Some(Stop::FixedPoint);
        }
        self.rounds.push(round_run.figures(world, sampled_gap));
        self.people.revise(world, &round_run, &costs, number);
        self.stop = self.stop.or(self.has_settled().then_some(Stop::Settled));
        let best = self.final_round();
        self.candidates.retain(|(round, _)| round + WINDOW > number || *round == best);
        self.simulation_seconds += (ran - began).as_secs_f64();
        self.search_seconds += ran.elapsed().as_secs_f64();
        ControlFlow::Continue(())
    }

    /// Section 3.3 leaves open what a small change is.
    fn has_settled(&self) -> bool {
        let mut spans =
            self.rounds.rchunks_exact(WINDOW).map(|span| mean(span.iter().map(|round| round.mean_travel_time)));
        spans.next().zip(spans.next()).is_some_and(|(late, early)| (late - early).abs() <= SETTLED * late)
    }

    /// A tenth of the people are always trying something, so the last round need not be the best.
    fn final_round(&self) -> usize {
        let rank = |&number: &usize| {
            let round = &self.rounds[number];
            (round.unfinished, if self.objective == Objective::Nash { round.gap } else { round.mean_travel_time })
        };
        let numbers = self.candidates.iter().map(|(number, _)| *number);
        let recent =
            numbers.filter(|number| self.objective == Objective::System || number + WINDOW >= self.rounds.len());
        recent.rev().min_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1))).unwrap_or(0)
    }

    /// Runs the final plans once more, after at least one round.
    pub fn conclude(
        &self,
        prepared: &Prepared,
        execution: &Execution,
        watch: &mut dyn FnMut(&Simulation) -> ControlFlow<()>,
    ) -> ControlFlow<Halt, Assigned> {
        let number = self.final_round();
        let (_, chosen) = self.candidates.iter().find(|(round, _)| *round == number).expect("a round was played");
        let plans = self.people.plans(chosen);
        let round_run = RoundRun::new(prepared, execution, plans.clone(), watch)?;
        let gap = round_run.gap(
            &prepared.world,
            &links::LinkCosts::new(&round_run.trips, self.slice, self.objective),
            usize::MAX,
        );
        ControlFlow::Continue(Assigned::new(prepared, &plans, &round_run, self.rounds.clone(), number, gap))
    }

    /// A whole assignment on one thread, under a built-in model.
    pub fn run(prepared: &Prepared, objective: Objective, most_rounds: usize) -> Assigned {
        let (mut search, execution) = (Self::new(prepared, objective, Self::USUAL_SLICE), one_thread());
        while search.stop.is_none() && search.rounds.len() < most_rounds {
            let _ = search.play_round(prepared, &execution, &mut |_| ControlFlow::Continue(()));
        }
        search
            .conclude(prepared, &execution, &mut |_| ControlFlow::Continue(()))
            .continue_value()
            .expect("nothing interrupts")
    }
}
