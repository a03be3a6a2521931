//! Telling a crowd that is stuck from one that queues.

use passus_geometry::Point;

use crate::occupancy::{Body, Occupancy};
use crate::{Person, World, wrap};

/// Seconds between two looks at the crowd.
pub(crate) const WATCH_INTERVAL: f64 = 5.0;
/// A crowd in which nobody has made progress for this many seconds is stuck.
const STUCK_AFTER: f64 = 60.0;
/// Progress is coming this many metres nearer than ever before, so shuffling does not count.
const PROGRESS: f64 = 0.3;
/// People whose bodies are at most this far apart belong to the same crowd.
const SAME_CROWD: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct StuckPerson {
    pub id: u32,
    pub floor: usize,
    /// In the plan's coordinates.
    pub position: Point,
    /// When they were last seen to make progress.
    pub since: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Progress {
    least_travel_time: f64,
    latest: f64,
}

impl Progress {
    /// Somebody who sets off at `time`, and is not expected to move until then.
    pub fn from(time: f64) -> Self {
        Self { least_travel_time: f64::INFINITY, latest: time }
    }

    pub fn note(&mut self, travel_time: f64, now: f64) {
        if travel_time < self.least_travel_time - PROGRESS {
            *self = Self { least_travel_time: travel_time, latest: self.latest.max(now) };
        }
    }

    pub fn has_stalled(&self, now: f64) -> bool {
        now - self.latest >= STUCK_AFTER
    }
}

/// Those who have stalled, and are not linked through their neighbours to anybody who has not.
pub(crate) fn find_stuck(world: &World, people: &[(Person, Progress)], now: f64) -> Vec<StuckPerson> {
    let floors = &world.layout.floors;
    let place = |person: &Person| wrap(person.position, floors[person.floor].period);
    let reach = SAME_CROWD + 2.0 * people.iter().map(|(person, _)| person.radius).fold(0.0, f64::max);
    let mut is_stuck: Vec<_> = people.iter().map(|(_, progress)| progress.has_stalled(now)).collect();
    let mut stalled: Vec<_> = floors.iter().map(|floor| Occupancy::new(reach, floor.period)).collect();
    let mut moving = Vec::new();
    for (index, (person, _)) in people.iter().enumerate() {
        match is_stuck[index] {
            true => stalled[person.floor].insert(Body { index, centre: place(person), radius: person.radius }),
            false => moving.push(index),
        }
    }
    while let Some(index) = moving.pop() {
        let person = &people[index].0;
        for other in stalled[person.floor].around(place(person)) {
            if is_stuck[other.index] && other.centre.distance(place(person)) <= SAME_CROWD + person.radius + other.radius {
                is_stuck[other.index] = false;
                moving.push(other.index);
            }
        }
    }
    let mut stuck: Vec<_> = (people.iter().zip(is_stuck))
        .filter(|(_, is_stuck)| *is_stuck)
        .map(|((person, progress), _)| StuckPerson {
            id: person.id,
            floor: person.floor,
            position: place(person) + floors[person.floor].origin,
            since: progress.latest,
        })
        .collect();
    stuck.sort_by_key(|person| person.id);
    stuck
}
