//! Gathers the populations, routes and destinations of a layout.

use std::sync::Arc;

use passus_scenario::{Action, Layout, Leg, PopulationPlan, Stop};

use super::floor_maps::{add_maps, rooms_of};
use super::goals::GoalList;
use crate::world::{Class, Connections, Network, index_in};

pub(super) fn build(layout: &Layout, connections: Connections, goal_list: &mut GoalList) -> Network {
    let (mut populations, mut destinations) = (Vec::new(), Vec::new());
    let class_of =
        layout.sources.iter().map(|source| index_in(&mut populations, source.people.clone(), Arc::ptr_eq)).collect();
    let mut destination = |leg: &Leg| index_in(&mut destinations, leg.way_to(leg.stops()), Leg::eq);
    let ways = || (0..layout.sources.len() + layout.diversions.ways.len()).map(|way| layout.way(way));
    let routes = ways().map(|way| way.legs().iter().map(&mut destination).collect()).collect();
    let rooms = ways().flat_map(rooms_of).map(|room| (room, destination(&Leg::to([Stop::Target(room)])))).collect();
    let exits = layout.events.iter().find_map(|event| match &event.action {
        Action::Alarm { exits, .. } => Some(destination(exits)),
        _ => None,
    });
    let is_guarded = |target: usize| {
        let shuts = |action: &Action| matches!(action, Action::Shut(stop) if *stop == Stop::Target(target));
        (layout.is_steered && layout.targets[target].counter_of.is_none())
            || layout.targets[target].capacity.is_some()
            || layout.events.iter().any(|event| shuts(&event.action))
    };
    let class = |people: Arc<PopulationPlan>| Class { usual: people.usual_speeds(), people, maps: Vec::new() };
    let mut network = Network {
        classes: populations.into_iter().map(class).collect(),
        class_of,
        destinations,
        routes,
        rooms,
        exits,
        connections,
        is_guarded: (0..layout.targets.len()).map(is_guarded).collect(),
        openings: vec![Vec::new(); layout.floors.len()],
    };
    add_maps(&mut network, layout, goal_list);
    network
}
