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
    /// When they last made progress, and when anybody in a crowd with them did.
    own: f64,
    crowd: f64,
}

impl Progress {
    /// Somebody who sets off at `time`, and is not expected to move until then.
    pub fn from(time: f64) -> Self {
        Self { least_travel_time: f64::INFINITY, own: time, crowd: time }
    }

    pub fn note(&mut self, travel_time: f64, now: f64) {
        if travel_time < self.least_travel_time - PROGRESS {
            *self = Self { least_travel_time: travel_time, own: self.own.max(now), crowd: self.crowd.max(now) };
        }
    }

    /// Whether it matters what their crowd does.
    pub fn is_waiting(&self, now: f64) -> bool {
        now - self.own >= 2.0 * WATCH_INTERVAL
    }

    pub fn is_stuck(&self, now: f64) -> bool {
        now - self.crowd >= STUCK_AFTER
    }

    pub fn describe(&self, world: &World, person: &Person) -> StuckPerson {
        let floor = &world.layout.floors[person.floor];
        StuckPerson {
            id: person.id,
            floor: person.floor,
            position: wrap(person.position, floor.period) + floor.origin,
            since: self.own,
        }
    }
}

/// Credits everybody with the latest progress of anybody whom a chain of neighbours links them to.
pub(crate) fn share_progress(world: &World, people: &mut [(&Person, &mut Progress)], now: f64) {
    let floors = &world.layout.floors;
    let place = |person: &Person| wrap(person.position, floors[person.floor].period);
    let reach = SAME_CROWD + 2.0 * people.iter().map(|(person, _)| person.radius).fold(0.0, f64::max);
    let mut occupancy: Vec<_> = floors.iter().map(|floor| Occupancy::new(reach, floor.period)).collect();
    let mut is_reached: Vec<_> = people.iter().map(|(_, progress)| !progress.is_waiting(now)).collect();
    for (index, (person, _)) in people.iter().enumerate().filter(|(index, _)| !is_reached[*index]) {
        occupancy[person.floor].insert(Body { index, centre: place(person), radius: person.radius });
    }
    let mut sources: Vec<_> = (0..people.len()).collect();
    sources.sort_by(|&a, &b| people[b].1.own.total_cmp(&people[a].1.own));
    let mut front = Vec::new();
    for source in sources {
        let latest = people[source].1.own.min(now);
        if people[source].1.is_waiting(now) && std::mem::replace(&mut is_reached[source], true) {
            continue;
        }
        front.push(source);
        while let Some(index) = front.pop() {
            let (person, progress) = &mut people[index];
            progress.crowd = progress.crowd.max(latest);
            for other in occupancy[person.floor].around(place(person)) {
                if !is_reached[other.index]
                    && other.centre.distance(place(person)) <= SAME_CROWD + person.radius + other.radius
                {
                    is_reached[other.index] = true;
                    front.push(other.index);
                }
            }
        }
    }
}
