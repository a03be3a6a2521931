//! Looks at whether a footfall has brought somebody to a point where their way changes.

use super::choosing::choose_again;
use super::heading::update_epoch;
use super::{diversions, planned};
use crate::crowd::Crowd;
use crate::state::{State, Task};
use crate::tasks;
use crate::world::{ACROSS, World};

/// A detour is over at this value of its field, which is 1 in the opening and falls beyond it.
const THROUGH: f64 = 0.6;

/// Whether any footfall can matter, and not only one that reaches a target.
pub(crate) fn matter(World { layout, network, .. }: &World, state: &State) -> bool {
    network.openings.iter().flatten().any(|openings| !openings.is_empty())
        || state.trips.is_some()
        || !layout.diversions.areas.is_empty()
        || layout.floors.iter().any(|floor| floor.grounds.len() > 1)
}

pub(crate) fn check(crowd: &mut Crowd, slot: u32, time: f64) {
    check_obstacle_and_detour(crowd, slot);
    check_planned_way(crowd, slot);
    diversions::check(crowd, slot, time);
}

/// A footfall may have led out of an obstacle, or through an opening.
fn check_obstacle_and_detour(crowd: &mut Crowd, slot: u32) {
    let journey = *crowd.occupant(slot).journey();
    if journey.task == Task::Escaping {
        update_epoch(crowd.world, crowd.state, slot);
        if crowd.occupant(slot).journey().epoch != journey.epoch {
            choose_again(crowd, slot);
        }
    } else if let Some(detour) = journey.detour.filter(|_| !journey.is_on_errand) {
        let left = crowd.world.goals[usize::from(detour)].field.at(crowd.occupant(slot).place());
        if left < THROUGH || left.is_infinite() {
            crowd.journey_mut(slot).progress.start_afresh();
            tasks::switch(crowd, slot, journey.task);
        }
    }
}

/// A footfall may have led over an intermediate target, or off the field of a planned way.
fn check_planned_way(crowd: &mut Crowd, slot: u32) {
    let (Some(trips), occupant) = (&crowd.state.trips, crowd.occupant(slot)) else { return };
    let (task, is_on_tour) = (occupant.task(), trips.tours.get(slot as usize).is_some_and(Option::is_some));
    if !(is_on_tour && matches!(task, Task::Crossing | Task::Walking(_) | Task::Nearing(_))) {
        return;
    }
    let (left, time) = (occupant.goal().field.at(occupant.place()), occupant.latest_row());
    if (task == Task::Crossing && left < ACROSS) || planned::has_strayed(crowd.world, crowd.state, slot) {
        planned::note_pass(crowd.state, slot, time, false);
        crowd.journey_mut(slot).progress.credit(time);
    } else if left.is_finite() {
        return;
    }
    choose_again(crowd, slot);
}
