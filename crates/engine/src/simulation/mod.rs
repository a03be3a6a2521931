//! The clock: a run, one interval at a time.

mod steering;

use std::sync::Arc;

use passus_scenario::{Action, Plans, Stop};
use passus_trajectory::{Roles, Row};

use crate::crowd::Crowd;
use crate::facilities::Facilities;
use crate::memory::trim;
use crate::release::{Entrant, Release};
use crate::routes::{Congestion, needless_queues};
use crate::stuck::{StuckPerson, Watch};
use crate::{Model, NeedlessQueue, RouteRule, Tally, Trip, World};
pub use steering::{Newcomer, Seen};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    AllArrived,
    Duration,
    Stuck,
}

pub struct Simulation {
    world: Arc<World>,
    crowd: Crowd,
    release: Release,
    facilities: Option<Facilities>,
    congestion: Option<Congestion>,
    watch: Watch,
    now: f64,
    /// How many of the events have happened.
    events: usize,
    has_news: bool,
    has_roles: bool,
    all_stuck: bool,
    /// How many of the crowd's rows have been returned. Steering adds others between two intervals.
    returned: usize,
    shut_by_hand: Vec<Stop>,
    /// With the time of its next call.
    rule: Option<(Box<dyn RouteRule>, f64)>,
    fault: Option<String>,
}

impl Simulation {
    pub fn new(world: Arc<World>, model: Box<dyn Model>) -> Self {
        Self {
            crowd: Crowd::new(world.clone(), model),
            release: Release::new(&world),
            facilities: Facilities::new(&world),
            congestion: Congestion::new(&world),
            watch: Watch::default(),
            has_roles: world.layout.is_social(),
            world,
            now: 0.0,
            events: 0,
            has_news: false,
            all_stuck: false,
            returned: 0,
            shut_by_hand: Vec::new(),
            rule: None,
            fault: None,
        }
    }

    /// Before the run of a layout that `is_steered`, gives it a rule for its routes.
    pub fn ruled_by(self, rule: Option<Box<dyn RouteRule>>) -> Self {
        Self { rule: rule.map(|rule| (rule, 0.0)), ..self }
    }

    /// Before the run, puts these plans in place of the scenario's.
    pub fn following(mut self, plans: Arc<Plans>) -> Self {
        self.crowd.guide.iter_mut().for_each(|guide| guide.plans = plans.clone());
        self
    }

    /// What those who follow plans did, in the order in which they set out.
    pub fn into_trips(self) -> Vec<Trip> {
        self.crowd.guide.map_or(Vec::new(), |guide| guide.into_trips(self.now))
    }

    /// Simulates one interval and returns its rows in order of time.
    pub fn advance(&mut self) -> &[Row] {
        self.advance_towards(f64::INFINITY)
    }

    /// The same, but if nobody is there or comes before `limit`, the clock only moves on to that.
    pub fn advance_towards(&mut self, limit: f64) -> &[Row] {
        self.crowd.rows.drain(..self.returned);
        trim(&mut self.crowd.rows);
        let idle_until = self.end_of_idle_time();
        self.now = self.now.max(idle_until.min(limit));
        if idle_until <= limit {
            self.simulate_interval();
        }
        self.crowd.now = self.now;
        self.return_rows()
    }

    fn simulate_interval(&mut self) {
        self.crowd.now = self.now;
        self.carry_out_events();
        let until = self.end_of_interval();
        self.admit_entrants(until);
        self.crowd.end_waits(until);
        self.consult_rule();
        self.reconsider_ways();
        self.crowd.look_after_each_other();
        self.run_facilities(until);
        self.crowd.move_people(until);
        self.crowd.end_waits(until);
        self.crowd.forget_leavers();
        (self.now, self.crowd.now) = (until, until);
        self.crowd.heed_steering();
        self.watch_progress();
    }

    /// Why a model or a rule from outside could not go on. Nothing that is simulated after that means anything.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref().or(self.crowd.model.fault())
    }

    /// The rows that were last returned, with the groups and roles so far if people have any.
    pub fn latest(&self) -> (&[Row], Option<&Roles>) {
        (&self.crowd.rows[..self.returned], self.has_roles.then_some(&self.crowd.social.roles))
    }

    /// Why the run is over, if it is.
    pub fn ending(&self) -> Option<Ending> {
        let all_arrived = self.present() == 0 && self.due_times().next().is_none();
        match self.world.layout.duration {
            _ if self.all_stuck => Some(Ending::Stuck),
            Some(duration) if self.now < duration => None,
            _ if all_arrived => Some(Ending::AllArrived),
            Some(_) => Some(Ending::Duration),
            None => None,
        }
    }

    /// A last row for everybody who is still there, at the place of their latest footfall.
    pub fn closing_rows(&mut self) -> &[Row] {
        let unreturned = self.crowd.rows.split_off(self.returned);
        self.facilities.iter_mut().for_each(|facilities| facilities.close(&mut self.crowd));
        self.crowd.rows = unreturned;
        for slot in 0..self.crowd.slots() {
            self.crowd.stand_until(slot as u32, self.now);
        }
        self.return_rows()
    }

    fn return_rows(&mut self) -> &[Row] {
        if !self.crowd.rows.is_sorted_by(|a, b| a.time <= b.time) {
            self.crowd.rows.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
        self.returned = self.crowd.rows.len();
        &self.crowd.rows
    }

    /// The simulated time. A run that ends with an arrival ends at that moment.
    pub fn time(&self) -> f64 {
        match (self.ending(), self.world.layout.duration) {
            (Some(Ending::AllArrived), None) => {
                self.tally().arrivals.iter().copied().fold(self.tally().last_removal, f64::max)
            }
            _ => self.now,
        }
    }

    pub fn tally(&self) -> &Tally {
        &self.crowd.tally
    }

    /// Frees the model's memory for what comes after the run.
    pub fn into_tally(self) -> Tally {
        self.crowd.tally
    }

    pub fn present(&self) -> u64 {
        self.crowd.count() as u64
    }

    /// The id of everybody who is there, and the index of their goal.
    pub fn people(&self) -> impl Iterator<Item = (u32, usize)> {
        self.crowd.people().map(|(_, person, journey)| (person.id, journey.goal.into()))
    }

    /// The time that people have spent in the run, summed over all of them.
    pub fn person_seconds(&self) -> f64 {
        let of_present = self.crowd.people().map(|(.., journey)| self.now - journey.entered);
        self.tally().seconds_of_departed + of_present.sum::<f64>()
    }

    pub fn stuck(&self) -> Vec<StuckPerson> {
        self.watch.stuck(&self.world, &self.crowd)
    }

    /// How many of the layout's events have taken place.
    pub fn events_so_far(&self) -> usize {
        self.events
    }

    /// The long queues so far that had a quicker way beside them, the worst first.
    pub fn needless_queues(&self) -> Vec<NeedlessQueue> {
        needless_queues(&self.world, self.tally(), &self.crowd.conditions, |number| self.crowd.destination(number))
    }

    /// When people are next due at each source and stop. A time in the past means that they find no room.
    fn due_times(&self) -> impl Iterator<Item = f64> {
        self.release.due_times(&self.world).chain(self.facilities.iter().flat_map(Facilities::due_times))
    }

    fn next_event(&self) -> f64 {
        self.world.layout.events.get(self.events).map_or(f64::INFINITY, |event| event.time)
    }

    fn end_of_idle_time(&self) -> f64 {
        if self.present() > 0 {
            return f64::NEG_INFINITY;
        }
        let next_change = self.facilities.as_ref().map_or(f64::INFINITY, Facilities::next_change);
        let end = self.world.layout.duration.unwrap_or(f64::INFINITY).min(self.next_event()).min(next_change);
        self.due_times().fold(end, f64::min)
    }

    fn end_of_interval(&self) -> f64 {
        let end = self.world.layout.duration.unwrap_or(f64::INFINITY).min(self.next_event());
        end.min(self.now + self.crowd.model.interval())
    }

    fn carry_out_events(&mut self) {
        while self.next_event() <= self.now {
            if let Action::Alarm { .. } = self.world.layout.events[self.events].action {
                self.release.stop_after(&self.world, self.now);
                self.facilities.iter_mut().for_each(|facilities| facilities.stop_bringing(self.now));
            }
            self.crowd.carry_out(self.events, self.now);
            (self.events, self.has_news) = (self.events + 1, true);
        }
        if std::mem::take(&mut self.has_news) {
            self.crowd.spread_news(self.now);
            self.congestion.iter_mut().for_each(Congestion::forget);
            self.rule.iter_mut().for_each(|(_, due)| *due = self.now);
        }
    }

    fn consult_rule(&mut self) {
        if let Some((rule, due)) = self.rule.as_mut().filter(|(_, due)| *due <= self.now + 1e-9 && self.fault.is_none())
        {
            *due = self.now + rule.interval();
            self.fault = self.crowd.consult(&**rule).err();
        }
    }

    fn admit_entrants(&mut self, until: f64) {
        let bystanders = self.facilities.iter().flat_map(|facilities| &facilities.bystanders);
        let present = self.crowd.people().map(|(_, person, _)| person).chain(bystanders.copied());
        let mut entrants = self.release.entrants(&self.world, present, &self.crowd.conditions.epochs, self.now, until);
        for together in entrants.chunk_by(|a, b| a.person.floor == b.person.floor) {
            self.crowd.reserve(together[0].person.floor, together.len());
        }
        entrants.reverse();
        while let Some(Entrant { person, source, time }) = entrants.pop() {
            trim(&mut entrants);
            self.crowd.enter(person, source, time, None);
        }
    }

    fn reconsider_ways(&mut self) {
        let inside =
            |mouth| self.facilities.as_ref().map_or(0, |facilities| facilities.queueing_behind(&self.world, mouth));
        self.congestion
            .iter_mut()
            .for_each(|congestion| congestion.survey(&self.world, &mut self.crowd, inside, self.now));
    }

    fn run_facilities(&mut self, until: f64) {
        if let Some(facilities) = &mut self.facilities {
            self.has_news |= facilities.advance(&self.world, &mut self.crowd, self.now, until);
        }
    }

    fn watch_progress(&mut self) {
        let riders = self.facilities.iter().flat_map(Facilities::riders);
        if let Some(is_at_a_standstill) = self.watch.look(&self.world, &mut self.crowd, riders, self.now) {
            self.crowd.count_on_floors(self.now);
            let is_waiting = self.present() > 0 || self.due_times().next().is_some();
            let is_more_to_come = self.next_event().is_finite() || self.due_times().any(|due| due > self.now);
            self.all_stuck = is_at_a_standstill && is_waiting && !is_more_to_come;
        }
    }
}
