//! Whether a route can be walked, and if not, why.

use passus_geometry::{Point, Region, Segment, shapes};
use passus_scenario::{Entry, Leg, PassagePlan, Problems, Station, Stop, Way, spell};

use crate::routes::{Conditions, Plan, place_at};
use crate::world::{Aim, Goal, Place, World, counters_of};

/// Checks the ways that begin at a vehicle's doors or at the end of a leg. `plans` has one for each leg.
pub(super) fn check_onward(
    world: &World,
    source: usize,
    plans: &[&Plan],
    start: Option<Point>,
    problems: &mut Problems,
) {
    let (layout, class) = (&world.layout, world.network.class_of[source]);
    let (plan, maps) = (&layout.sources[source], &world.network.classes[class].maps);
    let Way::Route(legs) = &plan.way else { return };
    let doorstep = |entrance: usize| {
        let floor = layout.facilities.entrances[entrance].floor;
        Some((floor, *maps[floor].first()?.doorsteps.get(&entrance)?))
    };
    let mut starts: Vec<_> =
        start.map(|place| (plan.floor, place, format!("source {:?}", plan.id))).into_iter().collect();
    if let Entry::Vehicle(index) = plan.entry {
        let vehicle = &layout.facilities.vehicles[index];
        let name = layout.name_of(Stop::Facility(vehicle.facility));
        let fits = |entrance: &usize| layout.facilities.entrances[*entrance].width > 2.0 * plan.people.radii().1;
        starts.extend(
            vehicle
                .entrances
                .iter()
                .copied()
                .filter(fits)
                .filter_map(doorstep)
                .map(|(floor, place)| (floor, place, name.clone())),
        );
        if starts.is_empty() {
            let cause = format!("population {:?} does not fit through the doors of {name}", plan.people.name);
            problems.error(&plan.path, cause, "widen \"door_width\", and leave room in front of the doors");
        }
    }
    for (index, (leg, onward)) in legs.iter().zip(plans).enumerate() {
        let mut ends = Vec::new();
        for (floor, place, name) in &starts {
            let first: Vec<_> = onward.from(world, *floor, 0, *place).collect();
            if first.is_empty() {
                return no_way(world, source, index, (*floor, *place), name, problems);
            }
            ends.extend(first.into_iter().filter_map(|(choice, _)| onward.chain(choice).last()));
        }
        ends.sort_by_key(|choice| choice.goals[0]);
        ends.dedup_by_key(|choice| choice.goals[0]);
        if leg.chance == 1.0 {
            starts.clear();
        }
        for end in ends {
            let goal = &world.goals[end.goals[0]];
            // Of targets that share a field, people may be able to reach only some, so only a lone one is followed.
            let (stop, place) = match (end.place, &goal.targets[..]) {
                (Place::Entrance(entrance), _) => {
                    let facility = layout.facilities.entrances[entrance as usize].facility;
                    (Stop::Facility(facility), end.exit.and_then(doorstep))
                }
                (_, [(target, _)]) if index + 1 < legs.len() => {
                    (Stop::Target(*target), place_at(goal).map(|place| (end.floor, place)))
                }
                _ => continue,
            };
            let Some((floor, place)) = place else { continue };
            if let Stop::Facility(facility) = stop {
                let counters =
                    counters_of(layout, facility).map(|target| maps[floor][0].goal(&Aim::Targets(vec![target])));
                for (number, _) in
                    counters.enumerate().filter(|(_, goal)| world.goals[*goal].field.at(place).is_infinite())
                {
                    let (path, name) = (&layout.facilities.all[facility].path, layout.name_of(stop));
                    let cause = format!("{name} has a counter that cannot be reached from the head of its queue");
                    problems.error(format!("{path}.counters.{number}"), cause, "leave a way wider than a body to it");
                }
            }
            starts.push((floor, place, layout.name_of(stop)));
        }
    }
}

/// Checks that every room of a search can be reached from where the searchers start.
pub(super) fn check_rooms(world: &World, source: usize, start: Option<Point>, problems: &mut Problems) {
    let (plan, class) = (&world.layout.sources[source], world.network.class_of[source]);
    for (index, leg) in plan.way.legs().iter().enumerate().filter(|(_, leg)| leg.search.is_some()) {
        for (room, start) in leg.targets.iter().filter_map(|&room| Some((room, start?))) {
            let way = Plan::new(
                world,
                class,
                &world.network.destinations[world.network.rooms[&room]],
                &Conditions::new(&world.layout),
                false,
                None,
            );
            if way.from(world, plan.floor, 0, start).next().is_none() {
                let (id, room) = (&plan.id, world.layout.name_of(Stop::Target(room)));
                let cause = format!("the people of source {id:?} have no way to {room}, which they are to search");
                problems.error(
                    format!("{}.{index}.at", plan.way_path),
                    cause,
                    "give it a door that they fit through, or leave it out",
                );
            }
        }
    }
}

/// Warns of a diversion to a place that nobody can reach from it.
pub(super) fn check_diversions(world: &World, problems: &mut Problems) {
    let (layout, network, conditions) = (&world.layout, &world.network, Conditions::new(&world.layout));
    for diversion in &layout.diversions.areas {
        let comes_here = |class: &usize| !network.classes[*class].maps[diversion.floor].is_empty();
        let classes: Vec<_> = (0..network.classes.len()).filter(comes_here).collect();
        let middles: Vec<_> = diversion.area.triangles().into_iter().map(|[a, b, c]| (a + b + c) / 3.0).collect();
        let leads_to = |class: usize, destination: usize| {
            let plan = Plan::new(world, class, &network.destinations[destination], &conditions, false, None);
            let barriers = &network.classes[class].maps[diversion.floor][0].ground.barriers;
            let mut places = middles.iter().filter_map(|&middle| barriers.walls.push_clear(middle, barriers.radius));
            places.any(|place| plan.from(world, diversion.floor, 0, place).next().is_some())
        };
        for &(_, way) in diversion.ways.iter().filter(|_| !classes.is_empty()) {
            let first = network.routes[way][0];
            if !classes.iter().any(|&class| leads_to(class, first)) {
                let (aim, path) =
                    (names(world, &network.destinations[first]), &layout.diversions.ways[way - layout.sources.len()].1);
                let cause = format!("{aim} is unreachable from diversion {:?}", diversion.id);
                problems.warning(path, cause, "open a way to it, or those who are diverted will be trapped");
            }
        }
    }
}

/// Reports that a leg of a source's route cannot be walked from a place, which `start` names.
pub(super) fn no_way(
    world: &World,
    source: usize,
    leg: usize,
    (floor, place): (usize, Point),
    start: &str,
    problems: &mut Problems,
) {
    let (layout, network) = (&world.layout, &world.network);
    let (plan, class) = (&layout.sources[source], network.class_of[source]);
    let spelled = |point: Point| spell(point + layout.floors[floor].origin);
    let width = 2.0 * plan.people.radii().1;
    let wider = format!("open a way wider than a body ({width} m) that leads close enough to touch it");
    let Some(&destination) = network.first_route(layout, source).get(leg) else {
        let cause = format!("the other end of the floor is unreachable from {start} at {}", spelled(place));
        return problems.error(&plan.way_path, cause, wider);
    };
    let path =
        if plan.way_path.ends_with("route") { format!("{}.{leg}", plan.way_path) } else { plan.way_path.clone() };
    if problems.has_error_at(&path) {
        return;
    }
    let aim = names(world, &network.destinations[destination]);
    let on_floor =
        if layout.floors.len() > 1 { format!(" on floor {:?}", layout.floors[floor].id) } else { String::new() };
    let cause = format!("{aim} is unreachable from {start} at {}{on_floor}", spelled(place));

    let regardless = Plan::regardless(world, class, &network.destinations[destination]);
    let best = regardless.from(world, floor, 0, place).min_by(|a, b| (a.0.rest + a.1).total_cmp(&(b.0.rest + b.1)));
    let entrances = best.into_iter().flat_map(|(first, _)| regardless.chain(first));
    let hindrance = entrances.filter_map(|choice| choice.place.entrance()).find_map(|index| {
        let against = network.connections.is_exit_only(index).then(|| "which only leads the other way".into());
        let objection = network.objection(layout, class, index).or(against)?;
        Some(format!("{}, {objection}", layout.facilities.all[layout.facilities.entrances[index].facility].name()))
    });
    if let Some(hindrance) = hindrance {
        let cause = format!("population {:?} has no usable route: {cause}, except by {hindrance}", plan.people.name);
        return problems.error(path, cause, "add a lift, a ramp or a door that they can use, or send them elsewhere");
    }
    if let Some((hindrance, remedy)) = shut_in_by_facilities(world, class, &regardless, (floor, place)) {
        return problems.error(path, format!("{cause}: {hindrance}"), remedy);
    }
    let here: Vec<_> =
        regardless.by_floor[floor].iter().map(|&index| &world.goals[regardless.choices[index].goals[0]]).collect();
    match here.iter().find_map(|goal| widest_shut_gap(goal, place)) {
        Some(gap) => {
            let (length, middle) = (gap.length(), spelled(gap.at(0.5)));
            let cause =
                format!("{cause}: the gap at {middle} is {length:.2} m wide, too narrow for a body of {width} m");
            problems.error(path, cause, format!("widen the gap to more than {width} m, or open another way"));
        }
        None if here.is_empty() && layout.floors.len() > 1 => {
            let cause = format!("{cause}: it is on another floor, and no way leads there");
            problems.error(
                path,
                cause,
                "join the floors with a stair, a ramp, an escalator or a lift, and leave room in front of it",
            );
        }
        None => problems.error(path, cause, wider),
    }
}

/// The cause and the remedy, if a place without a way borders on the sides of facilities whose own ends have one.
pub(super) fn shut_in_by_facilities(
    world: &World,
    class: usize,
    plan: &Plan,
    (floor, place): (usize, Point),
) -> Option<(String, &'static str)> {
    let (facilities, origin) = (&world.layout.facilities, world.layout.floors[floor].origin);
    let map = world.network.classes[class].maps[floor].first()?;
    let leads_on = |entrance: &usize| {
        let (floor, maps) = (facilities.entrances[*entrance].floor, &world.network.classes[class].maps);
        let doorstep = maps[floor].first().and_then(|map| map.doorsteps.get(entrance));
        doorstep.is_some_and(|&place| plan.from(world, floor, 0, place).next().is_some())
    };
    let has_sides_here = |own: &&PassagePlan| own.stations.iter().any(|station| station.floor == floor);
    let passages: Vec<_> =
        facilities.passages.iter().filter(has_sides_here).filter(|own| own.entrances.iter().any(leads_on)).collect();
    passages.first()?;
    let field = map.ground.field_to(&Region::from_polygons([shapes::circle(place, 0.1)]));
    let borders = |passage: &&PassagePlan| {
        let aside = passage.width / 2.0 + map.ground.radii.1 + 0.1;
        // A row of seats may be hardly wider than a body, and lie between two treads.
        let lengthwise = (-8..=8).map(|step| 0.025 * f64::from(step));
        let beside = |own: &Station, along: f64| {
            [aside, -aside].map(|by| own.centre + own.left * by + own.left.perp() * along - origin)
        };
        let sides =
            passage.stations.iter().flat_map(|own| lengthwise.clone().flat_map(move |along| beside(own, along)));
        sides.into_iter().any(|side| field.at(side).is_finite())
    };
    let mut names: Vec<_> =
        passages.into_iter().filter(borders).map(|own| facilities.all[own.facility].name()).collect();
    names.dedup();
    let remedy = "a facility is entered only at its ends; leave a way past it, or draw steps that people enter \
                  from the side as one of \"zones\" with a \"tread\"";
    names.first()?;
    Some((format!("the place is shut in by the sides of {}", names.join(" and ")), remedy))
}

fn names(world: &World, destination: &Leg) -> String {
    let names: Vec<_> = destination.stops().map(|stop| world.layout.name_of(stop)).collect();
    names.join(" or ").replace(" or target ", " or ")
}

/// The widest gap that has a way to the goal on one side only, and of those the nearest.
fn widest_shut_gap(goal: &Goal, place: Point) -> Option<Segment> {
    let divides = |gap: &&Segment| {
        let across = gap.along().perp().normalize();
        let leads_on = |side: f64| {
            let ahead = (1..=6).map(|step| gap.at(0.5) + across * side * 0.1 * f64::from(step));
            let mut in_sight = ahead.take_while(|&point| !goal.barriers.walls.block(Segment::new(gap.at(0.5), point)));
            in_sight.any(|point| goal.field.at(point).is_finite())
        };
        leads_on(1.0) != leads_on(-1.0)
    };
    let rank = |gap: &Segment| (-(gap.length() * 1000.0) as i64, (gap.distance_squared(place) * 1000.0) as i64);
    let is_narrow = |gap: &&Segment| gap.length() <= 2.0 * goal.barriers.radius + 0.001;
    goal.barriers.closures.iter().filter(is_narrow).filter(divides).min_by_key(|gap| rank(gap)).copied()
}
