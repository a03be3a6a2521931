//! The parts of a run's state.

use std::collections::BTreeSet;

use super::people::People;
use super::social::Social;
use super::steering::Steering;
use super::target_queue::TargetQueue;
use super::timers::Timers;
use super::trips::Trips;
use crate::routes::{Conditions, RouteBook};
use crate::world::World;

pub(crate) struct State {
    /// When the present interval began.
    pub now: f64,
    pub people: People,
    pub social: Social,
    pub timers: Timers,
    pub conditions: Conditions,
    pub events: Events,
    /// Each target has one, as counters do.
    pub targets: Vec<TargetQueue>,
    /// Each entrance has one, though only those of vehicles are ever set.
    pub boarding_delays: Vec<BoardingDelay>,
    /// Holds a person's id with each diversion that they have been in.
    pub diverted: BTreeSet<(u32, usize)>,
    pub book: RouteBook,
    /// There are none unless somebody follows plans.
    pub trips: Option<Trips>,
    pub steering: Steering,
}

#[derive(Default)]
pub(crate) struct Events {
    /// How many of the layout's events have happened.
    pub done: usize,
    /// The index of the event that gave the alarm.
    pub alarm: Option<usize>,
    /// Whether the conditions have changed, and people are yet to hear of it.
    pub has_news: bool,
}

/// What somebody who chooses a vehicle's door expects there, in seconds.
#[derive(Clone, Copy, Default)]
pub(crate) struct BoardingDelay {
    pub until_boarding: f64,
    pub for_each_person: f64,
}

impl State {
    pub fn new(world: &World) -> Self {
        let layout = &world.layout;
        Self {
            now: 0.0,
            people: People::default(),
            social: Social::new(layout),
            timers: Timers::default(),
            conditions: Conditions::new(layout),
            events: Events::default(),
            targets: layout.targets.iter().map(TargetQueue::new).collect(),
            boarding_delays: vec![BoardingDelay::default(); layout.facilities.entrances.len()],
            diverted: BTreeSet::new(),
            book: RouteBook::default(),
            trips: Trips::new(world),
            steering: Steering::default(),
        }
    }
}
