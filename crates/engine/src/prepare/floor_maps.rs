//! Lists the goals that each population needs on each floor.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use passus_geometry::{Point, Segment, openings};
use passus_scenario::{Entrance, Layout, RouteChoice, Way};
use rayon::prelude::*;

use super::goals::GoalList;
use super::hops;
use crate::world::{Access, Aim, FloorMap, Ground, Hops, Network, THRESHOLD, index_in};

/// Lists the targets that a route has people search.
pub(super) fn rooms_of(way: &Way) -> impl Iterator<Item = usize> {
    way.legs().iter().filter(|leg| leg.search.is_some()).flat_map(|leg| leg.targets.iter().copied())
}

/// Lists what a population may head for on a floor, and whether that is sure to be needed.
fn aims(network: &Network, layout: &Layout, class: usize, floor: usize) -> Vec<(Aim, bool)> {
    let sources = || (0..layout.sources.len()).filter(|&source| network.class_of[source] == class);
    let entrances: Vec<_> =
        layout.facilities.entrances.iter().enumerate().filter(|(_, entrance)| entrance.floor == floor).collect();
    let comes_here = |source: &usize| !entrances.is_empty() || layout.sources[*source].floor == floor;
    if !sources().any(|source| comes_here(&source)) {
        return Vec::new();
    }
    let followed = sources().filter(comes_here).flat_map(|source| layout.fetchers_of(source).chain([source]));
    let on_route =
        |way: usize| network.routes[way].iter().chain(rooms_of(layout.way(way)).map(|room| &network.rooms[&room]));
    let diverted = layout.sources.len()..network.routes.len();
    let destinations: BTreeSet<_> = followed.chain(diverted).flat_map(on_route).chain(&network.exits).collect();
    let sets = destinations
        .into_iter()
        .flat_map(|&destination| network.target_sets(layout, class, &network.destinations[destination], floor));
    let counters =
        layout.targets.iter().enumerate().filter(|(_, target)| target.counter_of.is_some() && target.floor == floor);
    let mut aims = Vec::new();
    for set in sets.chain(counters.map(|(target, _)| vec![target])) {
        aims.extend(network.is_guarded[set[0]].then(|| (Aim::Near(Box::new(Aim::Targets(set.clone()))), false)));
        aims.push((Aim::Targets(set), true));
    }
    let spare = (0..layout.targets.len()).filter(|&target| layout.is_steered && layout.targets[target].floor == floor);
    for aim in spare.map(|target| Aim::Targets(vec![target])) {
        aims.extend([(Aim::Near(Box::new(aim.clone())), false), (aim, false)]);
    }
    for source in sources().map(|source| &layout.sources[source]).filter(|source| source.floor == floor) {
        aims.extend(if let Way::Heading(heading) = source.way { Some((Aim::Heading(heading), true)) } else { None });
    }
    for &(index, _) in entrances.iter().filter(|(_, entrance)| !entrance.is_outside) {
        if network.connections.at(index).access() != Access::WalkIn {
            aims.extend([Aim::Near, Aim::Away].map(|aim| (aim(Box::new(Aim::Entrance(index))), false)));
        }
        let is_way_in = !network.connections.is_exit_only(index) && network.objection(layout, class, index).is_none();
        aims.push((Aim::Entrance(index), is_way_in));
    }
    let may_stay = layout.is_steered
        || !layout.diversions.areas.is_empty()
        || sources().any(|source| matches!(&layout.sources[source].way, Way::Route(legs) if legs.is_empty()));
    if may_stay || layout.is_social() || !(entrances.is_empty() && layout.events.is_empty() && !aims.is_empty()) {
        aims.push((Aim::Stay, false));
    }
    aims.extend((1..layout.floors[floor].grounds.len()).map(|epoch| (Aim::Clear(epoch), false)));
    aims
}

pub(super) fn add_maps(network: &mut Network, layout: &Layout, goal_list: &mut GoalList) {
    let (mut keys, mut sheets) = (Vec::new(), Vec::new());
    for (class, floor) in
        (0..network.classes.len()).flat_map(|class| (0..layout.floors.len()).map(move |floor| (class, floor)))
    {
        let (aims, radii) = (aims(network, layout, class, floor), network.classes[class].people.radii());
        let epochs = 0..if aims.is_empty() { 0 } else { layout.floors[floor].grounds.len() };
        let numbers: Vec<_> = epochs.map(|epoch| index_in(&mut keys, (floor, epoch, radii), PartialEq::eq)).collect();
        sheets.push((class, floor, aims, numbers));
    }
    let grounds: Vec<_> =
        keys.par_iter().map(|&(floor, epoch, radii)| Arc::new(Ground::new(layout, floor, epoch, radii))).collect();
    let looks_about = |class: usize, floor: usize| {
        network.classes[class].people.route_choice == RouteChoice::Quickest && layout.floors[floor].period.is_none()
    };
    let narrowest = |floor: usize| {
        let here = sheets.iter().filter(|sheet| sheet.1 == floor && looks_about(sheet.0, floor) && !sheet.3.is_empty());
        let numbers = here.map(|sheet| &sheet.3).min_by(|a, b| keys[a[0]].2.1.total_cmp(&keys[b[0]].2.1));
        numbers
            .into_iter()
            .flatten()
            .map(|&number| openings(&grounds[number].region, &grounds[number].barriers))
            .collect()
    };
    network.openings = (0..layout.floors.len()).into_par_iter().map(narrowest).collect();
    let mut through = BTreeMap::new();
    for (class, floor, aims, numbers) in &sheets {
        let people = &network.classes[*class].people;
        let map = |(epoch, &number): (usize, &usize)| {
            let ground = &grounds[number];
            let goal = |(aim, is_needed): &(Aim, bool)| {
                (aim.clone(), goal_list.to((number, ground), aim, people.crowding, *is_needed))
            };
            let goals = aims.iter().map(goal).collect();
            let openings = network.openings[*floor].get(epoch).filter(|_| people.route_choice == RouteChoice::Quickest);
            let both_ways = |(index, line): (usize, &Segment)| {
                let ways = [*line, Segment::new(line.to, line.from)];
                *through.entry((number, index)).or_insert_with(|| ways.map(|way| goal_list.through(ground, way)))
            };
            let entrances =
                layout.facilities.entrances.iter().enumerate().filter(|(_, entrance)| entrance.floor == *floor);
            let origin = layout.floors[*floor].origin;
            let mut map = FloorMap {
                ground: ground.clone(),
                goals,
                doorsteps: entrances
                    .filter_map(|(index, entrance)| Some((index, doorstep(ground, entrance, origin)?)))
                    .collect(),
                through: openings.into_iter().flatten().enumerate().map(both_ways).collect(),
                hops: Hops::default(),
            };
            if people.route_choice == RouteChoice::Planned {
                map.hops = hops::find(layout, network, *class, (number, &map), goal_list);
            }
            map
        };
        let maps = numbers.iter().enumerate().map(map).collect();
        network.classes[*class].maps.push(maps);
    }
}

/// A place right in front of an entrance where a body fits, as near to its middle as can be.
fn doorstep(ground: &Ground, entrance: &Entrance, origin: Point) -> Option<Point> {
    let radius = ground.barriers.radius;
    let shifts = 0..=((entrance.width / 2.0 - radius).max(0.0) / 0.05) as u32;
    shifts.flat_map(|shift| [0.05, -0.05].map(|by| by * f64::from(shift))).find_map(|left| {
        let way = Segment::new(entrance.at(0.002, left), entrance.at(THRESHOLD.max(2.0 * radius - 0.1), left))
            .shifted(-origin);
        (!entrance.is_outside && ground.holds(way.to, radius) && !ground.barriers.block(way)).then_some(way.to)
    })
}
