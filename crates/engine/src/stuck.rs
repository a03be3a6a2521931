//! Telling a crowd that is stuck from one that queues.

use passus_geometry::Point;

use crate::crowd::{Crowd, Journey, Task};
use crate::occupancy::{Body, Occupancy};
use crate::{Person, World, wrap};

/// Seconds between two looks at the crowd.
const WATCH_INTERVAL: f64 = 5.0;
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
    /// Whether no way leads from there to their destination any more.
    pub is_trapped: bool,
    /// Whether they are injured or sought, and nobody has come for them.
    pub is_left_behind: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Progress {
    least_travel_time: f32,
    /// When they last made progress, and when anybody in a crowd with them did.
    own: f64,
    crowd: f32,
}

impl Progress {
    /// Somebody who sets off at `time`, and is not expected to move until then.
    pub fn from(time: f64) -> Self {
        Self { least_travel_time: f32::INFINITY, own: time, crowd: time as f32 }
    }

    /// For a new goal, whose field has other values.
    pub fn start_afresh(&mut self) {
        self.least_travel_time = f32::INFINITY;
    }

    pub fn credit(&mut self, time: f64) {
        (self.own, self.crowd) = (self.own.max(time), self.crowd.max(time as f32));
    }

    fn note(&mut self, travel_time: f64, now: f64) {
        if travel_time < f64::from(self.least_travel_time) - PROGRESS {
            self.least_travel_time = travel_time as f32;
            self.credit(now);
        }
    }

    /// Whether it matters what their crowd does.
    fn is_waiting(&self, now: f64) -> bool {
        now - self.own >= 2.0 * WATCH_INTERVAL
    }

    fn is_stuck(&self, now: f64) -> bool {
        now - f64::from(self.crowd) >= STUCK_AFTER
    }

    fn describe(&self, world: &World, person: &Person, journey: &Journey) -> StuckPerson {
        let floor = &world.layout.floors[person.floor];
        StuckPerson {
            id: person.id,
            floor: person.floor,
            position: wrap(person.position, floor.period) + floor.origin,
            since: self.own,
            is_trapped: journey.is_trapped() && journey.task != Task::Stranded,
            is_left_behind: journey.task == Task::Stranded,
        }
    }
}

pub(crate) struct Watch {
    latest: f64,
    /// When somebody was last seen to be there.
    last_peopled: f64,
}

impl Default for Watch {
    fn default() -> Self {
        Self { latest: f64::NEG_INFINITY, last_peopled: 0.0 }
    }
}

impl Watch {
    /// If it is time for a look, whether all is at a standstill. Each list of `riders` is one crowd.
    pub fn look(
        &mut self,
        world: &World,
        crowd: &mut Crowd,
        riders: impl Iterator<Item = Vec<u32>>,
        now: f64,
    ) -> Option<bool> {
        if now < self.latest + WATCH_INTERVAL {
            return None;
        }
        let mut departed = std::mem::take(&mut crowd.departed);
        if crowd.count() + departed.len() > 0 || now > self.latest + 2.0 * WATCH_INTERVAL {
            self.last_peopled = now;
        }
        self.latest = now;
        let mut is_anybody_waiting = departed.iter().any(|(_, progress)| progress.is_waiting(now));
        for (_, person, journey) in crowd.people_mut() {
            match journey.task {
                // On an endless corridor, a standstill is a result.
                Task::Circling | Task::Standing => journey.progress.credit(now),
                Task::Trapped | Task::Stranded => continue,
                Task::Riding | Task::Held(_) | Task::Dwelling(_) if !journey.is_patient => {}
                _ if journey.is_patient => journey.progress.credit(now),
                // Errands give their own credit.
                _ if journey.is_on_errand => {}
                _ => {
                    let goal = &world.goals[usize::from(journey.detour.unwrap_or(journey.goal))];
                    journey
                        .progress
                        .note(goal.field.at(wrap(person.position, world.layout.floors[person.floor].period)), now);
                }
            }
            is_anybody_waiting |= journey.progress.is_waiting(now);
        }
        if is_anybody_waiting {
            let (slots, mut people): (Vec<_>, Vec<_>) = (crowd.people_mut())
                .filter(|(.., journey)| !matches!(journey.task, Task::Trapped | Task::Stranded))
                .map(|(slot, person, journey)| (slot, (person, &mut journey.progress)))
                .unzip();
            people.extend(departed.iter_mut().map(|(person, progress)| (*person, progress)));
            // Each rider is linked to the next, and the last to the first.
            let mut linked = vec![None; people.len()];
            for riders in riders {
                let indices: Vec<_> = riders.iter().filter_map(|slot| slots.binary_search(slot).ok()).collect();
                indices.iter().zip(indices.iter().cycle().skip(1)).for_each(|(&own, &next)| linked[own] = Some(next));
            }
            share_progress(world, &mut people, &linked, now);
        }
        let is_stuck = |(.., journey): (_, _, &Journey)| journey.is_trapped() || journey.progress.is_stuck(now);
        Some(crowd.people().all(is_stuck) && (crowd.count() > 0 || now - self.last_peopled >= STUCK_AFTER))
    }

    pub fn stuck(&self, world: &World, crowd: &Crowd) -> Vec<StuckPerson> {
        let describe = |(_, person, journey): (_, Person, &Journey)| {
            (journey.is_trapped() || journey.progress.is_stuck(self.latest))
                .then(|| journey.progress.describe(world, &person, journey))
        };
        let mut stuck: Vec<_> = crowd.people().filter_map(describe).collect();
        stuck.sort_by_key(|person| person.id);
        stuck
    }
}

/// Credits everybody with the latest progress of anybody whom a chain of neighbours links them to.
fn share_progress(world: &World, people: &mut [(Person, &mut Progress)], linked: &[Option<usize>], now: f64) {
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
            progress.crowd = progress.crowd.max(latest as f32);
            front.extend(linked[index].filter(|&next| !std::mem::replace(&mut is_reached[next], true)));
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
