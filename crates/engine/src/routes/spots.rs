//! Places at a target where a body fits, from which ways onward are measured.

use passus_geometry::{Barriers, Point, Region};

use crate::world::{Aim, Goal, World};

/// Finds a floor and a place in a room that a population searches.
pub(crate) fn place_in(world: &World, class: usize, room: usize) -> Option<(usize, Point)> {
    let (floor, aim) = (world.layout.targets[room].floor, Aim::Targets(vec![room]));
    let map = world.network.classes[class].maps[floor].first().filter(|map| map.has(&aim))?;
    Some((floor, some_place_at(&world.goals[map.goal(&aim)])?))
}

/// Finds where a body stands that touches a goal's only target.
pub(crate) fn place_at(goal: &Goal) -> Option<Point> {
    some_place_at(goal).filter(|_| goal.targets[0].1.part_count() == 1)
}

fn some_place_at(goal: &Goal) -> Option<Point> {
    standing_places(&goal.targets[0].1, &goal.barriers)
        .find(|&place| goal.field.at(place) <= goal.barriers.radius + 0.1)
}

/// Lists places in or beside an area where a body fits, those in its largest parts first.
pub(crate) fn standing_places(area: &Region, barriers: &Barriers) -> impl Iterator<Item = Point> {
    let mut triangles = area.triangles();
    triangles.sort_by(|a, b| {
        (b[1] - b[0]).perp_dot(b[2] - b[0]).abs().total_cmp(&(a[1] - a[0]).perp_dot(a[2] - a[0]).abs())
    });
    let middles = triangles.into_iter().map(|[a, b, c]| (a + b + c) / 3.0);
    middles.filter_map(|middle| barriers.walls.push_clear(middle, barriers.radius))
}
