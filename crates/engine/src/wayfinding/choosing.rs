//! Chooses somebody's next goal, as if nobody else were there.

use passus_scenario::Way;

use super::heading::{take, update_epoch, walk_left};
use super::legs::end_leg;
use super::plans::{plan_as, plan_of};
use super::{planned, searching, sharing};
use crate::crowd::Crowd;
use crate::routes::{Choice, Plan};
use crate::state::{Occupant, Progress, Task};
use crate::world::{Aim, Place};
use crate::{Order, errands, orders, tasks};

/// Sends somebody who is on a floor on their way.
pub(crate) fn go_on(crowd: &mut Crowd, slot: u32, time: f64) {
    let order = set_out(crowd, slot, time);
    crowd.model.direct(slot, order);
}

/// Somebody is done at a target, and goes on to the next.
pub(crate) fn next_leg(crowd: &mut Crowd, slot: u32, time: f64) {
    if !searching::searches_on(crowd.world, crowd.state, slot, true) {
        end_leg(crowd.world, crowd.state, slot);
    }
    go_on(crowd, slot, time);
}

/// Gives the first order from a target, a facility or a source. Their wait is counted from here.
pub(crate) fn set_out(crowd: &mut Crowd, slot: u32, time: f64) -> Order {
    let order = choose(crowd, slot, time);
    let occupant = crowd.occupant(slot);
    let is_under_way = occupant.task().place().is_some() || occupant.task() == Task::Crossing;
    let walk = if is_under_way { walk_left(occupant, crowd.model) } else { 0.0 };
    let journey = crowd.journey_mut(slot);
    (journey.due, journey.changes, journey.progress) = (time + walk, 0, Progress::from(time));
    order
}

/// Somebody on a floor looks for the best way again. One who was called to a counter keeps to it if they can.
pub(crate) fn choose_again(crowd: &mut Crowd, slot: u32) {
    sharing::reopen_choices(crowd.world, crowd.state, slot, false);
    redirect(crowd, slot, |crowd, from| {
        keep_to_counter(crowd, slot, from).unwrap_or_else(|| choose(crowd, slot, from))
    });
}

/// Somebody turns to another choice, perhaps by a goal that leads through an opening first.
pub(super) fn change_way(crowd: &mut Crowd, slot: u32, choice: &Choice, detour: Option<usize>) {
    redirect(crowd, slot, |crowd, from| {
        take(crowd, slot, choice, from);
        let journey = crowd.journey_mut(slot);
        (journey.detour, journey.changes) = (detour.map(|goal| goal as u16), journey.changes.saturating_add(1));
        orders::order(crowd.occupant(slot), from)
    });
}

/// Lets `change` give somebody another goal, and carries over the time that they have lost.
fn redirect(crowd: &mut Crowd, slot: u32, change: impl FnOnce(&mut Crowd, f64) -> Order) {
    errands::abandon(crowd, slot);
    let (walk, from) = (walk_left(crowd.occupant(slot), crowd.model), crowd.occupant(slot).latest_row());
    let order = change(crowd, from);
    let longer = walk_left(crowd.occupant(slot), crowd.model) - walk;
    let journey = crowd.journey_mut(slot);
    journey.due += longer;
    journey.progress.start_afresh();
    crowd.model.direct(slot, order);
}

fn keep_to_counter(crowd: &mut Crowd, slot: u32, from: f64) -> Option<Order> {
    let task @ Task::Called(place @ Place::Target(target)) = crowd.occupant(slot).task() else { return None };
    crowd.world.layout.targets[target as usize].counter_of?;
    update_epoch(crowd.world, crowd.state, slot);
    let occupant = crowd.occupant(slot);
    let goal = occupant.goal_for(&place.aim());
    let has_way = heeds_all_obstacles(occupant) && crowd.world.goals[goal].field.at(occupant.place()).is_finite();
    has_way.then(|| tasks::assign(crowd, slot, task, goal, from))
}

fn heeds_all_obstacles(occupant: Occupant) -> bool {
    usize::from(occupant.journey().epoch) == occupant.state.conditions.epochs[occupant.person().floor]
}

fn choose(crowd: &mut Crowd, slot: u32, from: f64) -> Order {
    update_epoch(crowd.world, crowd.state, slot);
    searching::begin(crowd, slot);
    if let Some((task, goal, from)) = without_route(crowd.occupant(slot), from) {
        return tasks::assign(crowd, slot, task, goal, from);
    }
    if let Some(order) = planned::follow_plan(crowd, slot, from) {
        return order;
    }
    let plan = plan_of(crowd, slot);
    let guide = sharing::guiding_class(crowd.occupant(slot)).map(|class| plan_as(crowd, slot, class));
    let occupant = crowd.occupant(slot);
    // Another population's choice is walked on one's own fields.
    let adopted = guide.as_ref().and_then(|guide| best_choice(occupant, guide)).map(|theirs| {
        let alike = options(occupant, &plan).find(|(choice, _)| choice.place == theirs.place);
        let alike = alike.map(|(choice, _)| Choice { exit: theirs.exit, ..choice.clone() });
        alike.or_else(|| shortest(occupant, &plan).map(|(choice, _)| choice.clone()))
    });
    if let Some(choice) = adopted.as_ref().map_or_else(|| best_choice(occupant, &plan), Option::as_ref) {
        return take(crowd, slot, choice, from);
    }
    if !searching::searches_on(crowd.world, crowd.state, slot, false) {
        if !may_skip_leg(crowd.occupant(slot)) {
            return tasks::assign(crowd, slot, Task::Trapped, crowd.occupant(slot).goal_for(&Aim::Stay), from);
        }
        end_leg(crowd.world, crowd.state, slot);
    }
    choose(crowd, slot, from)
}

/// Gives the task, the goal and the start of somebody who stands in a new obstacle, or has no leg to walk.
fn without_route(occupant: Occupant, from: f64) -> Option<(Task, usize, f64)> {
    let stay = || occupant.goal_for(&Aim::Stay);
    match (occupant.leg(), occupant.way()) {
        (None, Way::Route(_)) => Some((Task::Standing, stay(), f64::INFINITY)),
        _ if !heeds_all_obstacles(occupant) => {
            let goal = occupant.goal_for(&Aim::Clear(occupant.state.conditions.epochs[occupant.person().floor]));
            let has_way = occupant.world.goals[goal].field.at(occupant.place()).is_finite();
            Some(if has_way { (Task::Escaping, goal, from) } else { (Task::Trapped, stay(), from) })
        }
        (None, Way::Heading(heading)) => Some((Task::Circling, occupant.goal_for(&Aim::Heading(*heading)), from)),
        (Some(_), _) => None,
    }
}

/// Lists the choices that somebody can reach, each with the seconds that it counts for.
fn options<'a>(occupant: Occupant, plan: &'a Plan) -> impl Iterator<Item = (&'a Choice, f64)> {
    let (world, came_from) = (occupant.world, occupant.transit().came_from);
    // Plans are for the usual speed. By their own, slow people would take every facility for a short cut.
    let speed = world.network.classes[occupant.class()].usual.level;
    let ways = plan.from(world, occupant.person().floor, occupant.journey().epoch.into(), occupant.place());
    ways.map(move |(choice, way)| {
        // Plans reckon from the middle of an entrance, so going back into a wide one can look like a short cut.
        let behind = came_from.filter(|&entrance| choice.place == Place::Entrance(entrance));
        let turning = behind.map_or(0.0, |entrance| world.layout.facilities.entrances[entrance as usize].width + 1.0);
        (choice, (way + turning) / speed + choice.rest)
    })
}

fn shortest<'a>(occupant: Occupant, plan: &'a Plan) -> Option<(&'a Choice, f64)> {
    options(occupant, plan).min_by(|a, b| a.1.total_cmp(&b.1))
}

fn best_choice<'a>(occupant: Occupant, plan: &'a Plan) -> Option<&'a Choice> {
    let best = shortest(occupant, plan);
    // Timetables and crowds only choose between vehicles' doors. No other way leads round them.
    let boarding = |(choice, seconds): (&'a Choice, f64)| {
        let door = occupant.world.network.vehicle_door(choice.place)?;
        Some((choice, seconds + occupant.state.boarding_delays[door].until_boarding))
    };
    let doors = options(occupant, plan).filter_map(boarding);
    let door = best.and_then(boarding).and_then(|_| doors.min_by(|a, b| a.1.total_cmp(&b.1)));
    let shared = sharing::shared_choice(occupant);
    let shared = shared.and_then(|place| options(occupant, plan).find(|(choice, _)| choice.place == place));
    shared.or(door).or(best).map(|(choice, _)| choice)
}

/// Whether somebody who has no way on their leg may go on to the next.
fn may_skip_leg(occupant: Occupant) -> bool {
    let Some(leg) = occupant.leg() else { return false };
    // Somebody who has no way to the end of a named stair may have done what they could of it.
    let facility_at = |entrance: u32| occupant.world.layout.facilities.entrances[entrance as usize].facility;
    let is_done_with_stair =
        occupant.transit().came_from.is_some_and(|entrance| leg.facilities.contains(&facility_at(entrance)))
            || leg.stops().any(|stop| occupant.state.conditions.penalty(stop).is_finite());
    leg.chance < 1.0
        || leg.search.is_some()
        || (leg.passes_floors() && !occupant.is_on_last_leg() && is_done_with_stair)
}
