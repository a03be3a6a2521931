//! Sources at work: who appears when, and where there is room for them.

use passus_geometry::{Bounds, Point};
use passus_scenario::{Entry, Random, Schedule, SourcePlan};

use super::entering;
use crate::crowd::Crowd;
use crate::memory::trim;
use crate::occupancy::{Disc, Occupancy};
use crate::world::{World, draw_person};
use crate::{Person, wrap};

/// How many places a source tries in vain before it waits for the crowd to move.
const TRIES: usize = 24;

struct Entrant {
    person: Person,
    source: usize,
    time: f64,
}

pub(crate) struct Sources {
    /// Sources that still hold people, those without a rate first: their places are planned.
    queues: Vec<Queue>,
    widest_body: f64,
    round: u64,
}

struct Queue {
    source: usize,
    /// Everybody numbered below this has had their turn.
    next: u32,
    /// Nobody from this number on appears.
    end: u32,
    /// Those whose planned place was taken.
    held_back: Vec<u32>,
    /// Where its latest person appeared.
    latest: Option<Point>,
    bounds: Bounds,
}

impl Queue {
    fn holds_people(&self) -> bool {
        self.next < self.end || !self.held_back.is_empty()
    }
    fn due(&self, source: &SourcePlan) -> f64 {
        source.schedule.due(self.next)
    }
}

impl Sources {
    pub fn new(world: &World) -> Self {
        let sources = &world.layout.sources;
        let widest_body = 2.0 * world.start_areas.iter().map(|start| start.barriers.radius).fold(0.0, f64::max);
        let queue = |(index, source): (usize, &SourcePlan)| {
            let period = world.layout.floors[source.floor].period;
            let mut bounds = match &source.entry {
                Entry::Area(area) => area.bounds(),
                Entry::Positions(positions) => Bounds::of(positions.iter().copied()),
                Entry::Vehicle(_) => None,
            }?;
            if let Some(period) = period {
                (bounds.min.x, bounds.max.x) = (0.0, period);
            }
            (source.count > 0).then(|| Queue {
                source: index,
                next: 0,
                end: source.count,
                held_back: Vec::new(),
                latest: None,
                bounds: bounds.grown(widest_body),
            })
        };
        let mut queues: Vec<_> = sources.iter().enumerate().filter_map(queue).collect();
        queues.sort_by_key(|queue| !sources[queue.source].schedule.is_at_once());
        Self { queues, widest_body, round: 0 }
    }

    /// Lists when each source's next person is due. A time in the past means that the source is blocked.
    pub fn due_times<'a>(&'a self, world: &'a World) -> impl Iterator<Item = f64> + 'a {
        self.queues.iter().map(|queue| queue.due(&world.layout.sources[queue.source]))
    }

    /// Nobody appears who is due after `time`.
    pub fn stop_after(&mut self, world: &World, time: f64) {
        for queue in &mut self.queues {
            let schedule = &world.layout.sources[queue.source].schedule;
            queue.end = (queue.next..queue.end).find(|&number| schedule.due(number) > time).unwrap_or(queue.end);
        }
        self.queues.retain(Queue::holds_people);
    }

    /// Lets those appear who are due by `until`, and find room among the crowd and the facilities' `bystanders`.
    pub fn release(&mut self, crowd: &mut Crowd, bystanders: &[Person], until: f64) {
        let state = &*crowd.state;
        let present = state.people.iter().map(|(_, person, _)| person).chain(bystanders.iter().copied());
        let mut entrants = self.entrants(crowd.world, present, &state.conditions.epochs, state.now, until);
        for together in entrants.chunk_by(|a, b| a.person.floor == b.person.floor) {
            entering::reserve(crowd, together[0].person.floor, together.len());
        }
        entrants.reverse();
        while let Some(Entrant { person, source, time }) = entrants.pop() {
            trim(&mut entrants);
            entering::enter(crowd, person, source, time, None);
        }
    }

    /// `epochs` counts each floor's obstacles.
    fn entrants(
        &mut self,
        world: &World,
        present: impl Iterator<Item = Person>,
        epochs: &[usize],
        now: f64,
        until: f64,
    ) -> Vec<Entrant> {
        let layout = &world.layout;
        let mut due: Vec<_> =
            self.queues.iter_mut().filter(|queue| queue.due(&layout.sources[queue.source]) <= until).collect();
        if due.is_empty() {
            return Vec::new();
        }
        self.round += 1;
        // Shares of one source compete for its room, and none may be left waiting for the others.
        due.sort_by_key(|queue| {
            matches!(layout.sources[queue.source].schedule, Schedule::Times(_))
                .then(|| queue.due(&layout.sources[queue.source]).to_bits())
        });
        let mut floors: Vec<(Option<Bounds>, _)> =
            layout.floors.iter().map(|floor| (None, Occupancy::new(self.widest_body, floor.period))).collect();
        for queue in &due {
            let (watched, _) = &mut floors[layout.sources[queue.source].floor];
            *watched = Some(watched.map_or(queue.bounds, |bounds| bounds.union(queue.bounds)));
        }
        for person in present {
            let (watched, occupancy) = &mut floors[person.floor];
            let centre = wrap(person.position, layout.floors[person.floor].period);
            if watched.is_some_and(|bounds| bounds.meets(Bounds::around(centre, 0.0))) {
                occupancy.insert(Disc { index: 0, centre, radius: person.radius });
            }
        }
        let mut entrants = Vec::new();
        for queue in &mut due {
            let source = &layout.sources[queue.source];
            let mut search = RoomSearch {
                world,
                source: queue.source,
                round: self.round,
                epoch: epochs[source.floor],
                occupancy: &mut floors[source.floor].1,
                tries_left: TRIES,
                latest: queue.latest,
            };
            let mut enter = |number: u32, due: f64| {
                search
                    .find_room(number)
                    .map(|person| entrants.push(Entrant { person, source: search.source, time: due.max(now) }))
                    .is_some()
            };
            if let Schedule::AtOnce(start) = source.schedule {
                queue.held_back.extend(std::mem::replace(&mut queue.next, source.count)..source.count);
                queue.held_back.retain(|&number| !enter(number, start));
            }
            while queue.next < queue.end && queue.due(source) <= until && enter(queue.next, queue.due(source)) {
                queue.next += 1;
            }
            queue.latest = search.latest;
        }
        self.queues.retain(Queue::holds_people);
        entrants
    }
}

/// Looks for room at one source during one round.
struct RoomSearch<'a> {
    world: &'a World,
    source: usize,
    round: u64,
    epoch: usize,
    occupancy: &'a mut Occupancy,
    tries_left: usize,
    latest: Option<Point>,
}

impl RoomSearch<'_> {
    fn find_room(&mut self, number: u32) -> Option<Person> {
        let World { layout, goals, start_areas, places, network, .. } = self.world;
        let person = draw_person(&layout.sources[self.source], number, layout.seed);
        let period = layout.floors[person.floor].period;
        let ground = &network.classes[network.class_of[self.source]].maps[person.floor][self.epoch].ground;
        // Given positions cannot give way to an obstacle. Those who appear in one walk out of it.
        let may_be_covered = self.epoch == 0 || start_areas[self.source].area().is_none();
        let is_free = |place: &Point| {
            let place = wrap(*place, period);
            self.occupancy.overlapping(place, person.radius).is_none()
                && (may_be_covered || ground.holds(place, person.radius))
        };
        let position = places[self.source].get(number as usize).copied().filter(is_free).or_else(|| {
            let mut random = Random::new(layout.seed ^ self.round.rotate_left(32), person.id, "entry");
            let (start, ties) = (&start_areas[self.source], &layout.sources[self.source].ties);
            let companion = self.latest.filter(|_| ties.firsts(number)[1] != number);
            let beside =
                companion.and_then(|place| start.beside(goals, place, person.radius, &mut random).find(is_free));
            let found =
                beside.or_else(|| (0..self.tries_left).map_while(|_| start.draw(goals, &mut random)).find(is_free));
            self.tries_left = if found.is_some() { TRIES } else { 0 };
            found
        })?;
        self.occupancy.insert(Disc { index: 0, centre: wrap(position, period), radius: person.radius });
        self.latest = Some(position);
        Some(Person { position, ..person })
    }
}
