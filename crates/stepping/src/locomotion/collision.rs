//! What a move would run into.

use passus_geometry::{Point, Segment};

use super::situation::{MARGIN, Situation};
use super::walker::Walker;

/// The offset of somebody into whom a move would lead.
pub fn body_in_way(situation: &Situation, by: Point) -> Option<Point> {
    let radius = f64::from(situation.walker.radius) + MARGIN / 2.0;
    let mut others = situation.others_within(by.length() + radius + situation.rules.widest_radius);
    let overlaps =
        |offset: Point, other: &Walker| offset.distance(by) < offset.length().min(radius + f64::from(other.radius));
    others.find(|(_, offset, other)| overlaps(*offset, other)).map(|(_, offset, _)| offset)
}

/// The offset of the wall that a move would lead into.
pub fn wall_in_way(situation: &Situation, by: Point) -> Option<Point> {
    let (barriers, place, end) = (&situation.goal.barriers, situation.place, situation.place + by);
    let clear = f64::from(situation.walker.radius) + MARGIN / 2.0;
    let distance = barriers.walls.distance_up_to(end, clear);
    if distance < barriers.walls.distance_up_to(place, clear) - 1e-12 {
        return barriers.walls.closest_point(end).map(|wall| wall - place);
    }
    // No clearance keeps a body off an entrance, but the field ends just short of it.
    if barriers.has_entrances && situation.gain(by) == f64::NEG_INFINITY {
        return barriers.closures.closest_point(end).map(|closure| closure - place);
    }
    barriers.block(Segment::new(place, end)).then_some(by)
}
