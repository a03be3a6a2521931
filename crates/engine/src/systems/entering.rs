//! Somebody appears, and gets their ties, their route and their first order.

use passus_geometry::Point;
use passus_scenario::{Limits, Random};

use super::alarm;
use crate::crowd::Crowd;
use crate::state::{Journey, Task};
use crate::wayfinding::{choosing, diversions, legs};
use crate::{Order, Person, orders, reserve_briefly, tasks, ties};

/// Makes room at once, as a large crowd's buffers would leave holes in memory by growing.
pub(super) fn reserve(crowd: &mut Crowd, floor: usize, people: usize) {
    crowd.state.people.reserve(people);
    reserve_briefly(&mut crowd.output.rows, people);
    crowd.model.reserve(floor, people);
}

/// Returns their slot. With a `velocity`, they are under way already.
pub(crate) fn enter(crowd: &mut Crowd, person: Person, source: usize, time: f64, velocity: Option<Point>) -> u32 {
    let (world, plan) = (crowd.world, &crowd.world.layout.sources[source]);
    let slot = crowd.state.people.add(person, Journey::new(source, time));
    crowd.stand_until(slot, time);
    let is_stranded = ties::set_up(world, crowd.state, slot, time);
    let mut random = Random::new(world.layout.seed, crowd.occupant(slot).random_key(), "premovement");
    let sets_off = time + plan.premovement.draw(Limits::DELAY, &mut random);
    if let Some(route) = diversions::draw(world, crowd.state, slot).filter(|_| !is_stranded) {
        crowd.journey_mut(slot).route = route;
    }
    legs::skip_by_chance(world, crowd.state, slot);
    let mut order = choosing::set_out(crowd, slot, sets_off);
    if is_stranded {
        (order.from, crowd.journey_mut(slot).task) = (f64::INFINITY, Task::Stranded);
    } else if sets_off > time {
        (order.from, crowd.journey_mut(slot).task) = (f64::INFINITY, Task::Standing);
        tasks::wake_at(crowd.state, slot, sets_off);
    }
    orders::admit(crowd, slot, Order { velocity, ..order });
    alarm::alert(world, crowd.state, slot, time);

    let output = &mut *crowd.output;
    output.tally.spawned += 1;
    // Those whom a program adds are numbered after all sources.
    output.tally.spawned_by[source] += u32::from(person.id < plan.first_id + plan.count);
    output.people.set(person.id, "source", &plan.id);
    output.people.set(person.id, "population", &plan.people.name);
    output.people.set(person.id, "start_floor", &world.layout.floors[person.floor].id);
    output.people.set(person.id, "appeared_s", time);
    slot
}
