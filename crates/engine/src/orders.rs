//! What the model is told for somebody's task or errand.

use passus_scenario::Quantity;

use crate::crowd::Crowd;
use crate::state::{Occupant, Phase, Task};
use crate::world::{Aim, Place};
use crate::{Order, Purpose, speed};

/// Gives the order for somebody who may move from the time `from` on.
pub(crate) fn order(occupant: Occupant, from: f64) -> Order {
    if let Some(errand) = occupant.errand() {
        let purpose = if errand.phase == Phase::Going { Purpose::Visit } else { Purpose::Wait };
        let from = if errand.phase == Phase::Still { f64::INFINITY } else { from };
        return Order { goal: occupant.goal_for(&Aim::Stay), from, purpose, velocity: None };
    }
    let (journey, world) = (occupant.journey(), occupant.world);
    let goal = journey.present_goal();
    let waiting = |how: fn(Box<Aim>) -> Aim, place: Place| occupant.goal_for(&how(Box::new(place.aim())));
    let leaves_at_once = |(target, _): &(usize, _)| {
        let (target, dwell) = (&world.layout.targets[*target], occupant.leg().and_then(|leg| leg.dwell.as_ref()));
        *dwell.unwrap_or(&target.wait) == Quantity::Fixed(0.0) && target.signal.is_none() && target.flow.is_none()
    };
    let (goal, purpose) = match journey.task {
        Task::Waiting(place) => match journey.makes_room {
            Some(true) => (waiting(Aim::Away, place), Purpose::Visit),
            Some(false) => (waiting(Aim::Away, place), Purpose::Wait),
            None => (waiting(Aim::Near, place), Purpose::Wait),
        },
        Task::Trapped => (goal, Purpose::Wait),
        Task::Walking(_) if occupant.is_on_last_leg() && world.goals[goal].targets.iter().all(leaves_at_once) => {
            (goal, Purpose::Leave)
        }
        _ => (goal, Purpose::Visit),
    };
    Order { goal, from, purpose, velocity: None }
}

/// Tells the model of a change, without breaking the person's step.
pub(crate) fn renew(crowd: &mut Crowd, slot: u32) {
    let occupant = crowd.occupant(slot);
    let order = order(occupant, occupant.latest_row());
    crowd.model.direct(slot, order);
}

/// Hands somebody to the model.
pub(crate) fn admit(crowd: &mut Crowd, slot: u32, order: Order) {
    crowd.model.admit(slot, &crowd.state.people.body(slot).person(), order);
    speed::start(crowd, slot);
}

/// Hands somebody in the middle of a task to a model that does not know them.
pub(crate) fn admit_again(crowd: &mut Crowd, slot: u32) {
    let occupant = crowd.occupant(slot);
    let order = order(occupant, occupant.latest_row());
    let order = match occupant.task() {
        _ if occupant.journey().is_on_errand => order,
        Task::Standing | Task::Stranded => Order { from: f64::INFINITY, ..order },
        // They must not reach their target a second time.
        Task::Dwelling(_) => Order { purpose: Purpose::Wait, ..order },
        _ => order,
    };
    admit(crowd, slot, order);
}
