//! The automaton's people: their cells, their turns and their footfalls.

use std::sync::Arc;

use passus_engine::{Footfall, Model, Order, Person, SocialInfluence, World, wrap};
use passus_modelling::{Execution, Member, Roster};

use super::grid::{Grid, MOVES, NOWHERE};
use super::occupancy::{Move, Occupancy};
use super::parameters::Parameters;
use super::rules::{Rules, Stance, State};
use super::static_field::{BARRED, Clearance, PARTS, StaticField};
use crate::cells::{Cell, SIDE};

struct Particle {
    member: Member,
    /// Their cell, whose column is not wrapped. It is `None` until they have found a free one.
    cell: Option<Cell>,
    /// The number of that cell in the grid.
    number: u32,
    /// The step at whose end their latest move is over.
    lands: u32,
    /// The cells that their speed would have let them walk, and that they have not.
    credit: f32,
    /// What their cell says of them, unless that is out of date.
    shown: Option<Stance>,
    is_near_goal: bool,
}

impl AsMut<Member> for Particle {
    fn as_mut(&mut self) -> &mut Member {
        &mut self.member
    }
}

pub struct Automaton {
    rules: Rules,
    parameters: Parameters,
    world: Arc<World>,
    execution: Execution,
    roster: Roster<Particle>,
    /// A floor's cells, a goal's field and a clearance are each made when somebody first needs them.
    floors: Vec<Option<Occupancy>>,
    fields: Vec<Option<StaticField>>,
    clearances: Vec<Clearance>,
    /// The move that each slot's person made in this step.
    made: Vec<Option<Move>>,
    bystanders: Vec<Person>,
    step: u32,
}

impl Automaton {
    pub fn new(parameters: Parameters, world: Arc<World>, execution: &Execution) -> Self {
        let fastest = parameters.common_speed().unwrap_or_else(|| world.layout.fastest_speed());
        Self {
            rules: Rules::new(parameters, parameters.time_step.min(SIDE / fastest), world.layout.seed),
            parameters,
            execution: execution.clone(),
            roster: Roster::new(&world),
            floors: world.layout.floors.iter().map(|_| None).collect(),
            fields: world.goals.iter().map(|_| None).collect(),
            clearances: Vec::new(),
            made: Vec::new(),
            bystanders: Vec::new(),
            step: 0,
            world,
        }
    }

    fn prepare(&mut self, index: usize) {
        if self.fields[index].is_some() {
            return;
        }
        let goal = &self.world.goals[index];
        let plan = &self.world.layout.floors[goal.floor];
        let Occupancy { grid, .. } = self.floors[goal.floor].get_or_insert_with(|| Occupancy::new(Grid::new(plan)));
        let known = self.clearances.iter().position(|own| Arc::ptr_eq(&own.barriers, &goal.barriers));
        let clearance = known.unwrap_or_else(|| {
            let moves = grid.moves(&goal.barriers);
            let footprints = grid.footprints(&moves, self.parameters.density_radius as i32).into();
            self.clearances.push(Clearance { barriers: goal.barriers.clone(), moves, footprints });
            self.clearances.len() - 1
        });
        self.fields[index] = Some(StaticField::new(
            grid,
            &self.clearances[clearance],
            goal,
            self.parameters.static_weight,
            plan.period.is_some(),
        ));
    }

    /// Gives those who have no cell the nearest free one, and finds who chooses in this step.
    fn begin_step(&mut self, index: usize, start: f64) {
        let Some(floor) = &mut self.floors[index] else { return };
        floor.bystanders.drain(..).for_each(|cell| floor.states[cell as usize] = State::free_from(0));
        for body in self.bystanders.iter().filter(|body| body.floor == index) {
            let cell = floor.grid.number(floor.grid.cells.at(body.position));
            if !floor.states[cell as usize].is_taken() {
                floor.states[cell as usize] = State::taken(Stance::Fixed, 0);
                floor.bystanders.push(cell);
            }
        }
        for particle in &mut self.roster.floors[index] {
            let (Member { slot, ref person, goal, .. }, grid) = (particle.member, &floor.grid);
            if particle.cell.is_none() {
                let is_free = |cell: Cell| {
                    let (number, field) = (grid.number(cell), self.fields[goal].as_ref());
                    !floor.states[number as usize].is_taken()
                        && field.is_some_and(|field| field.at(number).falls != [BARRED; 8])
                };
                let place = wrap(person.position, self.world.layout.floors[index].period);
                particle.cell = grid.cells.nearest(&self.world.goals[goal], person.position, place, is_free);
                particle.number = particle.cell.map_or(NOWHERE, |cell| grid.number(cell));
            }
            let Some(cell) = particle.cell else { continue };
            let stride = match self.rules.influences.get(slot as usize).and_then(|own| own.speed) {
                _ if self.parameters.individual_speeds => person.speed * self.rules.tick,
                paced => paced.map_or(SIDE, |speed| SIDE.min(speed * self.rules.tick)),
            };
            let mut is_ready = particle.member.is_under_way(start) && particle.lands < self.step;
            // Somebody who is new first walks onto their cell.
            if is_ready && grid.cells.middle(cell).distance_squared(person.position) > 1e-12 {
                (particle.lands, is_ready) =
                    (self.step + (grid.cells.middle(cell).distance(person.position) / stride - 1e-6) as u32, false);
            }
            let stance = match is_ready {
                true if particle.member.is_seeking() => Stance::Seeking,
                true => Stance::Yielding,
                false => Stance::Fixed,
            };
            let number = particle.number;
            if particle.shown.replace(stance) != Some(stance) {
                (floor.states[number as usize], floor.people[number as usize]) =
                    (State::taken(stance, goal), [slot, person.id]);
                particle.is_near_goal = self.fields[goal].as_ref().is_some_and(|field| field.at(number).is_near_goal);
            }
            if is_ready {
                if let Some(SocialInfluence { pull: Some(pull), .. }) = self.rules.influences.get_mut(slot as usize) {
                    // The rules know cells only in the first lap.
                    pull.towards += grid.middle(number) - person.position;
                }
                particle.credit = particle.credit.min(1.0) + (stride / SIDE) as f32;
                if particle.credit >= 1.0 {
                    floor.let_choose(number);
                }
            }
        }
    }

    fn report(&mut self, index: usize, [start, time]: [f64; 2], footfalls: &mut Vec<Footfall>) {
        let Some(Occupancy { grid, .. }) = &self.floors[index] else { return };
        for Particle { member, cell, number, lands, credit, is_near_goal, .. } in &mut self.roster.floors[index] {
            let Some(cell) = cell else { continue };
            if let Some(made) = self.made[member.slot as usize].take() {
                *cell = [0, 1].map(|axis| cell[axis] + MOVES[usize::from(made.direction)][axis]);
                (*number, *lands, *is_near_goal) = (made.to, self.step + made.delay, made.is_near_goal);
                // Ours: with a speed of one's own, a move forward takes as long as the way that it gains.
                *credit -= if self.parameters.individual_speeds && made.fall > PARTS / 2 {
                    f32::from(made.fall) / f32::from(PARTS)
                } else {
                    1.0
                };
            }
            let is_paced = self.rules.influences.get(member.slot as usize).is_some_and(|own| own.speed.is_some());
            let is_mid_stride = (self.parameters.individual_speeds || is_paced) && *lands < self.step && *credit < 1.0;
            if *lands > self.step || is_mid_stride || !member.is_under_way(start) {
                continue;
            }
            member.person.position = grid.cells.middle(*cell);
            let reached = self.fields[member.goal].as_ref().filter(|_| *is_near_goal).and_then(|field| {
                let (goal, number) = (&self.world.goals[member.goal], *number);
                // A target along a wall may lie out of reach of every cell. Then the nearest will do.
                let reach = if field.at(number).falls.iter().all(|&fall| fall <= 0) { SIDE } else { 0.0 };
                member.reach(goal.reached(
                    grid.middle(number),
                    member.person.radius + reach,
                    goal.field.at(grid.middle(number)),
                ))
            });
            footfalls.push(Footfall { slot: member.slot, time, position: member.person.position, reached });
        }
    }
}

impl Model for Automaton {
    fn interval(&self) -> f64 {
        self.rules.tick.min(0.4)
    }

    fn admit(&mut self, slot: u32, person: &Person, order: Order) {
        self.prepare(order.goal);
        self.made.resize(self.made.len().max(slot as usize + 1), None);
        let member = Member::new(slot, person, order);
        self.roster.add(Particle {
            member,
            cell: None,
            number: NOWHERE,
            lands: 0,
            credit: 0.0,
            shown: None,
            is_near_goal: false,
        });
    }

    fn direct(&mut self, slot: u32, order: Order) {
        self.prepare(order.goal);
        let particle = self.roster.get(slot);
        particle.member.follow(order);
        particle.shown = None;
    }

    fn remove(&mut self, slot: u32) {
        let Particle { member, number, .. } = self.roster.remove(slot);
        if let Some(floor) = &mut self.floors[member.person.floor] {
            floor.states[number as usize] = State::free_from(0);
        }
    }

    fn set_speed(&mut self, slot: u32, speed: f64) {
        self.roster.get(slot).member.person.speed = speed;
    }

    fn set_influences(&mut self, influences: &[SocialInfluence]) {
        influences.clone_into(&mut self.rules.influences);
    }

    fn set_bystanders(&mut self, bodies: &[Person]) {
        bodies.clone_into(&mut self.bystanders);
    }

    fn speed_alone(&self, _: u32, free_speed: f64) -> f64 {
        self.parameters.common_speed().unwrap_or(free_speed)
    }

    fn has_room(&mut self, person: &Person, goal: usize) -> bool {
        self.prepare(goal);
        self.floors[person.floor].as_ref().is_some_and(|Occupancy { grid, states, .. }| {
            let around = grid.neighbours(grid.number(grid.cells.at(person.position)));
            around.into_iter().any(|cell| cell != NOWHERE && !states[cell as usize].is_taken())
        })
    }

    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>) {
        // The engine's time is a sum of intervals, which drifts from the multiples of a tick.
        let step = (until / self.rules.tick + 1e-4).floor() as u32;
        if std::mem::replace(&mut self.step, step) == step {
            return;
        }
        let time = until.min(f64::from(step) * self.rules.tick);
        // Whoever sets off during a step takes part if they have at least half of it.
        let start = time - self.rules.tick / 2.0;
        for index in 0..self.floors.len() {
            self.begin_step(index, start);
            if let Some(floor) = self.floors[index].as_mut().filter(|_| !self.roster.floors[index].is_empty()) {
                floor.make_wishes(&self.rules, &self.fields, step, &self.execution);
                floor.grant_wishes(&self.fields, step, &mut self.made);
            }
            self.report(index, [start, time], footfalls);
        }
    }
}
