//! The stepping machinery as the engine sees it.

use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, SocialInfluence, World, reserve_briefly};
use passus_modelling::Execution;

use super::clock::{Clock, Tick};
use super::decision::DecisionRule;
use super::fields::DynamicFields;
use super::floor_walkers::FloorWalkers;
use super::gait::Update;
use super::rules::{Rules, radii};
use super::walker::Walker;

/// Sources look for room once an interval, which should not be much longer than a step.
const LONGEST_INTERVAL: f64 = 0.4;

pub struct Stepping {
    pub rules: Rules,
    /// Each thread decides with a copy of this.
    decision: Box<dyn DecisionRule>,
    pub(super) execution: Execution,
    /// The people of each floor.
    pub floors: Vec<FloorWalkers>,
    /// For each slot, the person's floor and their index among its people.
    whereabouts: Vec<(u32, u32)>,
    interval: f64,
    clock: Clock,
    /// The number of the latest tick.
    ticks: f64,
    /// For each slot, how many people appeared before its person. Only the sequential update keeps this.
    entry_order: Vec<u64>,
    admitted: u64,
    /// For each slot, by how many standard deviations the person's stride is longer than the mean.
    deviations: Vec<f64>,
    /// The end of the latest interval.
    pub(super) now: f64,
    fields: Option<DynamicFields>,
}

impl Stepping {
    pub fn new(decision: Box<dyn DecisionRule>, world: Arc<World>, execution: Execution) -> Self {
        let people = |floor| FloorWalkers::new(world.goals.iter().filter(|goal| goal.floor == floor).count() > 1);
        let floors = (0..world.layout.floors.len()).map(people).collect();
        // Nobody may have two turns in one interval. The fastest take the quickest steps.
        let fastest = world.layout.fastest_speed();
        let needs = decision.needs(&world, radii(&world).1);
        let rules = Rules::new(world, needs, execution.vectors);
        let interval = LONGEST_INTERVAL.min(0.999 * rules.gait.stride(fastest, f64::NEG_INFINITY) / fastest);
        Self {
            interval: interval.min(rules.gait.tick().unwrap_or(interval)),
            fields: DynamicFields::new(&rules.world, rules.gait.field_interval),
            rules,
            decision,
            execution,
            floors,
            whereabouts: Vec::new(),
            clock: Clock::default(),
            ticks: 0.0,
            entry_order: Vec::new(),
            admitted: 0,
            deviations: Vec::new(),
            now: 0.0,
        }
    }

    /// No step can be due before this. On a clock, one that fell due since the latest tick is taken at the next.
    fn earliest(&self) -> f64 {
        self.rules.gait.tick().map_or(self.now, |seconds| self.ticks * seconds).next_up()
    }

    fn advance_events(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        for (people, floor) in self.floors.iter_mut().zip(&self.rules.world.layout.floors) {
            if people.walkers.iter().any(|walker| walker.next_step <= until) {
                reserve_briefly(footfalls, people.walkers.len());
                people.advance(&self.rules, &*self.decision, floor.period, until, &self.execution, footfalls);
            }
        }
        if self.floors.len() > 1 {
            footfalls.sort_by(|a, b| a.time.total_cmp(&b.time));
        }
    }

    /// Carries out the tick of the interval that ends at `until`, if it has one.
    fn advance_clock(&mut self, seconds: f64, until: f64, footfalls: &mut Vec<Footfall>) {
        // The engine's time is a sum of intervals, which drifts from the multiples of a tick.
        let number = (until / seconds + 1e-4).floor();
        if std::mem::replace(&mut self.ticks, number) == number {
            return;
        }
        let (rules, entry_order, execution) = (&self.rules, &self.entry_order[..], &self.execution);
        for (people, floor) in self.floors.iter_mut().zip(&rules.world.layout.floors) {
            let may_swap = rules.has_swapping && people.has_several_goals;
            let tick = Tick {
                rules,
                time: until.min(number * seconds),
                period: floor.period,
                may_swap,
                entry_order,
                execution,
            };
            self.clock.tick(&tick, &*self.decision, &mut people.walkers, footfalls);
        }
    }
}

impl Model for Stepping {
    fn interval(&self) -> f64 {
        self.interval
    }

    fn reserve(&mut self, floor: usize, people: usize) {
        self.floors[floor].walkers.reserve(people);
        self.whereabouts.reserve(people);
        self.deviations.reserve(people);
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        let (mut walker, deviations) = Walker::new(slot, person, &self.rules.gait, self.rules.world.layout.seed);
        walker.follow(order, self.earliest());
        self.rules.allow_for(walker.stride);
        let walkers = &mut self.floors[person.floor].walkers;
        self.whereabouts.resize(self.whereabouts.len().max(slot as usize + 1), (0, 0));
        self.whereabouts[slot as usize] = (person.floor as u32, walkers.len() as u32);
        walkers.push(walker);
        self.deviations.resize(self.whereabouts.len(), 0.0);
        self.deviations[slot as usize] = deviations;
        if self.rules.gait.update == Update::Sequential {
            self.entry_order.resize(self.whereabouts.len(), 0);
            (self.entry_order[slot as usize], self.admitted) = (self.admitted, self.admitted + 1);
        }
        self.rules.draw_wall_shyness(slot, person);
    }

    fn direct(&mut self, slot: u32, order: Order) {
        let (floor, index) = self.whereabouts[slot as usize];
        let (earliest, goals) = (self.earliest(), &self.rules.world.goals);
        let walker = &mut self.floors[floor as usize].walkers[index as usize];
        if !Arc::ptr_eq(&goals[usize::from(walker.goal)].barriers, &goals[order.goal].barriers) {
            walker.open_floor = 0.0;
        }
        walker.follow(order, earliest);
    }

    fn remove(&mut self, slot: u32) {
        let (floor, index) = self.whereabouts[slot as usize];
        let walkers = &mut self.floors[floor as usize].walkers;
        walkers.swap_remove(index as usize);
        if let Some(moved) = walkers.get(index as usize) {
            self.whereabouts[moved.slot as usize].1 = index;
        }
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.set_speed_on_treads(slot, speed, f64::INFINITY);
    }

    fn set_speed_on_treads(&mut self, slot: u32, speed: f64, tread: f64) {
        let (floor, index) = self.whereabouts[slot as usize];
        let (stride, earliest) = (self.rules.gait.stride(speed, self.deviations[slot as usize]), self.earliest());
        // A speed that the interval was not chosen for must not give two turns in one.
        let duration = (stride / speed).max(1.0005 * self.interval);
        self.rules.allow_for(stride as f32);
        self.floors[floor as usize].walkers[index as usize].set_pace(
            stride.min(tread) as f32,
            duration as f32,
            earliest,
        );
    }

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        influences.clone_into(&mut self.rules.influences);
    }

    fn set_bystanders(&mut self, bodies: &[Person]) {
        self.floors.iter_mut().for_each(|people| people.bystanders.clear());
        for body in bodies {
            let (walker, _) = Walker::new(u32::MAX, body, &self.rules.gait, self.rules.world.layout.seed);
            self.floors[body.floor].bystanders.push(walker);
        }
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        if let Some(fields) = &mut self.fields {
            fields.refresh(
                until,
                &self.rules.world,
                &self.floors,
                self.execution.threads() - 1,
                &mut self.rules.fields,
            );
        }
        for people in &mut self.floors {
            people.walkers.extend_from_slice(&people.bystanders);
        }
        match self.rules.gait.tick() {
            Some(seconds) => self.advance_clock(seconds, until, footfalls),
            None => self.advance_events(until, footfalls),
        }
        for people in &mut self.floors {
            people.walkers.truncate(people.walkers.len() - people.bystanders.len());
        }
        self.now = until;
    }
}
