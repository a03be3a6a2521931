//! The parallel update.

use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, SocialInfluence, World, wrap};
use passus_modelling::{Member, Roster};
use passus_scenario::Random;
use rustc_hash::FxHashMap;

use super::parameters::Parameters;
use crate::cells::{Cell, Cells, SIDE};

/// Von Neumann's neighbourhood.
pub const NEIGHBOURS: [Cell; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

struct Particle {
    member: Member,
    /// Their cell, whose column is not wrapped. It is `None` until they have found a free one.
    cell: Option<Cell>,
    /// The cell that they have just left, and so hold a trace in.
    previous: Option<Cell>,
    /// When their latest step was due.
    stepped: f64,
    random: Random,
}

impl AsMut<Member> for Particle {
    fn as_mut(&mut self) -> &mut Member {
        &mut self.member
    }
}

/// The bodies and the traces in one floor's cells. All cells here are wrapped.
struct Occupancy {
    cells: Cells,
    /// How many bodies are in each cell.
    taken: FxHashMap<Cell, u32>,
    /// The dynamic field's bosons, and how many each cell has.
    traces: Vec<Cell>,
    trace_counts: FxHashMap<Cell, u32>,
}

pub struct Automaton {
    parameters: Parameters,
    world: Arc<World>,
    roster: Roster<Particle>,
    floors: Vec<Occupancy>,
    bystanders: Vec<Person>,
    influences: Vec<SocialInfluence>,
    /// For a goal and a wrapped cell, the static field there and in each neighbour, in cells. It is infinite where no
    /// step leads.
    fields: FxHashMap<(usize, Cell), [f32; 5]>,
    /// The time of a step at the mean speed, and that between two updates.
    usual_step: f64,
    tick: f64,
    /// The numbers of the latest update, and of the latest change of the traces.
    ticks: [f64; 2],
    random: Random,
}

/// Somebody's place among the floor's people, the cell that they want, and its probability.
type Wish = (usize, Cell, f64);

impl Automaton {
    pub fn new(parameters: Parameters, world: Arc<World>) -> Self {
        let layout = &world.layout;
        let weighted = layout.sources.iter().map(|source| f64::from(source.count.max(1))).zip(&layout.sources);
        let (speeds, people) = weighted.fold((0.0, 0.0), |(sum, all), (count, source)| {
            (sum + count * source.people.usual_speeds().level, all + count)
        });
        let usual_step = SIDE * people / speeds;
        let floor = |plan| Occupancy {
            cells: Cells::new(plan),
            taken: FxHashMap::default(),
            traces: Vec::new(),
            trace_counts: FxHashMap::default(),
        };
        Self {
            tick: if parameters.individual_speeds { SIDE / layout.fastest_speed() } else { usual_step },
            parameters,
            roster: Roster::new(&world),
            floors: layout.floors.iter().map(floor).collect(),
            bystanders: Vec::new(),
            influences: Vec::new(),
            fields: FxHashMap::default(),
            usual_step,
            ticks: [0.0; 2],
            random: Random::new(layout.seed, 0, "automaton"),
            world,
        }
    }

    fn field_around(&mut self, goal: usize, cell: Cell) -> [f32; 5] {
        let (own, cells) = (&self.world.goals[goal], self.floors[self.world.goals[goal].floor].cells);
        let cell = cells.wrapped(cell);
        *self.fields.entry((goal, cell)).or_insert_with(|| {
            std::array::from_fn(|choice| {
                let to = moved(cell, choice);
                if choice == 0 || cells.leads_to(&own.barriers, cells.middle(cell), to) {
                    (own.field.at(cells.middle(to)) / SIDE) as f32
                } else {
                    f32::INFINITY
                }
            })
        })
    }

    /// Lets traces decay and diffuse (rule 1). A trace that would diffuse into a wall stays.
    fn spread_traces(&mut self, index: usize) {
        let (Occupancy { cells, traces, trace_counts, .. }, ground) =
            (&mut self.floors[index], &self.world.layout.floors[index].grounds[0]);
        trace_counts.clear();
        traces.retain_mut(|cell| {
            if self.random.uniform() < self.parameters.decay {
                return false;
            }
            if self.random.uniform() < self.parameters.diffusion {
                let next = cells.wrapped(moved(*cell, 1 + self.random.bits() as usize % 4));
                *cell = if ground.contains(cells.middle(next)) { next } else { *cell };
            }
            *trace_counts.entry(*cell).or_default() += 1;
            true
        });
    }

    /// Gives those who have none the nearest free cell in sight, and counts the bodies in each.
    fn take_cells(&mut self, index: usize) {
        let (Occupancy { cells, taken, .. }, period) =
            (&mut self.floors[index], self.world.layout.floors[index].period);
        let (particles, bystanders) =
            (&mut self.roster.floors[index], self.bystanders.iter().filter(|body| body.floor == index));
        taken.clear();
        for cell in particles.iter().filter_map(|own| own.cell).chain(bystanders.map(|body| cells.at(body.position))) {
            *taken.entry(cells.wrapped(cell)).or_default() += 1;
        }
        for particle in particles.iter_mut().filter(|particle| particle.cell.is_none()) {
            let (position, goal) = (particle.member.person.position, &self.world.goals[particle.member.goal]);
            let is_free = |cell: Cell| !taken.contains_key(&cells.wrapped(cell));
            particle.cell = cells.nearest(goal, position, wrap(position, period), is_free);
            particle.cell.inspect(|&cell| *taken.entry(cells.wrapped(cell)).or_default() += 1);
        }
    }

    /// Draws the cell that somebody wants (rules 2 and 3, eq. 3.7). Staying is one of the choices, and nobody follows
    /// their own last trace.
    fn wish(&mut self, floor: usize, index: usize, cell: Cell) -> Wish {
        let Member { slot, goal, .. } = self.roster.floors[floor][index].member;
        let mut field = self.field_around(goal, cell);
        if let Some(SocialInfluence { way, pull, .. }) = self.influences.get(slot as usize) {
            let cells = self.floors[floor].cells;
            for (choice, value) in field.iter_mut().enumerate().filter(|(_, value)| value.is_finite()) {
                let own = way.as_ref().map(|way| way.at(cells.middle(moved(cells.wrapped(cell), choice))) / SIDE);
                let pull = pull.map_or(0.0, |pull| pull.cost(cells.middle(moved(cell, choice))) / SIDE);
                *value = (own.unwrap_or(f64::from(*value)) + pull) as f32;
            }
        }
        let (Occupancy { cells, taken, trace_counts, .. }, particle) =
            (&self.floors[floor], &mut self.roster.floors[floor][index]);
        let exponents: [f64; 5] = std::array::from_fn(|choice| {
            let to = cells.wrapped(moved(cell, choice));
            let traces = trace_counts.get(&to).map_or(0, |count| count - u32::from(particle.previous == Some(to)));
            let herding =
                if particle.member.is_seeking() { self.parameters.dynamic_weight * f64::from(traces) } else { 0.0 };
            let is_free = field[choice].is_finite() && (choice == 0 || !taken.contains_key(&to));
            if is_free { herding - self.parameters.static_weight * f64::from(field[choice]) } else { f64::NEG_INFINITY }
        });
        // The weights reach several hundred, so exp would overflow.
        let greatest = exponents.into_iter().fold(f64::MIN, f64::max);
        let weights = exponents.map(|exponent| libm::exp(exponent - greatest));
        let total: f64 = weights.iter().sum();
        let choice = drawn(weights.into_iter(), total * particle.random.uniform());
        (index, moved(cell, choice), weights[choice] / total)
    }

    fn update(&mut self, floor: usize, time: f64, footfalls: &mut Vec<Footfall>) {
        self.take_cells(floor);
        let (cells, mut due, mut wishes) = (self.floors[floor].cells, Vec::new(), Vec::new());
        for index in 0..self.roster.floors[floor].len() {
            let particle = &mut self.roster.floors[floor][index];
            let (Some(cell), person) = (particle.cell, particle.member.person) else { continue };
            let is_there = cells.middle(cell) == person.position;
            let step = if self.parameters.individual_speeds { SIDE / person.speed } else { self.usual_step };
            let next = particle.stepped.max(particle.member.from)
                + if is_there { step } else { step * cells.middle(cell).distance(person.position) / SIDE };
            if next <= time + 1e-6 && particle.member.from < time - 1e-9 && !particle.member.is_gone() {
                particle.stepped = next.max(time - self.tick);
                due.push(index);
                wishes.extend(is_there.then(|| self.wish(floor, index, cell)).filter(|(_, to, _)| *to != cell));
            }
        }
        // Rules 4 and 5.
        wishes.sort_by_key(|&(index, to, _)| (cells.wrapped(to), index));
        for rivals in wishes.chunk_by(|a, b| cells.wrapped(a.1) == cells.wrapped(b.1)) {
            if rivals.len() > 1 && self.random.uniform() < self.parameters.friction {
                continue;
            }
            let chances = rivals.iter().map(|(.., chance)| *chance);
            let (index, to, _) = rivals[drawn(chances.clone(), chances.sum::<f64>() * self.random.uniform())];
            let particle = &mut self.roster.floors[floor][index];
            particle.previous = particle.cell.replace(to).map(|left| cells.wrapped(left));
            let Occupancy { traces, trace_counts, .. } = &mut self.floors[floor];
            traces.extend(particle.previous.inspect(|&left| *trace_counts.entry(left).or_default() += 1));
        }
        for index in due {
            let (goal, cell) = (
                self.roster.floors[floor][index].member.goal,
                self.roster.floors[floor][index].cell.expect("they were due"),
            );
            let field = self.field_around(goal, cell);
            let member = &mut self.roster.floors[floor][index].member;
            member.person.position = cells.middle(cell);
            // A target along a wall may lie out of reach of every cell. Then the nearest will do.
            let reach = member.person.radius + if field.iter().all(|&other| other >= field[0]) { SIDE } else { 0.0 };
            let reached = member.reach(self.world.goals[goal].reached(
                cells.middle(cells.wrapped(cell)),
                reach,
                f64::from(field[0]) * SIDE,
            ));
            footfalls.push(Footfall { slot: member.slot, time, position: member.person.position, reached });
        }
    }
}

/// The cell itself for a `choice` of 0, or else one of its neighbours.
fn moved([column, row]: Cell, choice: usize) -> Cell {
    choice.checked_sub(1).map_or([column, row], |side| [column + NEIGHBOURS[side][0], row + NEIGHBOURS[side][1]])
}

/// The weight in which `left` runs out.
fn drawn(mut weights: impl Iterator<Item = f64>, mut left: f64) -> usize {
    let runs_out = |weight: f64| {
        left -= weight;
        left < 0.0
    };
    weights.position(runs_out).unwrap_or(0)
}

impl Model for Automaton {
    fn interval(&self) -> f64 {
        self.tick.min(0.4)
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        let random = Random::new(self.world.layout.seed ^ order.from.to_bits(), person.id, "cells");
        self.roster.add(Particle {
            member: Member::new(slot, person, order),
            cell: None,
            previous: None,
            stepped: 0.0,
            random,
        });
    }

    fn direct(&mut self, slot: u32, order: Order) {
        self.roster.get(slot).member.follow(order);
    }

    fn remove(&mut self, slot: u32) {
        self.roster.remove(slot);
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.roster.get(slot).member.person.speed = speed;
    }

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        influences.clone_into(&mut self.influences);
    }

    fn set_bystanders(&mut self, bodies: &[Person]) {
        bodies.clone_into(&mut self.bystanders);
    }

    fn has_room(&mut self, person: &Person, _: usize) -> bool {
        let Occupancy { cells, taken, .. } = &self.floors[person.floor];
        (0..5)
            .map(|choice| moved(cells.at(person.position), choice))
            .any(|cell| !taken.contains_key(&cells.wrapped(cell)))
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        // The engine's time is a sum of intervals, which drifts from the multiples of a tick.
        let numbers = [self.tick, self.usual_step].map(|seconds| (until / seconds + 1e-4).floor());
        let earlier = std::mem::replace(&mut self.ticks, numbers);
        for floor in 0..self.floors.len() {
            if numbers[1] != earlier[1] {
                self.spread_traces(floor);
            }
            if numbers[0] != earlier[0] {
                self.update(floor, until.min(numbers[0] * self.tick), footfalls);
            }
        }
    }
}
