//! Who leads, and the three answers to an obstacle that comes between a group (Seitz 2016, figure 7.3).
//! How people tell that it has is ours: from equally far on, they would not see each other.

use passus_geometry::{Point, Segment};
use passus_scenario::LostRule;
use passus_trajectory::Role;

use super::member::{Member, foremost};
use crate::crowd::Crowd;
use crate::errands;
use crate::state::{Errand, Group, Phase};
use crate::world::Goal;

/// Somebody takes over the lead when they are this many metres further on.
const OVERTAKING: f64 = 0.2;
/// Ways are followed in steps of this length, a shared route for this many metres ahead, and any other for this many.
const TRACING: f64 = 0.5;
const FORESIGHT: f64 = 5.0;
const LONGEST_TRACE: f64 = 30.0;
/// Somebody is lost after this many seconds beyond an obstacle, and gives up the way back after this many without headway.
const LOST_AFTER: f64 = 1.0;
const GIVING_UP: f64 = 10.0;
/// They are back at a point when it is this near.
const BACK: f64 = 0.5;

/// The shortest way from a place, each point with the way that is left there.
fn descent(goal: &Goal, from: Point) -> impl Iterator<Item = (f64, Point)> {
    std::iter::successors(Some((goal.field.at(from), from)), |&(left, place)| {
        let fall = goal.field.steepest_fall(place);
        let steps = [1.0, 0.3].into_iter().map(|share| place + fall * TRACING * share);
        steps.map(|next| (goal.field.at(next), next)).find(|(next, _)| *next < left - 0.1 * TRACING)
    })
}

/// A few steps on from a place. The leader was last seen at the obstacle's very end, from where either side will do.
fn beyond(goal: &Goal, place: Point) -> Point {
    descent(goal, place).take(4).last().map_or(place, |(_, further)| further)
}

fn sees(goal: &Goal, from: Point, to: Point) -> bool {
    !goal.barriers.walls.block(Segment::new(from, to))
}

/// Whether the one behind will see where the other is now, once they are as far on.
fn are_on_one_way(goal: &Goal, mut places: [Point; 2]) -> bool {
    places.sort_by(|&a, &b| goal.field.at(a).total_cmp(&goal.field.at(b)));
    let ([front, rear], level) = (places, goal.field.at(places[0]));
    let mut way = descent(goal, rear).take((LONGEST_TRACE / TRACING) as usize);
    way.find(|(left, _)| *left <= level).is_none_or(|(_, place)| sees(goal, place, front))
}

/// Where a route passes an obstacle that the shortest way from a place passes on the other side.
fn parting(goal: &Goal, route: &[(f64, Point)], place: Point) -> Option<Point> {
    let mut way = descent(goal, place).take((FORESIGHT / TRACING) as usize);
    way.find_map(|(left, own)| {
        let index = route.partition_point(|(theirs, _)| *theirs > left);
        let (&(before, from), &(after, to)) = (route.get(index.checked_sub(1)?)?, route.get(index)?);
        let beside = from.lerp(to, (before - left) / (before - after));
        (!sees(goal, own, beside)).then(|| route.get(index + 1).map_or(to, |(_, next)| *next))
    })
}

/// Names the leader, and returns those who part from the group.
pub(super) fn apply(crowd: &mut Crowd, group: &mut Group, all: &[Member], rule: LostRule) -> Vec<u32> {
    let world = crowd.world;
    let furthest = all.iter().map(|own| crowd.occupant(own.slot).stage()).max();
    let is_in_front = |own: &&Member| own.heading.is_some() && Some(crowd.occupant(own.slot).stage()) == furthest;
    let mut in_front = all.iter().filter(is_in_front);
    let Some(mut leader) = in_front.clone().find(|own| own.slot == group.leader).or_else(|| in_front.next()) else {
        return Vec::new();
    };
    let (index, level) = leader.heading.expect("they are walking");
    let (goal, first) = (&world.goals[index], foremost(crowd, all, leader));
    let is_periodic = world.layout.floors[leader.floor].period.is_some();
    let has_overtaken = is_periodic || first.heading.is_some_and(|(_, left)| left < level - OVERTAKING);
    if has_overtaken && crowd.state.social.of(first.slot).astray_since.is_none() {
        leader = first;
    }
    group.leader = leader.slot;
    let alike: Vec<_> = all.iter().filter(|own| own.has_goal_of(leader)).collect();
    if is_periodic || alike.len() < 2 || alike.iter().any(|own| crowd.occupant(own.slot).journey().detour.is_some()) {
        all.iter().for_each(|own| come_back(crowd, own.slot));
        return Vec::new();
    }
    if rule == LostRule::ShareRoute {
        share_route(crowd, group, &alike, (index, goal), leader.place);
        return Vec::new();
    }
    alike.into_iter().filter(|own| is_lost_for_good(crowd, own, goal, leader.place, rule)).map(|own| own.slot).collect()
}

fn is_going_back(crowd: &Crowd, slot: u32) -> bool {
    crowd.occupant(slot).task().is_walking()
        && crowd.occupant(slot).errand().is_some_and(|errand| errand.phase == Phase::Going)
}

fn come_back(crowd: &mut Crowd, slot: u32) {
    if is_going_back(crowd, slot) {
        errands::end(crowd, slot);
    }
    crowd.state.social.of_mut(slot).astray_since = None;
}

/// Whether somebody who goes back has got there, or gets no nearer.
fn has_ended_errand(crowd: &Crowd, own: &Member) -> bool {
    crowd.occupant(own.slot).errand().is_some_and(|errand| crowd.state.now - errand.since > GIVING_UP)
        || crowd.occupant(own.slot).errand_left(own.place) < BACK
}

fn is_lost_for_good(crowd: &mut Crowd, own: &Member, goal: &Goal, leader: Point, rule: LostRule) -> bool {
    let (slot, now, sees_leader) = (own.slot, crowd.state.now, own.place == leader || sees(goal, own.place, leader));
    if sees_leader {
        crowd.state.social.of_mut(slot).last_seen = Some(leader);
    }
    // A glimpse from the obstacle's end is not enough for somebody who goes back, or they would take the wrong side again.
    if (sees_leader && !is_going_back(crowd, slot)) || are_on_one_way(goal, [own.place, leader]) {
        come_back(crowd, slot);
        return false;
    } else if is_going_back(crowd, slot) {
        if !has_ended_errand(crowd, own) {
            return false;
        }
        let spot = crowd.occupant(slot).errand().and_then(|errand| errand.spot);
        crowd.state.social.of_mut(slot).last_seen.take_if(|seen| Some(beyond(goal, *seen)) == spot);
    } else if now - *crowd.state.social.of_mut(slot).astray_since.get_or_insert(now) < LOST_AFTER {
        return false;
    }
    let last_seen = crowd.state.social.of_mut(slot).last_seen.filter(|_| rule == LostRule::Backtrack);
    !last_seen.is_some_and(|spot| errands::send(crowd, slot, Errand::to(beyond(goal, spot), Some(Role::Lost))))
}

/// The route is the shortest way from the leader's place. It is laid anew when nobody is on it any more.
fn share_route(crowd: &mut Crowd, group: &mut Group, alike: &[&Member], (index, goal): (usize, &Goal), leader: Point) {
    let levels = || alike.iter().map(|own| goal.field.at(own.place));
    let (first, last) = (levels().fold(f64::INFINITY, f64::min), levels().fold(0.0, f64::max));
    let (route_goal, route) = &mut group.route;
    let mut partings = Vec::new();
    for is_stale in [std::mem::replace(route_goal, index) != index, true] {
        let passed = route.partition_point(|(left, _)| *left > last + TRACING);
        route.drain(..if is_stale { route.len() } else { passed });
        let from = route.pop().map_or(leader, |(_, place)| place);
        route.extend(descent(goal, from).take_while(|(left, _)| *left > first - FORESIGHT - 2.0 * TRACING));
        partings = alike.iter().map(|own| parting(goal, route, own.place)).collect();
        if partings.contains(&None) {
            break;
        }
    }
    for (own, parting) in alike.iter().zip(partings) {
        let (slot, now) = (own.slot, crowd.state.now);
        let Some(spot) = parting else {
            come_back(crowd, slot);
            continue;
        };
        crowd.state.social.of_mut(slot).astray_since.get_or_insert(now);
        let must_turn = !is_going_back(crowd, slot) || has_ended_errand(crowd, own);
        if must_turn && spot.distance(own.place) > BACK {
            errands::send(crowd, slot, Errand::to(spot, None));
        } else if must_turn {
            come_back(crowd, slot);
        }
    }
}
