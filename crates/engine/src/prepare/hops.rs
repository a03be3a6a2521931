//! Finds the nodes of the route network on one floor (Crociani and Lämmel 2016, section 2.1).

use passus_geometry::{Point, Segment};
use passus_scenario::Layout;

use super::goals::GoalList;
use crate::world::{Aim, FloorMap, Ground, Hop, Hops, Network, Node, crossed, room_at};

/// Links are measured from this far beyond a line.
const BESIDE: f64 = 0.25;

pub(super) fn find(
    layout: &Layout,
    network: &Network,
    class: usize,
    (number, map): (usize, &FloorMap),
    goal_list: &mut GoalList,
) -> Hops {
    let (ground, mut hops) = (&map.ground, Hops::default());
    let mut add = |rooms: &[u32], hop: Hop, aim: Aim, beyond: Option<Point>| {
        let goal = match (ground.rooms(), aim) {
            (None, aim) => map.goal(&aim),
            (_, aim @ Aim::Across(..)) => goal_list.to((number, ground), &aim, None, true),
            (_, aim) => goal_list.to((number, ground), &Aim::Within(Box::new(aim)), None, true),
        };
        let node = Node { hop, goal, beyond };
        rooms.iter().for_each(|room| hops.by_room.entry(*room).or_default().push(node));
        hops.by_hop.entry(hop).or_default().push(node);
        hops.leads_into.extend(beyond.and_then(|place| Some((hop, room_at(ground, place)?))));
    };
    for (index, gateway) in layout.gateways.iter().enumerate().filter(|(_, own)| own.floor == ground.floor) {
        for is_leftward in [true, false] {
            if let Some((room, beyond)) = passage(ground, crossed(gateway.line, is_leftward)) {
                add(
                    &[room],
                    Hop::Across(index as u32, is_leftward),
                    Aim::Across(index, is_leftward, room),
                    Some(beyond),
                );
            }
        }
    }
    for aim in map.aims() {
        match *aim {
            Aim::Targets(ref set) if layout.targets[set[0]].counter_of.is_none() => {
                let rooms = ground.rooms().map_or(vec![0], |rooms| rooms.meeting(&layout.targets[set[0]].area));
                add(&rooms, Hop::Target(set[0] as u32), aim.clone(), None);
            }
            Aim::Entrance(index) if network.objection(layout, class, index).is_none() => {
                let Some(room) = map.doorsteps.get(&index).and_then(|&place| room_at(ground, place)) else {
                    continue;
                };
                let board = Hop::Board(layout.facilities.entrances[index].facility as u32);
                let through = network.connections.exits_from(index).map(|exit| Hop::Through(index as u32, exit as u32));
                for hop in through.chain(network.connections.is_vehicle_door(index).then_some(board)) {
                    add(&[room], hop, aim.clone(), None);
                }
            }
            _ => {}
        }
    }
    hops
}

/// The room to the right of a line, and a place to its left that a body can come to, as near to its middle as can be.
fn passage(ground: &Ground, line: Segment) -> Option<(u32, Point)> {
    let (along, radius) = (line.along().normalize(), ground.barriers.radius);
    let shifts = (0..=(line.length() / 0.1) as u32).flat_map(|shift| [0.05, -0.05].map(|by| by * f64::from(shift)));
    let mut places = shifts.map(|shift| line.at(0.5) + along * shift);
    places.find_map(|middle| {
        let stand = |side: f64| {
            let place = ground.barriers.walls.push_clear(middle + along.perp() * side * BESIDE, radius)?;
            let is_clear = ground.region.contains(place) && !ground.barriers.block(Segment::new(middle, place));
            (is_clear && side * along.perp_dot(place - middle) > BESIDE / 2.0).then_some(place)
        };
        // The line's ends are rounded, so a gap that just fits may seem a little narrower.
        ground.holds(middle, radius - 0.03).then_some(())?;
        Some((room_at(ground, stand(-1.0)?)?, stand(1.0)?))
    })
}
