//! Boarding and alighting inside a vehicle (Seer 2015, section 4.3.1). The model walks people through its doors.

use passus_geometry::Point;
use passus_scenario::{Random, VehiclePlan};
use passus_trajectory::Role;

use super::doorways::Doorways;
use super::places::Places;
use crate::Person;
use crate::facilities::handle::Handle;
use crate::state::{Errand, Phase};
use crate::world::{Aim, World};

/// Nobody stays nearer than this to a door.
const DOORWAY: f64 = 0.4;
/// Seer's criteria for a standing place, each as a weight and the metres over which it counts: far from the doors,
/// away from others, and away from walls and seats. He gives no figures.
const DOORS: (f64, f64) = (1.5, 3.0);
const OTHERS: (f64, f64) = (1.0, 1.2);
const WALLS: (f64, f64) = (1.5, 0.6);
/// What a seat in the vicinity is worth, which outweighs all else.
const SEAT: f64 = 100.0;
/// Ours: what going beyond the vicinity costs, and each metre of it. People then move on while they can still get through.
const BEYOND: [f64; 2] = [0.5, 0.03];

pub(super) struct Cabin {
    facility: usize,
    pub doorways: Doorways,
    places: Places,
    /// Each place has its way to each door, and the cost of standing there alone.
    ways: Vec<Vec<f64>>,
    discomforts: Vec<f64>,
    /// The slots of those who are on their way out, each with their door.
    pub alighting: Vec<(u32, usize)>,
    /// The slots of those who stay, each with the time at which they came in, unless they only ride on.
    pub aboard: Vec<(u32, Option<f64>)>,
}

impl Cabin {
    pub fn new(world: &World, index: usize, vehicle: &VehiclePlan) -> Option<Self> {
        let (plan, spots) = (vehicle.cabin.clone()?, &world.cabins[index]);
        let doors: Vec<_> =
            vehicle.entrances.iter().map(|&entrance| (entrance, world.layout.facilities.entrances[entrance])).collect();
        let floor = doors[0].1.floor;
        let map = world.network.narrowest_on(floor)?;
        let way = |entrance: usize, spot: Point| world.goals[map.goal(&Aim::Entrance(entrance))].field.at(spot);
        let ways: Vec<Vec<_>> =
            spots.iter().map(|&spot| doors.iter().map(|(entrance, _)| way(*entrance, spot)).collect()).collect();
        let discomfort = |(&spot, ways): (&Point, &Vec<f64>)| {
            let to_seats = spots[..plan.seats.len()].iter().map(|seat| seat.distance(spot) - map.ground.radii.1);
            let room = to_seats.fold(map.ground.barriers.walls.distance_up_to(spot, WALLS.1), f64::min);
            DOORS.0 * (1.0 - ways.iter().copied().fold(DOORS.1, f64::min) / DOORS.1) + WALLS.0 * (1.0 - room / WALLS.1)
        };
        let role = |index: usize| if index < plan.seats.len() { Role::Seated } else { Role::Standing };
        let places = Places::new(floor, spots.iter().copied().zip((0..).map(role)).collect(), OTHERS.1);
        let (discomforts, (alighting, aboard)) =
            (spots.iter().zip(&ways).map(discomfort).collect(), Default::default());
        Some(Self {
            facility: vehicle.facility,
            doorways: Doorways::new(plan, doors),
            places,
            ways,
            discomforts,
            alighting,
            aboard,
        })
    }

    /// What each place costs somebody who has come in by a door.
    fn costs(&self, door: usize, fits: impl Fn(Point) -> bool) -> impl Iterator<Item = (usize, f64)> {
        let free =
            (0..self.ways.len()).filter(move |&index| self.places.is_free(index) && fits(self.places.spots[index].0));
        free.map(move |index| match self.ways[index][door] {
            way if way > self.doorways.plan.vicinity => (index, self.discomfort(index) + BEYOND[0] + BEYOND[1] * way),
            way if index < self.doorways.plan.seats.len() => (index, way - SEAT),
            way => (index, self.discomfort(index) + 0.01 * way),
        })
    }

    fn discomfort(&self, index: usize) -> f64 {
        if index < self.doorways.plan.seats.len() {
            0.0
        } else {
            self.discomforts[index] + OTHERS.0 * self.places.crowding(index)
        }
    }

    /// Somebody is inside when the doors open, where they would be had they boarded. False if there is no place for them.
    pub fn bring(&mut self, handle: &mut Handle, person: Person, source: usize, time: f64) -> bool {
        let (layout, floor) = (&handle.world.layout, person.floor);
        let (origin, plan) = (layout.floors[floor].origin, &layout.sources[source]);
        let key = plan.first_id + plan.ties.firsts(person.id - plan.first_id)[1];
        let way_in = Random::new(layout.seed, key, "entrance").bits() as usize % self.doorways.doors.len();
        let fits = |spot: Point| {
            handle.is_free(floor, spot + origin, person.radius, &[])
                && handle.has_footing(source, floor, spot + origin, person.radius - 1e-3)
        };
        let others = handle.everybody().take_while(|_| person.id > key);
        let companion = others.filter(|(_, other)| other.id + 1 == person.id).map(|(slot, ..)| slot);
        let Some(index) = self.places.best(companion, self.costs(way_in, fits)) else { return false };
        let (spot, role) = self.places.spots[index];
        let slot = handle.bring(Person { position: spot, ..person }, source, time, None);
        handle.occupy(slot, floor, spot + origin, person.radius);
        self.places.hold(slot, index);
        let rides_on = handle.occupant(slot).is_bound_for(self.facility);
        if rides_on {
            handle.begin_errand(slot, Errand { phase: Phase::Still, ..Errand::to_stay_at(spot, role) }, None);
            self.aboard.push((slot, None));
        } else if let Some(door) = self.doorways.send_out(handle, slot, Role::Alighting) {
            self.alighting.push((slot, door));
        } else {
            return true;
        }
        handle.keep_aboard(slot);
        true
    }

    /// Those aboard who have heeded an alarm get off again. Returns when those of them who had boarded did so.
    pub fn evacuate(&mut self, handle: &mut Handle) -> Vec<f64> {
        let mut times = Vec::new();
        self.aboard.retain(|&(slot, boarded)| {
            let must_leave = !handle.occupant(slot).is_bound_for(self.facility);
            let door = must_leave.then(|| self.doorways.send_out(handle, slot, Role::Alighting)).flatten();
            self.alighting.extend(door.map(|door| (slot, door)));
            times.extend(door.and(boarded));
            door.is_none()
        });
        times
    }

    /// The times at which people have come out.
    pub fn let_out(&mut self, handle: &mut Handle) -> Vec<f64> {
        let mut times = Vec::new();
        self.alighting.retain(|&(slot, _)| {
            let (_, point, time) = handle.whereabouts(slot);
            if self.doorways.has_come_out(point) || handle.occupant(slot).errand().is_none() {
                times.push(time);
                handle.alight(slot, time);
            }
            handle.is_aboard(slot)
        });
        if self.places.count_free() + self.aboard.len() != self.ways.len() {
            self.places.release_unless(|slot| self.aboard.iter().any(|(own, _)| *own == slot));
        }
        times
    }

    pub fn load(&self, handle: &Handle) -> u32 {
        self.aboard.iter().map(|&(slot, _)| handle.places_for(slot)).sum()
    }

    /// Everybody who still fits into `room` heads for their door, once nobody has yet to alight by it. Whoever is through
    /// takes the nearest free seat in its vicinity, or else stands.
    pub fn let_in(&mut self, handle: &mut Handle, room: u32, is_calling: bool) {
        let mut load = self.load(handle);
        for door in 0..self.doorways.doors.len() {
            let (entrance, is_free) =
                (self.doorways.doors[door].0, self.alighting.iter().all(|(_, other)| *other != door));
            let held = if is_calling && is_free { handle.waiting(entrance) } else { Vec::new() };
            for slot in [handle.called(entrance), held].concat() {
                let fits = load + handle.places_for(slot) <= room && self.places.count_free() > 0;
                if fits {
                    handle.call(slot, entrance);
                } else {
                    handle.hold(slot, entrance);
                }
                let (person, point, time) = handle.whereabouts(slot);
                if fits && self.doorways.has_come_in(door, point) {
                    let ground = handle.occupant(slot).ground().clone();
                    let costs = |radius: f64| self.costs(door, |spot| ground.holds(spot, radius)).collect::<Vec<_>>();
                    let best =
                        |radius: f64| self.places.best(handle.occupant(slot).companions(), costs(radius).into_iter());
                    let Some(index) = best(person.radius).or_else(|| best(0.0)) else { continue };
                    handle.board(slot);
                    self.places.send(handle, slot, index);
                    self.aboard.push((slot, Some(time)));
                    load += handle.places_for(slot);
                } else if fits && handle.occupant(slot).errand().is_none() {
                    self.doorways.send_through(handle, slot, door, Role::Boarding);
                }
            }
        }
        self.places.sort_out(handle, |point| self.doorways.plan.holds(point) && self.doorways.is_clear(point, DOORWAY));
    }

    pub fn holds(&self, handle: &Handle, slot: u32) -> bool {
        self.doorways.plan.holds(handle.whereabouts(slot).1)
    }

    /// The doors close on those who are inside, and the others stay behind. Returns the boarding times and the load.
    pub fn leave(&mut self, handle: &mut Handle, time: f64) -> (Vec<f64>, u32) {
        let (mut times, mut load) = (Vec::new(), 0);
        for (slot, boarded) in std::mem::take(&mut self.aboard) {
            if self.holds(handle, slot) {
                times.extend(boarded);
                load += handle.places_for(slot);
                handle.ride_off(slot, self.facility, boarded, time);
            } else {
                handle.choose_again(slot);
            }
        }
        self.places.release_unless(|_| false);
        (times, load)
    }
}
