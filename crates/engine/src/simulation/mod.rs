//! The clock: a run, one interval at a time.

mod reading;
mod steering;

use std::sync::Arc;

use passus_scenario::Plans;
use passus_trajectory::Row;

use crate::Model;
use crate::behaviours::Behaviours;
use crate::crowd::Parts;
use crate::facilities::Facilities;
use crate::memory::trim;
use crate::steering::commands;
use crate::systems::sources::Sources;
use crate::systems::stuck::StuckWatch;
use crate::systems::walking::Walking;
use crate::systems::{events, leaving, roles, timers, visits};
use crate::wayfinding::quickest::Quickest;
use crate::wayfinding::rule::{OutsideRule, RouteRule};
use crate::world::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    AllArrived,
    Duration,
    Stuck,
}

pub struct Simulation {
    parts: Parts,
    sources: Sources,
    rule: OutsideRule,
    quickest: Quickest,
    behaviours: Behaviours,
    facilities: Facilities,
    walking: Walking,
    watch: StuckWatch,
    all_stuck: bool,
    has_roles: bool,
    /// How many of the output's rows have been returned. Steering adds others between two intervals.
    returned: usize,
}

impl Simulation {
    pub fn new(world: Arc<World>, model: Box<dyn Model>) -> Self {
        let parts = Parts::new(world, model);
        Self {
            sources: Sources::new(&parts.world),
            rule: OutsideRule::default(),
            quickest: Quickest::new(&parts.world),
            behaviours: Behaviours::default(),
            facilities: Facilities::new(&parts.world),
            walking: Walking::new(&parts.world, &parts.state),
            watch: StuckWatch::default(),
            all_stuck: false,
            has_roles: parts.world.layout.is_social(),
            returned: 0,
            parts,
        }
    }

    /// Before the run of a layout that `is_steered`, gives it a rule for its routes.
    pub fn ruled_by(self, rule: Option<Box<dyn RouteRule>>) -> Self {
        Self { rule: OutsideRule::new(rule), ..self }
    }

    /// Before the run, puts these plans in place of the scenario's.
    pub fn following(mut self, plans: Arc<Plans>) -> Self {
        self.parts.state.trips.iter_mut().for_each(|trips| trips.plans = plans.clone());
        self
    }

    /// Before the run, asks for the [`Self::person_table`].
    pub fn with_person_table(mut self) -> Self {
        self.parts.output.people.is_on = true;
        self
    }

    /// These are the stages of every interval, in their order.
    fn simulate_interval(&mut self) {
        self.carry_out_events();
        let until = self.next_fixed_time().min(self.now() + self.parts.model.interval());
        let crowd = &mut self.parts.lend();
        self.sources.release(crowd, self.facilities.bystanders(), until);
        timers::run(crowd, until);
        self.rule.consult(crowd);
        self.quickest.reconsider(crowd, |entrance| self.facilities.queue_behind(entrance));
        self.behaviours.update(crowd);
        self.facilities.advance(crowd, until);
        roles::announce(crowd, until);
        self.walking.advance(crowd, until);
        timers::run(crowd, until);
        leaving::remove_leavers(crowd.state, crowd.model);
        crowd.state.now = until;
        visits::check(crowd);
        commands::dismiss_riders(crowd);
        self.watch_for_locks();
    }

    fn carry_out_events(&mut self) {
        let (now, crowd) = (self.now(), &mut self.parts.lend());
        if events::carry_out(crowd) {
            self.sources.stop_after(crowd.world, now);
            self.facilities.stop_bringing(now);
        }
        if events::spread_news(crowd) {
            self.quickest.start_afresh();
            self.rule.start_afresh(now);
        }
    }

    fn watch_for_locks(&mut self) {
        let Parts { world, state, output, .. } = &mut self.parts;
        let now = state.now;
        if let Some(is_at_a_standstill) =
            self.watch.look(world, &mut state.people, self.facilities.linked_riders(), now)
        {
            output.count_on_floors(world, &state.people, now);
            let has_events_left = events::next_time(&world.layout, state).is_finite();
            let is_waiting = !self.have_all_arrived();
            let is_more_to_come = has_events_left || self.due_times().any(|due| due > now);
            self.all_stuck = is_at_a_standstill && is_waiting && !is_more_to_come;
        }
    }

    /// Simulates one interval and returns its rows in order of time.
    pub fn advance(&mut self) -> &[Row] {
        self.advance_towards(f64::INFINITY)
    }

    /// Does the same, but if nobody is there or comes before `limit`, the clock only moves on to that.
    pub fn advance_towards(&mut self, limit: f64) -> &[Row] {
        self.parts.output.rows.drain(..self.returned);
        trim(&mut self.parts.output.rows);
        let idle_until = self.end_of_idle_time();
        self.parts.state.now = self.now().max(idle_until.min(limit));
        if idle_until <= limit {
            self.simulate_interval();
        }
        self.return_rows()
    }

    /// Gives a last row to everybody who is still there, at the place of their latest footfall.
    pub fn closing_rows(&mut self) -> &[Row] {
        let crowd = &mut self.parts.lend();
        crowd.output.rows = crowd.output.rows.split_off(self.returned);
        self.facilities.close(&mut crowd.output.tally);
        (0..crowd.state.people.slots() as u32).for_each(|slot| crowd.stand_until(slot, crowd.state.now));
        self.return_rows()
    }

    fn return_rows(&mut self) -> &[Row] {
        let rows = &mut self.parts.output.rows;
        if !rows.is_sorted_by(|a, b| a.time <= b.time) {
            rows.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        self.returned = rows.len();
        rows
    }

    /// Reads the clock, which unlike [`Self::time`] does not go back to the last arrival.
    pub fn now(&self) -> f64 {
        self.parts.state.now
    }

    /// Says why the run is over, if it is.
    pub fn ending(&self) -> Option<Ending> {
        match self.parts.world.layout.duration {
            _ if self.all_stuck => Some(Ending::Stuck),
            Some(duration) if self.now() < duration => None,
            _ if self.have_all_arrived() => Some(Ending::AllArrived),
            Some(_) => Some(Ending::Duration),
            None => None,
        }
    }

    fn have_all_arrived(&self) -> bool {
        self.parts.state.people.count() == 0 && self.due_times().next().is_none()
    }

    /// Lists when people are next due at each source and stop. A time in the past means that they find no room.
    fn due_times(&self) -> impl Iterator<Item = f64> {
        self.sources.due_times(&self.parts.world).chain(self.facilities.due_times())
    }

    /// Gives the time of the next event or of the run's end, at which an interval must end.
    fn next_fixed_time(&self) -> f64 {
        let layout = &self.parts.world.layout;
        layout.duration.unwrap_or(f64::INFINITY).min(events::next_time(layout, &self.parts.state))
    }

    fn end_of_idle_time(&self) -> f64 {
        if self.parts.state.people.count() > 0 {
            return f64::NEG_INFINITY;
        }
        self.due_times().fold(self.next_fixed_time().min(self.facilities.next_change()), f64::min)
    }
}
