//! Telling a crowd that is stuck from one that queues.

use passus_geometry::Point;

use crate::occupancy::{Disc, Occupancy};
use crate::state::{Journey, People, Progress, Task};
use crate::world::World;
use crate::{Person, wrap};

/// Seconds between two looks at the crowd.
const WATCH_INTERVAL: f64 = 5.0;
/// A crowd in which nobody has made progress for this many seconds is stuck.
const STUCK_AFTER: f64 = 60.0;
/// People whose bodies are at most this far apart belong to the same crowd.
const SAME_CROWD: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct StuckPerson {
    pub id: u32,
    pub floor: usize,
    /// It is in the plan's coordinates.
    pub position: Point,
    /// When they were last seen to make progress.
    pub since: f64,
    /// Whether no way leads from there to their destination any more.
    pub is_trapped: bool,
    /// Whether they are injured or sought, and nobody has come for them.
    pub is_left_behind: bool,
}

/// Whether it matters what their crowd does.
fn is_waiting(progress: &Progress, now: f64) -> bool {
    now - progress.own >= 2.0 * WATCH_INTERVAL
}

fn is_stuck(journey: &Journey, now: f64) -> bool {
    journey.is_trapped() || now - f64::from(journey.progress.crowd) >= STUCK_AFTER
}

pub(crate) struct StuckWatch {
    latest: f64,
    /// When somebody was last seen to be there.
    last_peopled: f64,
}

impl Default for StuckWatch {
    fn default() -> Self {
        Self { latest: f64::NEG_INFINITY, last_peopled: 0.0 }
    }
}

impl StuckWatch {
    /// If it is time for a look, says whether all is at a standstill. Each list of `riders` is one crowd.
    pub fn look(
        &mut self,
        world: &World,
        crowd: &mut People,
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
        let mut is_anybody_waiting = departed.iter().any(|(_, progress)| is_waiting(progress, now));
        for (_, person, journey) in crowd.iter_mut() {
            match journey.task {
                // On an endless corridor, a standstill is a result.
                Task::Circling | Task::Standing => journey.progress.credit(now),
                Task::Trapped | Task::Stranded => continue,
                Task::Riding | Task::Waiting(_) | Task::Dwelling(_) if !journey.is_patient => {}
                _ if journey.is_patient => journey.progress.credit(now),
                // Errands give their own credit.
                _ if journey.is_on_errand => {}
                _ => {
                    let goal = &world.goals[journey.present_goal()];
                    journey
                        .progress
                        .note(goal.field.at(wrap(person.position, world.layout.floors[person.floor].period)), now);
                }
            }
            is_anybody_waiting |= is_waiting(&journey.progress, now);
        }
        if is_anybody_waiting {
            let (slots, mut people): (Vec<_>, Vec<_>) = (crowd.iter_mut())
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
        let are_all_stuck = crowd.iter().all(|(.., journey)| is_stuck(journey, now));
        Some(are_all_stuck && (crowd.count() > 0 || now - self.last_peopled >= STUCK_AFTER))
    }

    /// Lists those who were stuck at the latest look, in order of id.
    pub fn stuck(&self, world: &World, people: &People) -> Vec<StuckPerson> {
        let describe = |(_, person, journey): (_, Person, &Journey)| {
            let floor = &world.layout.floors[person.floor];
            StuckPerson {
                id: person.id,
                floor: person.floor,
                position: wrap(person.position, floor.period) + floor.origin,
                since: journey.progress.own,
                is_trapped: journey.is_trapped() && journey.task != Task::Stranded,
                is_left_behind: journey.task == Task::Stranded,
            }
        };
        let mut stuck: Vec<_> =
            people.iter().filter(|(.., journey)| is_stuck(journey, self.latest)).map(describe).collect();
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
    let mut is_reached: Vec<_> = people.iter().map(|(_, progress)| !is_waiting(progress, now)).collect();
    for (index, (person, _)) in people.iter().enumerate().filter(|(index, _)| !is_reached[*index]) {
        occupancy[person.floor].insert(Disc { index, centre: place(person), radius: person.radius });
    }
    let mut sources: Vec<_> = (0..people.len()).collect();
    sources.sort_by(|&a, &b| people[b].1.own.total_cmp(&people[a].1.own));
    let mut front = Vec::new();
    for source in sources {
        let latest = people[source].1.own.min(now);
        if is_waiting(people[source].1, now) && std::mem::replace(&mut is_reached[source], true) {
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
