//! Adds people to a run and puts them on other places, where there is room for them.

use passus_geometry::Point;
use passus_scenario::Random;
use rustc_hash::FxHashMap;

use crate::crowd::Crowd;
use crate::occupancy::{Disc, Occupancy};
use crate::state::{Progress, Task};
use crate::systems::{entering, visits};
use crate::wayfinding::choosing::choose_again;
use crate::wayfinding::heading::update_epoch;
use crate::world::{Aim, World, draw_person};
use crate::{Person, orders, wrap};

/// This many places are tried for somebody who may appear anywhere in their source.
const TRIES: usize = 100;
/// A jump takes these seconds in the trajectories, where no time has passed since the latest row.
const INSTANT: f64 = 1e-6;

/// Somebody who is there.
#[derive(Clone, Copy)]
pub struct Seen {
    /// It names them in the calls that change them, until the next interval.
    pub slot: u32,
    pub person: Person,
    pub source: usize,
}

/// Somebody who is to appear, and is otherwise like the people of a source.
#[derive(Clone, Copy)]
pub struct Newcomer {
    pub source: usize,
    /// A floor and a place relative to its origin. Without them it is anywhere in the source's area.
    pub at: Option<(usize, Point)>,
    pub speed: Option<f64>,
    pub radius: Option<f64>,
}

/// Whether somebody of a source could stand there, if nobody else did.
pub(crate) fn has_floor_for(crowd: &Crowd, source: usize, person: &Person) -> bool {
    let (world, epoch) = (crowd.world, crowd.state.conditions.epochs[person.floor]);
    let place = disc_of(world, person, 0).centre;
    world.network.maps_for(source, person.floor).get(epoch).is_some_and(|map| {
        map.ground.holds(place, person.radius) && world.goals[map.goal(&Aim::Stay)].field.at(place).is_finite()
    })
}

fn disc_of(world: &World, person: &Person, index: usize) -> Disc {
    Disc { index, centre: wrap(person.position, world.layout.floors[person.floor].period), radius: person.radius }
}

fn bodies(crowd: &Crowd, bystanders: &[Person]) -> Vec<Occupancy> {
    let widest = crowd.world.layout.sources.iter().map(|source| source.people.radii().1).fold(0.0, f64::max);
    let mut floors = crowd.state.people.occupancy(crowd.world, 2.0 * widest);
    for body in bystanders {
        floors[body.floor].insert(Disc { index: usize::MAX, centre: body.position, radius: body.radius });
    }
    floors
}

/// Gives None for each who finds no room among the crowd and the facilities' `bystanders`.
pub(crate) fn add(crowd: &mut Crowd, bystanders: &[Person], newcomers: &[Newcomer]) -> Vec<Option<Seen>> {
    let (world, now, mut bodies, mut found) = (crowd.world, crowd.state.now, bodies(crowd, bystanders), Vec::new());
    let mut id = (world.people() + crowd.output.tally.added) as u32 + 1;
    for newcomer in newcomers {
        let source = &world.layout.sources[newcomer.source];
        let drawn = draw_person(source, id - source.first_id, world.layout.seed);
        let (speed, radius) = (newcomer.speed.unwrap_or(drawn.speed), newcomer.radius.unwrap_or(drawn.radius));
        let at = |(floor, position)| Person { floor, position, speed, radius, ..drawn };
        let mut random = Random::new(world.layout.seed ^ now.to_bits(), id, "entry");
        let anywhere = (0..TRIES).map_while(|_| world.start_areas[newcomer.source].draw(&world.goals, &mut random));
        let anywhere = anywhere.map(|place| (source.floor, place)).take_while(|_| newcomer.at.is_none());
        let person = newcomer.at.into_iter().chain(anywhere).map(at).find(|person| {
            has_floor_for(crowd, newcomer.source, person)
                && bodies[person.floor].overlapping(disc_of(world, person, 0).centre, radius).is_none()
        });
        person.iter().for_each(|person| bodies[person.floor].insert(disc_of(world, person, 0)));
        id += u32::from(person.is_some());
        found.push(person);
    }
    let mut enter = |person: Person, &Newcomer { source, speed, .. }: &Newcomer| {
        crowd.state.steering.speeds.extend(speed.map(|speed| (person.id, speed)));
        crowd.output.tally.added += 1;
        Seen { slot: entering::enter(crowd, person, source, now, None), person, source }
    };
    found.into_iter().zip(newcomers).map(|(person, newcomer)| Some(enter(person?, newcomer))).collect()
}

/// Puts people on other places of their floors, one after another. Gives false where there is no room, and for a rider.
pub(crate) fn put(crowd: &mut Crowd, bystanders: &[Person], moves: &[(Seen, Point)]) -> Vec<bool> {
    let (mut bodies, mut places) = (bodies(crowd, bystanders), FxHashMap::default());
    let put = |&(Seen { slot, person, source }, position): &(Seen, Point)| {
        let (person, index) = (Person { position, ..person }, slot as usize);
        let body = disc_of(crowd.world, &person, index);
        let is_in_the_way = |other: &Disc| {
            let has_left = places.get(&other.index).is_some_and(|place: &Point| *place != other.centre);
            other.index != index && !has_left && other.centre.distance(body.centre) < other.radius + body.radius - 1e-9
        };
        let is_possible = has_floor_for(crowd, source, &person)
            && !bodies[person.floor].around(body.centre).any(is_in_the_way)
            && crowd.occupant(slot).task().is_free();
        if is_possible {
            jump(crowd, slot, position);
            bodies[person.floor].insert(body);
            places.insert(index, body.centre);
        }
        is_possible
    };
    moves.iter().map(put).collect()
}

fn jump(crowd: &mut Crowd, slot: u32, position: Point) {
    let (occupant, now) = (crowd.occupant(slot), crowd.state.now);
    let (id, latest, task) = (occupant.id(), occupant.latest_row(), occupant.task());
    crowd.state.people.body_mut(slot).position = position;
    crowd.stand_until(slot, now.max(latest + INSTANT));
    update_epoch(crowd.world, crowd.state, slot);
    crowd.journey_mut(slot).goal = crowd.occupant(slot).goal_for(&Aim::Stay) as u16;
    crowd.model.remove(slot);
    orders::admit_again(crowd, slot);
    match task {
        Task::Standing => visits::renew(crowd, id),
        Task::Dwelling(_) => {}
        _ => {
            choose_again(crowd, slot);
            crowd.journey_mut(slot).progress = Progress::from(now);
        }
    }
}
