//! What one person makes of the queues that they see and remember.

use passus_geometry::{Point, Segment};
use rustc_hash::FxHashMap;

use super::gates::{Gate, Ways};
use super::queue::Queue;
use crate::routes::{Choice, Conditions, Plan};
use crate::world::{Place, SIGHT, World};

/// How far beyond an opening the way on is judged from.
const BEYOND: f64 = 0.5;

/// Estimates the time of ways for one person who thinks again.
pub(super) struct Estimator<'a> {
    pub world: &'a World,
    pub conditions: &'a Conditions,
    pub queues: &'a FxHashMap<Gate, Queue>,
    /// Gates that they have seen, each with when they would have been through.
    pub seen: &'a mut Vec<(Gate, f64)>,
    /// Any goal of theirs will do, as only its walls are needed.
    pub goal: usize,
    pub place: Point,
    pub speed: f64,
    pub now: f64,
}

/// A way to take, perhaps with a goal that leads through an opening first.
pub(super) struct Change<'a> {
    pub choice: &'a Choice,
    pub detour: Option<usize>,
    pub gate: (Gate, f64),
    pub seconds: f64,
}

impl Estimator<'_> {
    fn sees(&self, point: Point) -> bool {
        let sight = Segment::new(self.place, point);
        sight.length() <= SIGHT && !self.world.goals[self.goal].barriers.walls.block(sight)
    }

    pub fn remember(&mut self, gate: Gate, seconds: f64) {
        self.seen.retain(|&(other, until)| other != gate && until > self.now);
        self.seen.push((gate, self.now + seconds));
    }

    /// The seconds until they would be through a gate. One that they have never seen is taken to be free.
    /// They do not look if they remember that it takes over `limit`.
    fn through(&mut self, gate: Gate, way: f64, limit: f64) -> f64 {
        let walk = way / self.speed;
        let remembered = self.seen.iter().find(|(other, _)| *other == gate).map_or(0.0, |(_, until)| until - self.now);
        let queued = self.queues.get(&gate).map_or(0.0, |queue| queue.seconds_from(way));
        let is_no_news = queued.max(remembered) <= walk || queued.min(remembered) > limit;
        if is_no_news || !self.sees(gate.front(self.world, self.conditions, self.place)) {
            return walk.max(remembered);
        }
        self.remember(gate, queued);
        walk.max(queued)
    }

    /// Gives the seconds to the destination, by a choice that is `whole` metres away with `gate` first on the way.
    pub fn seconds(&mut self, choice: &Choice, (gate, way): (Gate, f64), whole: f64, limit: f64) -> f64 {
        let between = (whole - way).max(0.0) / self.speed;
        let at_end = self.through(gate, way, limit - between - choice.rest) + between;
        let is_open = gate != Gate::At(choice.place) && at_end + choice.rest < limit;
        choice.rest
            + if is_open {
                at_end.max(self.through(Gate::At(choice.place), whole, limit - choice.rest))
            } else {
                at_end
            }
    }

    pub fn weigh_choices<'c>(
        &mut self,
        ways: &mut Ways,
        plan: &Plan,
        options: &[(&'c Choice, f64)],
        epoch: usize,
        best: &mut Change<'c>,
    ) {
        let current = best.choice.place;
        for &(choice, whole) in options.iter().filter(|(choice, _)| choice.place != current) {
            // A way that leads back to an entrance on this floor only looks free because its queue is further on.
            let comes_back = || {
                let mut later = plan.chain(choice).skip(1).filter(|next| matches!(next.place, Place::Entrance(_)));
                later.any(|next| options.iter().any(|(option, _)| option.place == next.place))
            };
            if whole / self.speed + choice.rest < best.seconds && !comes_back() {
                let gate = ways.first_gate(self.world, self.conditions, choice.goals[epoch], choice.place, self.place);
                let seconds = self.seconds(choice, gate, whole, best.seconds);
                if seconds < best.seconds {
                    *best = Change { choice, detour: None, gate, seconds };
                }
            }
        }
    }

    /// Weighs the openings in sight from beyond which the way leads on, to the present place or to one that is nearer there.
    pub fn weigh_openings<'c>(
        &mut self,
        ways: &mut Ways,
        options: &[(&'c Choice, f64)],
        (current, own): (&'c Choice, Gate),
        through: &[[usize; 2]],
        best: &mut Change<'c>,
    ) {
        let (world, floor, epoch) = (self.world, current.floor, self.conditions.epochs[current.floor]);
        let lines = world.network.openings[floor].get(epoch).into_iter().flatten();
        for (index, (line, goals)) in lines.zip(through).enumerate() {
            let (gate, way) = (Gate::Opening(floor as u32, index as u32), line.at(0.5).distance(self.place));
            if gate == own || way > SIGHT || line.length() <= 2.0 * world.goals[self.goal].barriers.radius + 0.05 {
                continue;
            }
            let left = line.along().normalize().perp();
            let is_on_left = left.dot(self.place - line.from) > 0.0;
            let beyond = line.at(0.5) + if is_on_left { -left } else { left } * BEYOND;
            let speed = self.speed;
            let whole = |choice: &Choice| way + BEYOND + world.goals[choice.goals[epoch]].field.at(beyond);
            let alone = |choice: &Choice| whole(choice) / speed + choice.rest;
            if alone(current) >= best.seconds || !self.sees(gate.front(world, self.conditions, self.place)) {
                continue;
            }
            let nearest = options.iter().map(|(choice, _)| *choice).min_by(|a, b| alone(a).total_cmp(&alone(b)));
            let leads_on = |choice: &&Choice| {
                let (next, _) = ways.first_gate(world, self.conditions, choice.goals[epoch], choice.place, beyond);
                next != gate && next != own
            };
            let Some(choice) = nearest.into_iter().chain([current]).find(leads_on) else { continue };
            let (seconds, detour) =
                (self.seconds(choice, (gate, way), whole(choice), best.seconds), goals[usize::from(is_on_left)]);
            if seconds < best.seconds && world.goals[detour].field.at(self.place).is_finite() {
                *best = Change { choice, detour: Some(detour), gate: (gate, way), seconds };
            }
        }
    }
}
