//! Lets the model move everybody on the floors, and takes in their footfalls.

use super::targets;
use crate::crowd::Crowd;
use crate::memory::trim;
use crate::state::State;
use crate::wayfinding::footfalls;
use crate::world::World;
use crate::{Footfall, LOOK_AHEAD, reserve_briefly, speed};

pub(crate) struct Walking {
    /// Whether any footfall can matter, and not only one that reaches a target.
    checks_footfalls: bool,
    /// It is empty between two intervals, and only kept for its memory.
    footfalls: Vec<Footfall>,
}

impl Walking {
    pub fn new(world: &World, state: &State) -> Self {
        Self {
            checks_footfalls: !world.layout.zones.is_empty() || footfalls::matter(world, state),
            footfalls: Vec::new(),
        }
    }

    pub fn advance(&mut self, crowd: &mut Crowd, until: f64) {
        let footfalls = &mut self.footfalls;
        crowd.model.advance(until, footfalls);
        crowd.output.tally.steps += footfalls.len() as u64;
        reserve_briefly(&mut crowd.output.rows, footfalls.len());
        let checked = if self.checks_footfalls { &footfalls[..] } else { &[] };
        let checked: Vec<_> = checked.iter().map(|footfall| (footfall.slot, footfall.time)).collect();
        // From the back, a large crowd's footfalls can be freed as its rows grow.
        footfalls.reverse();
        while let Some(Footfall { slot, time, position, reached }) = footfalls.pop() {
            trim(footfalls);
            if let Some(later) = footfalls.get(footfalls.len().wrapping_sub(LOOK_AHEAD)) {
                crowd.state.people.prefetch(later.slot);
            }
            let body = crowd.state.people.body_mut(slot);
            (body.position, body.latest_row) = (position, time);
            crowd.output.rows.push(body.row(crowd.world));
            if let Some(target) = reached {
                targets::reach(crowd, slot, target as usize, time);
            }
        }
        for (slot, time) in checked {
            speed::check_zone(crowd, slot);
            footfalls::check(crowd, slot, time);
        }
    }
}
