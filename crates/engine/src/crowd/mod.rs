//! Everybody who is there: their places, their rows, and the model that moves them.

mod choosing;
mod diverting;
mod events;
mod journey;
mod planned;
mod present;
mod refitting;
mod riding;
mod ruling;
mod social;
mod steering;
mod timers;
mod visiting;
mod zones;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::sync::Arc;

use passus_geometry::Point;
use passus_scenario::{Limits, Random, Stop};
use passus_trajectory::Row;
use prefetch_index::prefetch_index;

use crate::memory::trim;
use crate::routes::{Conditions, Plan, PlanKey};
use crate::stuck::Progress;
use crate::{Footfall, LOOK_AHEAD, Model, Order, Person, Purpose, Tally, World, reserve_briefly};
use journey::Transit;
pub(crate) use journey::{Journey, Task};
use planned::Guide;
use present::Present;
pub use ruling::{Chooser, Fork, RouteRule};
use social::Social;
pub(crate) use social::{Errand, Phase};
use steering::Steering;
use timers::Timer;
use visiting::Desk;

pub(crate) struct Crowd {
    world: Arc<World>,
    pub model: Box<dyn Model>,
    /// By slot.
    present: Vec<Option<Present>>,
    pub journeys: Vec<Journey>,
    /// By slot, as far as anybody has come to a facility.
    transits: Vec<Transit>,
    free_slots: Vec<u32>,
    /// Each as a time's bits, a slot and what is due.
    timers: BinaryHeap<Reverse<(u64, u32, Timer)>>,
    /// People who have left during this interval, and whom the model is yet to forget.
    leavers: Vec<u32>,
    /// Those who have left since the latest look for stuck people, which was progress too.
    pub departed: Vec<(Person, Progress)>,
    pub conditions: Conditions,
    plans: BTreeMap<PlanKey, Arc<Plan>>,
    /// By mouth: for a vehicle's door, the seconds until one could board there, and what each further person adds.
    pub boarding_delays: Vec<(f64, f64)>,
    /// By target.
    pub desks: Vec<Desk>,
    /// People's ids, each with a diversion that they have been in.
    diverted: BTreeSet<(u32, usize)>,
    /// The event that gave the alarm.
    alarm: Option<usize>,
    /// None unless somebody follows plans.
    pub guide: Option<Guide>,
    pub social: Social,
    pub steering: Steering,
    /// When the present interval began.
    pub now: f64,
    /// Whether any footfall can matter, and not only one that reaches a target.
    heeds_footfalls: bool,
    footfalls: Vec<Footfall>,
    pub rows: Vec<Row>,
    pub tally: Tally,
}

impl Crowd {
    pub fn new(world: Arc<World>, model: Box<dyn Model>) -> Self {
        let layout = &world.layout;
        let mut crowd = Self {
            model,
            present: Vec::new(),
            journeys: Vec::new(),
            transits: Vec::new(),
            free_slots: Vec::new(),
            timers: BinaryHeap::new(),
            leavers: Vec::new(),
            departed: Vec::new(),
            conditions: Conditions::new(layout),
            plans: BTreeMap::new(),
            boarding_delays: vec![(0.0, 0.0); layout.facilities.mouths.len()],
            desks: layout.targets.iter().map(Desk::new).collect(),
            diverted: BTreeSet::new(),
            alarm: None,
            heeds_footfalls: false,
            guide: Guide::new(&world),
            steering: Steering::default(),
            social: Social::new(layout),
            now: 0.0,
            footfalls: Vec::new(),
            rows: Vec::new(),
            tally: Tally::new(layout),
            world,
        };
        crowd.heeds_footfalls = crowd.must_heed_footfalls();
        crowd
    }

    fn must_heed_footfalls(&self) -> bool {
        let World { layout, network, .. } = &*self.world;
        network.openings.iter().flatten().any(|openings| !openings.is_empty())
            || self.guide.is_some()
            || !layout.zones.is_empty()
            || !layout.diversions.areas.is_empty()
            || layout.floors.iter().any(|floor| floor.grounds.len() > 1)
    }

    pub fn slots(&self) -> usize {
        self.present.len()
    }

    pub fn count(&self) -> usize {
        self.present.len() - self.free_slots.len()
    }

    pub fn person(&self, slot: u32) -> Option<Person> {
        self.present[slot as usize].as_ref().map(Present::person)
    }

    pub fn people(&self) -> impl Iterator<Item = (u32, Person, &Journey)> {
        let slots = (0..).zip(self.present.iter().zip(&self.journeys));
        slots.filter_map(|(slot, (present, journey))| Some((slot, present.as_ref()?.person(), journey)))
    }

    pub fn people_mut(&mut self) -> impl Iterator<Item = (u32, Person, &mut Journey)> {
        let slots = (0..).zip(self.present.iter().zip(&mut self.journeys));
        slots.filter_map(|(slot, (present, journey))| Some((slot, present.as_ref()?.person(), journey)))
    }

    pub fn count_on_floors(&mut self, time: f64) {
        let mut counts = vec![0; self.world.layout.floors.len()];
        if counts.len() > 1 {
            self.people().for_each(|(_, person, _)| counts[person.floor] += 1);
            self.tally.on_floors.push((time, counts));
        }
    }

    fn at(&self, slot: u32) -> Present {
        self.present[slot as usize].expect("the slot is in use")
    }

    pub fn transit(&self, slot: u32) -> Transit {
        self.transits.get(slot as usize).copied().unwrap_or_default()
    }

    /// Keeps a crowd that never meets a facility from paying for them.
    fn alter_transit(&mut self, slot: u32, alter: impl FnOnce(&mut Transit)) {
        let mut transit = self.transit(slot);
        alter(&mut transit);
        if transit != self.transit(slot) {
            self.transits.resize(self.present.len(), Transit::default());
            self.transits[slot as usize] = transit;
        }
    }

    /// Somebody who is there, with their place in the plan's coordinates and the time of their latest row.
    pub fn whereabouts(&self, slot: u32) -> (Person, Point, f64) {
        let (person, latest_row) = (self.at(slot).person(), self.at(slot).latest_row);
        (person, person.position + self.world.layout.floors[person.floor].origin, latest_row)
    }

    /// Makes room at once, as a large crowd's buffers would leave holes in memory by growing.
    pub fn reserve(&mut self, floor: usize, people: usize) {
        let slots = people.saturating_sub(self.free_slots.len());
        self.present.reserve(slots);
        self.journeys.reserve(slots);
        reserve_briefly(&mut self.rows, people);
        self.model.reserve(floor, people);
    }

    /// Somebody appears, and gets a slot. With a `velocity`, they are under way already.
    pub fn enter(&mut self, person: Person, source: usize, time: f64, velocity: Option<Point>) -> u32 {
        let journey = Journey::new(source, time);
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.present.push(None);
            self.journeys.push(journey);
            self.present.len() as u32 - 1
        });
        self.present[slot as usize] = Some(Present::new(person));
        self.alter_transit(slot, |transit| *transit = Transit::default());
        self.journeys[slot as usize] = journey;
        self.stand_until(slot, time);
        let is_stranded = self.introduce(slot, time);
        let mut random = Random::new(self.world.layout.seed, self.lot_of(slot), "premovement");
        let sets_off = time + self.world.layout.sources[source].premovement.draw(Limits::DELAY, &mut random);
        if let Some(way) = self.diversion_of(slot).filter(|_| !is_stranded) {
            self.journeys[slot as usize].route = way;
        }
        self.skip_by_chance(slot);
        let mut order = self.set_out(slot, sets_off);
        if is_stranded {
            order.from = f64::INFINITY;
            self.journeys[slot as usize].task = Task::Stranded;
        } else if sets_off > time {
            order.from = f64::INFINITY;
            self.journeys[slot as usize].task = Task::Standing;
            self.wake_at(slot, sets_off);
        }
        self.admit(slot, Order { velocity, ..order });
        self.alert(slot, time);
        let own = &self.world.layout.sources[source];
        self.tally.spawned += 1;
        // Those whom a program adds are numbered after all sources.
        self.tally.spawned_by[source] += u32::from(person.id < own.first_id + own.count);
        slot
    }

    fn admit(&mut self, slot: u32, order: Order) {
        self.model.admit(slot, &self.at(slot).person(), order);
        self.journeys[slot as usize].zone = None;
        self.heed_zones(slot);
        if self.social.is_used {
            self.tell_speed(slot);
        }
    }

    /// A counter stands for its service point.
    pub fn stop_of(&self, target: usize) -> Stop {
        self.world.layout.targets[target].counter_of.map_or(Stop::Target(target), Stop::Facility)
    }

    fn arrive(&mut self, slot: u32, stop: Stop, time: f64) {
        let journey = &mut self.journeys[slot as usize];
        self.tally.arrivals.push(time);
        match stop {
            Stop::Target(index) => self.tally.arrivals_at[index].push(time),
            Stop::Facility(index) => self.tally.arrivals_through[index].push(time),
        }
        self.tally.seconds_of_departed += time - journey.entered;
        (journey.progress, journey.leg) = (Progress::from(time), journey::EVACUATING);
        self.leavers.push(slot);
        if journey.task != Task::Riding {
            journey.task = Task::Standing;
            // The order keeps a leaver still for the rest of the interval.
            self.model.direct(
                slot,
                Order { goal: journey.goal.into(), from: f64::INFINITY, purpose: Purpose::Leave, velocity: None },
            );
        }
    }

    pub fn move_people(&mut self, until: f64) {
        let mut footfalls = std::mem::take(&mut self.footfalls);
        self.announce_ties(until);
        self.model.advance(until, &mut footfalls);
        self.tally.steps += footfalls.len() as u64;
        reserve_briefly(&mut self.rows, footfalls.len());
        let heeded = if self.heeds_footfalls { &footfalls[..] } else { &[] };
        let heeded: Vec<_> = heeded.iter().map(|footfall| (footfall.slot, footfall.time)).collect();
        // From the back, a large crowd's footfalls can be freed as its rows grow.
        footfalls.reverse();
        while let Some(Footfall { slot, time, position, reached }) = footfalls.pop() {
            trim(&mut footfalls);
            if let Some(later) = footfalls.get(footfalls.len().wrapping_sub(LOOK_AHEAD)) {
                prefetch_index(&self.present, later.slot as usize);
            }
            let present = self.present[slot as usize].as_mut().expect("models move only those present");
            (present.position, present.latest_row) = (position, time);
            self.rows.push(present.row(&self.world));
            if let Some(target) = reached {
                self.reach(slot, target as usize, time);
            }
        }
        for (slot, time) in heeded {
            self.heed_zones(slot);
            self.heed_way(slot);
            self.heed_plan(slot);
            self.heed_diversions(slot, time);
        }
        self.footfalls = footfalls;
    }

    pub fn forget_leavers(&mut self) {
        for slot in std::mem::take(&mut self.leavers) {
            self.bid_farewell(slot);
            let journey = &self.journeys[slot as usize];
            if journey.task != Task::Riding {
                self.model.remove(slot);
            }
            self.departed
                .extend(self.present[slot as usize].take().map(|present| (present.person(), journey.progress)));
            self.free_slots.push(slot);
        }
    }

    /// Notes that a person has not moved from their latest row until `time`.
    pub fn stand_until(&mut self, slot: u32, time: f64) {
        if let Some(present) = self.present[slot as usize].as_mut().filter(|present| present.latest_row < time) {
            present.latest_row = time;
            self.rows.push(present.row(&self.world));
        }
    }
}
