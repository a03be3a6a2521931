//! The people who come against somebody on a way too narrow to pass them freely.

use passus_geometry::{Point, Segment};

use crate::occupancy::Occupancy;
use crate::state::{Occupant, State};
use crate::world::World;

/// A way is followed in steps of this length, for at most this many.
const STEP: f64 = 0.4;
const LONGEST_TRACE: usize = 150;
/// It is narrow where walls are within this many metres on both sides.
const NARROW: f64 = 1.2;
/// Somebody this near to it is on it.
const IN_THE_WAY: f64 = 0.45;

/// Holds where everybody stands on each floor at one moment.
pub(super) struct Oncoming(Vec<Occupancy>);

impl Oncoming {
    pub fn new(world: &World, state: &State) -> Self {
        Self(state.people.occupancy(world, 2.0 * IN_THE_WAY))
    }

    /// Counts the people whom somebody would have to squeeze past, who follows these goals in turn.
    pub fn count(&self, occupant: Occupant, goals: impl Iterator<Item = usize>) -> usize {
        let (Occupant { world, slot, .. }, person, mut met) = (occupant, occupant.person(), Vec::new());
        let mut place = person.position;
        for goal in goals.map(|goal| &world.goals[goal]) {
            for _ in 0..LONGEST_TRACE {
                let (here, way) = (goal.field.at(place), goal.field.downhill(place));
                let mut steps = [STEP, STEP / 2.0, STEP / 4.0].into_iter().map(|length| place + way * length);
                let Some(next) = steps.find(|&next| goal.field.at(next) < here).filter(|_| here > 1.0) else { break };
                place = next;
                let is_walled = |side: f64| goal.barriers.walls.block(Segment::new(place, place + way.perp() * side));
                let near = self.0[person.floor].around(place).filter(|body| body.centre.distance(place) < IN_THE_WAY);
                let against = near.filter(|body| {
                    body.index != slot as usize
                        && way_of(occupant.other(body.index as u32), body.centre).dot(way) < -0.5
                });
                met.extend(against.filter(|_| is_walled(NARROW) && is_walled(-NARROW)).map(|body| body.index));
            }
        }
        met.sort_unstable();
        met.dedup();
        met.len()
    }
}

/// Gives zero for somebody who is not walking anywhere.
fn way_of(occupant: Occupant, place: Point) -> Point {
    let goal = &occupant.world.goals[occupant.journey().present_goal()];
    if occupant.task().place().is_some() { goal.field.downhill(place) } else { Point::ZERO }
}
