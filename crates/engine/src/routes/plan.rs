//! The best way on from every facility to one destination, by Dijkstra's algorithm run backwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use passus_geometry::Point;
use passus_scenario::{FacilityKind, Layout, Leg, Speeds, Stop};

use super::conditions::Conditions;
use crate::world::{Aim, FloorMap, Place, Traveller, World};

/// Seconds that a lift counts for after an alarm.
pub(super) const LAST_RESORT: f64 = 1e4;

/// Seconds for each metre of height on another stair or lift than the one that a route names.
const OFF_ROUTE: f64 = 1e3;

/// Where to go next on one floor.
#[derive(Clone)]
pub(crate) struct Choice {
    pub floor: usize,
    pub place: Place,
    /// The goal that leads there, in each epoch of the floor.
    pub goals: Vec<usize>,
    /// The entrance by which to leave the facility, and the choice that is best from there.
    pub exit: Option<usize>,
    pub onward: Option<usize>,
    /// The seconds from the place to the destination.
    pub rest: f64,
}

pub(crate) struct Plan {
    pub choices: Vec<Choice>,
    /// The choices on each floor that lead to the destination.
    pub by_floor: Vec<Vec<usize>>,
}

/// A way through a facility.
struct Link {
    /// It leads from the choice with this index to that entrance.
    from: usize,
    exit: usize,
    seconds: f64,
}

struct Planner<'a> {
    world: &'a World,
    class: usize,
    conditions: &'a Conditions,
    is_alarmed: bool,
    next: Option<&'a Plan>,
}

impl Plan {
    /// After an alarm, lifts are a last resort. The plan for the `next` leg tells which way round to pass a facility.
    pub fn new(
        world: &World,
        class: usize,
        destination: &Leg,
        conditions: &Conditions,
        is_alarmed: bool,
        next: Option<&Self>,
    ) -> Self {
        Planner { world, class, conditions, is_alarmed, next }.plan(destination, |entrance, is_against| {
            !is_against && world.network.objection(&world.layout, class, entrance).is_none()
        })
    }

    /// Plans as if everybody could take every facility either way, to tell why they have no way.
    pub fn regardless(world: &World, class: usize, destination: &Leg) -> Self {
        Planner { world, class, conditions: &Conditions::new(&world.layout), is_alarmed: false, next: None }
            .plan(destination, |_, _| true)
    }

    /// The choices that can be reached from a place, each with the way there in metres.
    pub fn from<'a>(
        &'a self,
        world: &World,
        floor: usize,
        epoch: usize,
        place: Point,
    ) -> impl Iterator<Item = (&'a Choice, f64)> {
        let choices = self.by_floor[floor].iter().map(|&index| &self.choices[index]);
        choices
            .map(move |choice| (choice, world.goals[choice.goals[epoch]].field.at(place)))
            .filter(|(_, way)| way.is_finite())
    }

    /// Lists a choice and all that follow from it.
    pub fn chain<'a>(&'a self, first: &'a Choice) -> impl Iterator<Item = &'a Choice> {
        std::iter::successors(Some(first), |choice| choice.onward.map(|next| &self.choices[next]))
    }
}

impl Planner<'_> {
    fn map(&self, floor: usize) -> Option<&FloorMap> {
        self.world.network.classes[self.class].maps[floor].get(self.conditions.epochs[floor])
    }

    fn choice(&self, floor: usize, place: Place, aim: &Aim, rest: f64) -> Choice {
        let goals = self.world.network.classes[self.class].maps[floor].iter().map(|map| map.goal(aim)).collect();
        Choice { floor, place, goals, exit: None, onward: None, rest }
    }

    /// `may_enter` is asked about an entrance, and told whether that is against a facility's direction.
    fn plan(&self, destination: &Leg, may_enter: impl Fn(usize, bool) -> bool) -> Plan {
        let World { layout, network, goals, .. } = self.world;
        let mut choices = Vec::new();
        // Links are listed under the floor that they lead to, with the place where they reach it.
        let mut links: Vec<Vec<(Link, Point)>> = layout.floors.iter().map(|_| Vec::new()).collect();
        for floor in (0..layout.floors.len()).filter(|&floor| self.map(floor).is_some()) {
            for set in network.target_sets(layout, self.class, destination, floor) {
                let (first, aim) = (set[0], Aim::Targets(set));
                if self.map(floor).is_some_and(|map| map.has(&aim)) {
                    choices.push(self.choice(
                        floor,
                        Place::Target(first as u32),
                        &aim,
                        self.conditions.penalty(Stop::Target(first)),
                    ));
                }
            }
        }
        for (index, entrance) in layout.facilities.entrances.iter().enumerate() {
            let is_end = destination.facilities.contains(&entrance.facility);
            let is_against = network.connections.is_exit_only(index) && !self.conditions.is_halted[entrance.facility];
            let is_queue = layout.facilities.all[entrance.facility].kind == FacilityKind::ServicePoint;
            if !self.map(entrance.floor).is_some_and(|map| map.doorsteps.contains_key(&index))
                || !may_enter(index, is_against)
                || (is_queue && (is_against || !is_end))
            {
                continue;
            }
            // Whoever is on a landing is inside already.
            let penalty =
                if entrance.is_on_landing { 0.0 } else { self.conditions.penalty(Stop::Facility(entrance.facility)) };
            let mut choice =
                self.choice(entrance.floor, Place::Entrance(index as u32), &Aim::Entrance(index), f64::INFINITY);
            if is_end && network.connections.is_vehicle_door(index) {
                choice.rest = penalty;
            }
            for (exit, seconds) in self.ways_through(index) {
                let (far, seconds) = (
                    &layout.facilities.entrances[exit],
                    seconds + penalty + off_route(layout, destination, [index, exit]),
                );
                let doorstep = self.map(far.floor).and_then(|map| map.doorsteps.get(&exit));
                if !destination.ends_at(exit, far) {
                    links[far.floor]
                        .extend(doorstep.map(|&doorstep| (Link { from: choices.len(), exit, seconds }, doorstep)));
                } else {
                    let beyond = doorstep.map_or(if far.is_outside { 0.0 } else { f64::INFINITY }, |&place| {
                        self.beyond(far.floor, place)
                    });
                    if seconds + beyond < choice.rest {
                        (choice.rest, choice.exit) = (seconds + beyond, Some(exit));
                    }
                }
            }
            choices.push(choice);
        }

        let mut by_floor = vec![Vec::new(); layout.floors.len()];
        let entry = |(index, choice): (usize, &Choice)| {
            choice.rest.is_finite().then_some(Reverse((choice.rest.to_bits(), index)))
        };
        let mut front: BinaryHeap<_> = choices.iter().enumerate().filter_map(entry).collect();
        while let Some(Reverse((bits, index))) = front.pop() {
            let Choice { floor, rest, .. } = choices[index];
            if bits != rest.to_bits() {
                continue;
            }
            by_floor[floor].push(index);
            let field = &goals[choices[index].goals[self.conditions.epochs[floor]]].field;
            for (link, doorstep) in &links[floor] {
                let rest = link.seconds + field.at(*doorstep) / network.classes[self.class].usual.level + rest;
                let earlier = &mut choices[link.from];
                if rest < earlier.rest {
                    (earlier.rest, earlier.exit, earlier.onward) = (rest, Some(link.exit), Some(index));
                    front.push(Reverse((rest.to_bits(), link.from)));
                }
            }
        }
        Plan { choices, by_floor }
    }

    /// The seconds that the next leg takes from a place.
    fn beyond(&self, floor: usize, place: Point) -> f64 {
        let Some(next) = self.next else { return 0.0 };
        let speed = self.world.network.classes[self.class].usual.level;
        let options = next.from(self.world, floor, self.conditions.epochs[floor], place);
        options.map(|(choice, way)| way / speed + choice.rest).fold(f64::INFINITY, f64::min)
    }

    /// The entrances that one leads to, each with the seconds that this counts for.
    fn ways_through(&self, entrance: usize) -> Vec<(usize, f64)> {
        let (network, class) = (&self.world.network, &self.world.network.classes[self.class]);
        let is_barred = self.is_alarmed && network.connections.at(entrance).is_last_resort_in_alarm();
        let way = |exit| {
            let seconds =
                seconds_through(self.world, self.conditions, [entrance, exit], class.usual, class.people.stair_effort);
            (exit, seconds + if is_barred { LAST_RESORT } else { 0.0 })
        };
        network.connections.exits_from(entrance).map(way).collect()
    }
}

/// The seconds that count against a change of floor by another facility than those that a leg binds people to.
pub(super) fn off_route(layout: &Layout, leg: &Leg, entrances: [usize; 2]) -> f64 {
    let [entry, exit] = entrances.map(|entrance| &layout.facilities.entrances[entrance]);
    match leg.storeys.is_binding && !leg.facilities.contains(&entry.facility) {
        true => OFF_ROUTE * (layout.floors[exit.floor].elevation - layout.floors[entry.floor].elevation).abs(),
        false => 0.0,
    }
}

/// Gives the seconds from one entrance of a facility to another, when nobody else is there.
pub(super) fn seconds_through(
    world: &World,
    conditions: &Conditions,
    [entry, exit]: [usize; 2],
    speeds: Speeds,
    stair_effort: f64,
) -> f64 {
    let connections = &world.network.connections;
    let is_halted = conditions.is_halted[world.layout.facilities.entrances[entry].facility];
    let ends = [entry, exit].map(|entrance| connections.end_of(entrance));
    connections.at(entry).seconds(ends, Traveller { speeds, stair_effort, is_halted })
}
