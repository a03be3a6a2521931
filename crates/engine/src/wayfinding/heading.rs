//! Turns a choice that has been made into somebody's task and goal.

use passus_scenario::Stop;

use super::sharing::share_choice;
use crate::crowd::Crowd;
use crate::routes::{Choice, SHUT_FOR_NOW};
use crate::state::{Occupant, State, Task};
use crate::world::{Access, Place, World};
use crate::{Model, Order, tasks};

/// Somebody this far from an obstacle is out of it. An automaton's cells keep no more.
const CLEAR: f64 = 0.15;

/// Gives the seconds that somebody would take to their goal alone.
pub(crate) fn walk_left(occupant: Occupant, model: &dyn Model) -> f64 {
    let way = occupant.goal().field.at(occupant.place());
    if way.is_finite() { way / model.speed_alone(occupant.slot, occupant.person().speed) } else { 0.0 }
}

/// Lets somebody heed the latest obstacles that they stand clear of.
pub(crate) fn update_epoch(world: &World, state: &mut State, slot: u32) {
    let occupant = Occupant { world, state, slot };
    let (person, place) = (occupant.person(), occupant.place());
    let maps = world.network.maps_for(occupant.source_index(), person.floor);
    let is_clear = |&epoch: &usize| maps[epoch].ground.holds(place, person.radius.min(CLEAR));
    state.people.journey_mut(slot).epoch =
        (1..=state.conditions.epochs[person.floor]).rfind(is_clear).unwrap_or(0) as u16;
}

/// Somebody heads for the place of a choice, and their companions will do so too.
pub(super) fn take(crowd: &mut Crowd, slot: u32, choice: &Choice, from: f64) -> Order {
    let (world, epoch) = (crowd.world, usize::from(crowd.occupant(slot).journey().epoch));
    let must_wait = match choice.place {
        Place::Target(target) => {
            let (plan, stop) = (&world.layout.targets[target as usize], Stop::Target(target as usize));
            plan.capacity.is_some() || !crowd.state.conditions.is_open(stop)
        }
        Place::Entrance(entrance) => {
            let delay = &mut crowd.state.boarding_delays[entrance as usize];
            delay.until_boarding += delay.for_each_person;
            world.network.connections.at(entrance as usize).access() != Access::WalkIn
        }
    };
    let task = if must_wait { Task::Nearing(choice.place) } else { Task::Walking(choice.place) };
    share_choice(world, crowd.state, slot, choice.place);
    let order = tasks::assign(crowd, slot, task, choice.goals[epoch], from);
    crowd.journey_mut(slot).is_patient = choice.rest >= SHUT_FOR_NOW;
    crowd.state.people.alter_transit(slot, |transit| transit.exit = choice.exit.map(|entrance| entrance as u32));
    order
}
