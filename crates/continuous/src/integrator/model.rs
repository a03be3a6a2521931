//! The integrator: everybody's velocity follows from the same state, and then all move at once.

use std::sync::{Arc, Mutex};

use fearless_simd::Simd;
use passus_engine::{Footfall, Model, Order, Person, Purpose, SocialInfluence, World, wrap};
use passus_geometry::Point;
use passus_modelling::{Execution, Kernel, Member, Roster};

use super::body::Body;
use super::guard;
use super::law::Law;
use super::snapshot::Snapshot;
use super::survey::Survey;
use super::view::{Nearby, View};

/// The longest time between two rows, unless the time step is longer.
const LONGEST_INTERVAL: f64 = 0.2;
/// With fewer people to a thread, waking it costs more than it saves.
const LEAST_PEOPLE_PER_THREAD: usize = 200;

/// The field is read for this many people in a row, so that the waits for memory overlap.
const BATCH: usize = 32;

pub struct Continuous<L: Law> {
    law: L,
    world: Arc<World>,
    execution: Execution,
    roster: Roster<Body>,
    bystanders: Vec<Person>,
    interval: f64,
    now: f64,
    snapshot: Snapshot,
    /// For each thread, its buffers and its people after a step, each with the target that they reached.
    shares: Vec<Mutex<Share<L>>>,
}

type Share<L> = (Nearby, <L as Law>::Scratch, Vec<(u32, Body, Option<u16>)>);

impl<L: Law> Continuous<L> {
    pub fn boxed(law: L, world: Arc<World>, execution: &Execution) -> Box<dyn Model> {
        // A straight line between two rows cuts no corner if it is shorter than a body is wide.
        let narrowest = world.layout.sources.iter().map(|source| source.people.radii().0).fold(1.0, f64::min);
        let longest = LONGEST_INTERVAL.min(1.8 * narrowest / (law.top_speed() * world.layout.fastest_speed()));
        Box::new(Self {
            interval: (longest / law.time_step() + 1e-9).floor().max(1.0) * law.time_step(),
            law,
            roster: Roster::new(&world),
            world,
            execution: execution.clone(),
            bystanders: Vec::new(),
            now: 0.0,
            snapshot: Snapshot::default(),
            shares: (0..execution.threads()).map(|_| Mutex::default()).collect(),
        })
    }

    /// One time step of a floor, which `is_last` in its interval or not.
    fn step(&mut self, floor: usize, [start, end]: [f64; 2], is_last: bool, footfalls: &mut Vec<Footfall>) {
        let bodies = &self.roster.floors[floor];
        if !bodies.iter().any(|body| body.member.is_under_way(start)) {
            return;
        }
        let bystanders = self.bystanders.iter().filter(|body| body.floor == floor);
        self.snapshot.sort(bodies, bystanders, self.world.layout.floors[floor].period, start);
        let survey =
            Survey { floor, span: [start, end], snapshot: &self.snapshot, bodies, vectors: self.execution.vectors };
        self.law.prepare(&self.world, survey);
        let (count, threads) =
            (self.snapshot.len(), self.shares.len().min(bodies.len() / LEAST_PEOPLE_PER_THREAD).max(1));
        let (law, world, snapshot, vectors) = (&self.law, &*self.world, &self.snapshot, self.execution.vectors);
        self.execution.on_threads(threads, &|thread| {
            let share = &mut *self.shares[thread].lock().expect("no thread failed");
            let ranks = thread * count / threads..(thread + 1) * count / threads;
            vectors.run(Step { law, world, snapshot, bodies, ranks, start, seconds: end - start, share });
        });
        for share in &mut self.shares[..threads] {
            for (index, body, reached) in share.get_mut().expect("no thread failed").2.drain(..) {
                let (slot, position) = (body.member.slot, body.member.person.position);
                footfalls.extend((is_last || reached.is_some()).then_some(Footfall {
                    slot,
                    time: end,
                    position,
                    reached,
                }));
                self.roster.floors[floor][index as usize] = body;
            }
        }
    }
}

struct Step<'a, L: Law> {
    law: &'a L,
    world: &'a World,
    snapshot: &'a Snapshot,
    bodies: &'a [Body],
    ranks: std::ops::Range<usize>,
    start: f64,
    seconds: f64,
    share: &'a mut Share<L>,
}

impl<L: Law> Kernel for Step<'_, L> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { law, world, snapshot, bodies, ranks, start, seconds, share: (nearby, scratch, moved) } = self;
        let mut ways = [Point::ZERO; BATCH];
        for rank in ranks.clone() {
            let (index, turn) = (snapshot.index(rank), (rank - ranks.start) % BATCH);
            if turn == 0 {
                for (way, rank) in ways.iter_mut().zip(rank..ranks.end) {
                    *way = bodies
                        .get(snapshot.index(rank) as usize)
                        .map_or(Point::ZERO, |body| body.way(world, &snapshot.influences));
                }
            }
            let Some(mut body) = bodies.get(index as usize).copied().filter(|body| body.member.is_under_way(start))
            else {
                continue;
            };
            let (goal, fastest) = (&world.goals[body.member.goal], law.top_speed() * body.member.person.speed);
            let place = wrap(body.member.person.position, world.layout.floors[goal.floor].period);
            let reach = law.wall_reach(&body).max(body.member.person.radius + fastest * seconds + 0.01);
            nearby.gather_walls(goal, place, reach, &mut body.open_floor);
            let mut view = View { snapshot, rank, place, goal, way: ways[turn], nearby };
            let wanted = law.velocity(simd, &mut body, &mut view, scratch, seconds);
            let wanted = if wanted.is_finite() { wanted.clamp_length_max(fastest) } else { Point::ZERO };
            let (by, travel_time) = guard::allowed(&view, body.member.person.radius, wanted * seconds);
            body.velocity = by / seconds;
            body.open_floor -= by.length();
            body.member.person.position += by;
            let reached = body.member.reach(goal.reached(place + by, body.member.person.radius, travel_time));
            moved.push((index, body, reached));
        }
    }
}

impl<L: Law> Model for Continuous<L> {
    fn interval(&self) -> f64 {
        self.interval
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        self.roster.add(Body::new(Member::new(slot, person, order), order.velocity, self.world.layout.seed));
    }

    fn direct(&mut self, slot: u32, order: Order) {
        let body = self.roster.get(slot);
        body.member.follow(order);
        body.open_floor = 0.0;
        if order.from > self.now + self.interval || order.purpose == Purpose::Wait {
            (body.velocity, body.memory) = (Point::ZERO, 0.0);
        }
    }

    fn remove(&mut self, slot: u32) {
        self.roster.remove(slot);
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.roster.get(slot).member.person.speed = speed;
    }

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        influences.clone_into(&mut self.snapshot.influences);
    }

    fn set_bystanders(&mut self, bodies: &[Person]) {
        bodies.clone_into(&mut self.bystanders);
    }

    fn fault(&self) -> Option<&str> {
        self.law.fault()
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        // The engine skips time in which nobody is there, and cuts an interval short at an event.
        let start = std::mem::replace(&mut self.now, until).max(until - self.interval);
        let steps = ((until - start) / self.law.time_step() - 1e-6).ceil() as u32;
        let time = |step: u32| {
            if step == steps { until } else { start + (until - start) * f64::from(step) / f64::from(steps) }
        };
        for step in 0..steps {
            for floor in 0..self.roster.floors.len() {
                self.step(floor, [time(step), time(step + 1)], step + 1 == steps, footfalls);
            }
        }
    }
}
