//! Routes, destinations and gaps in knowledge have numbers, so that a person and a plan's key stay small.

use passus_scenario::{Leg, Stop, Way};

use crate::world::{World, index_in};

/// The numbers of the destinations that are not the world's begin here.
const FIRST_DESTINATION: usize = 1 << 24;

/// Numbers what somebody does not know of. The default is full knowledge of the building.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Knowledge(u16);

/// Holds those that have come up during the run. Their numbers follow those of the world's own.
#[derive(Default)]
pub(crate) struct RouteBook {
    /// Each route has the destination of each of its legs beside it.
    ways: Vec<(Way, Vec<usize>)>,
    destinations: Vec<Leg>,
    unknown_stops: Vec<Vec<Stop>>,
}

impl RouteBook {
    pub fn way<'a>(&'a self, world: &'a World, route: u32) -> &'a Way {
        match (route as usize).checked_sub(world.network.routes.len()) {
            Some(added) => &self.ways[added].0,
            None => world.layout.way(route as usize),
        }
    }

    /// Lists the destination of each leg of a route.
    pub fn destinations_of<'a>(&'a self, world: &'a World, route: u32) -> &'a [usize] {
        let routes = &world.network.routes;
        routes.get(route as usize).unwrap_or_else(|| &self.ways[route as usize - routes.len()].1)
    }

    pub fn destination<'a>(&'a self, world: &'a World, number: usize) -> &'a Leg {
        world.network.destinations.get(number).unwrap_or_else(|| &self.destinations[number - FIRST_DESTINATION])
    }

    pub fn unknown_stops(&self, Knowledge(number): Knowledge) -> &[Stop] {
        number.checked_sub(1).map_or(&[], |index| &self.unknown_stops[usize::from(index)])
    }

    pub fn add_destination(&mut self, destination: Leg) -> usize {
        FIRST_DESTINATION + index_in(&mut self.destinations, destination, Leg::eq)
    }

    pub fn add_route(&mut self, world: &World, legs: &[Leg]) -> u32 {
        let destinations = legs.iter().map(|leg| self.add_destination(leg.way_to(leg.stops()))).collect();
        let index =
            index_in(&mut self.ways, (Way::Route(legs.to_vec()), destinations), |a, b| a.0.legs() == b.0.legs());
        (world.network.routes.len() + index) as u32
    }

    /// People who lack the same stops get the same number, and so share their plans. Gives None if numbers have run out.
    pub fn add_knowledge(&mut self, unknown: &[Stop]) -> Option<Knowledge> {
        let mut unknown = unknown.to_vec();
        unknown.sort();
        unknown.dedup();
        let number = if unknown.is_empty() { 0 } else { 1 + index_in(&mut self.unknown_stops, unknown, Vec::eq) };
        number.try_into().ok().map(Knowledge)
    }
}
