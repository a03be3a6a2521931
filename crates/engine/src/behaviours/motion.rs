//! Keeps everybody's velocity, and notes who tries to walk and does not get on.

use super::behaviour::Behaviour;
use crate::crowd::Crowd;
use crate::state::{Phase, State, Task};
use crate::world::World;

/// Somebody who keeps within this many metres of a point is not getting on.
const ON_THE_SPOT: f64 = 0.3;

pub(super) struct Motion;

impl Behaviour for Motion {
    fn is_needed(&self, _: &World, state: &State) -> bool {
        state.social.is_used
    }

    fn update(&mut self, crowd: &mut Crowd) {
        let State { people, social, now, .. } = &mut *crowd.state;
        for (slot, person, journey) in people.iter() {
            let (own, time) = (social.of_mut(slot), people.body(slot).latest_row);
            if time > own.row.1 {
                own.velocity =
                    ((person.position - own.row.0) / (time - own.row.1)).clamp_length_max(1.2 * person.speed);
                own.row = (person.position, time);
            }
            let is_going = match own.errand {
                Some(errand) => errand.phase == Phase::Going,
                None => matches!(journey.task, Task::Walking(_) | Task::Nearing(_) | Task::Called(_) | Task::Crossing),
            };
            if !is_going || own.last_headway.0.distance(person.position) > ON_THE_SPOT {
                own.last_headway = (person.position, *now);
            }
        }
    }
}
