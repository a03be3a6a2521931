//! All places that each population may head for, with their goals.

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_geometry::{Point, Segment};
use passus_scenario::{FacilityKind, Layout, Leg, PopulationPlan, RouteChoice, Speeds, Way};

use super::connection::Connections;
use super::ground::{Aim, Ground};
use super::hops::Hops;
use super::place::Place;

/// One floor for one population, between two obstacles that appear.
pub(crate) struct FloorMap {
    pub ground: Arc<Ground>,
    pub goals: BTreeMap<Aim, usize>,
    /// A place in front of each entrance where a body fits, if there is one.
    pub doorsteps: BTreeMap<usize, Point>,
    /// Each of the floor's openings has the goals that lead through it to its left and to its right.
    pub through: Vec<[usize; 2]>,
    /// It is empty unless the population follows plans.
    pub hops: Hops,
}

impl FloorMap {
    pub fn aims(&self) -> impl Iterator<Item = &Aim> {
        self.goals.keys()
    }

    pub fn has(&self, aim: &Aim) -> bool {
        self.goals.contains_key(aim)
    }

    pub fn goal(&self, aim: &Aim) -> usize {
        self.goals[aim]
    }
}

/// A population, as route choice tells it from others.
pub(crate) struct Class {
    pub people: Arc<PopulationPlan>,
    pub usual: Speeds,
    /// Each floor has one map for each epoch, or none if they cannot come to it.
    pub maps: Vec<Vec<FloorMap>>,
}

pub(crate) struct Network {
    pub classes: Vec<Class>,
    /// The class of each source.
    pub class_of: Vec<usize>,
    /// All different sets of places that legs end at, and for each way the set of each leg.
    pub destinations: Vec<Leg>,
    pub routes: Vec<Vec<usize>>,
    /// The destination that stands for each target that is searched.
    pub rooms: BTreeMap<usize, usize>,
    /// The alarm's destination.
    pub exits: Option<usize>,
    pub connections: Connections,
    /// Whether people may have to wait for their turn at each target.
    pub is_guarded: Vec<bool>,
    /// The narrow places of each floor in each epoch, if anybody there takes the quickest way.
    pub openings: Vec<Vec<Vec<Segment>>>,
}

/// Gives the index of an item, and adds it if it is new.
pub(crate) fn index_in<T>(list: &mut Vec<T>, item: T, is_same: impl Fn(&T, &T) -> bool) -> usize {
    list.iter().position(|known| is_same(known, &item)).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl Network {
    /// The destinations of a source's route, or the alarm's if its people wait for that.
    pub fn first_route(&self, layout: &Layout, source: usize) -> &[usize] {
        let waits = matches!(&layout.sources[source].way, Way::Route(legs) if legs.is_empty());
        if waits { self.exits.as_slice() } else { &self.routes[source] }
    }

    /// A destination's targets on one floor, in the sets that share a field.
    pub fn target_sets(&self, layout: &Layout, class: usize, destination: &Leg, floor: usize) -> Vec<Vec<usize>> {
        let is_shortest = self.classes[class].people.route_choice == RouteChoice::Shortest;
        let here = destination.targets.iter().filter(|&&target| layout.targets[target].floor == floor);
        let (alike, apart): (Vec<_>, Vec<_>) = here.partition(|&&target| is_shortest && !self.is_guarded[target]);
        apart.into_iter().map(|target| vec![target]).chain(Some(alike).filter(|alike| !alike.is_empty())).collect()
    }

    /// A floor as the narrowest population that comes there finds it at first.
    pub fn narrowest_on(&self, floor: usize) -> Option<&FloorMap> {
        let maps = self.classes.iter().filter_map(|class| class.maps[floor].first());
        maps.min_by(|a, b| a.ground.radii.1.total_cmp(&b.ground.radii.1))
    }

    /// Gives the entrance at a place, if it is a vehicle's door.
    pub fn vehicle_door(&self, place: Place) -> Option<usize> {
        place.entrance().filter(|&entrance| self.connections.is_vehicle_door(entrance))
    }

    /// Gives the maps of a floor for the people of a source, one for each epoch.
    pub fn maps_for(&self, source: usize, floor: usize) -> &[FloorMap] {
        &self.classes[self.class_of[source]].maps[floor]
    }

    /// Says why a population never takes an entrance, if it never does.
    pub fn objection(&self, layout: &Layout, class: usize, index: usize) -> Option<String> {
        let (people, entrance) = (&self.classes[class].people, &layout.facilities.entrances[index]);
        let width = 2.0 * people.radii().1;
        if people.avoids[entrance.facility] {
            Some("which they avoid".into())
        } else if entrance.width < width + 0.001 {
            Some(format!("which at {:.2} m is too narrow for bodies of {width} m", entrance.width))
        } else {
            let is_small = self.connections.at(index).places().is_some_and(|places| places < people.places);
            is_small.then(|| format!("which has fewer than the {} places that each of them takes", people.places))
        }
    }
}

/// Lists the targets that are the counters of a facility. Only a service point has any.
pub(crate) fn counters_of(layout: &Layout, facility: usize) -> impl Iterator<Item = usize> + '_ {
    let is_queue = layout.facilities.all[facility].kind == FacilityKind::ServicePoint;
    (0..if is_queue { layout.targets.len() } else { 0 })
        .filter(move |&target| layout.targets[target].counter_of == Some(facility))
}
