//! Velocity obstacles, and the half-planes that keep out of them. All is relative to the person.

use passus_geometry::{Bounds, Point, Segment, Walls};

use super::program::HalfPlane;

const ROUNDING: f64 = 1e-5;

/// The direction of the tangent from the origin to a disc: on its left for a `side` of 1, and on its right for −1.
fn tangent(centre: Point, radius: f64, side: f64) -> Point {
    let length = (centre.length_squared() - radius * radius).max(0.0).sqrt();
    (centre * length + centre.perp() * radius * side) / centre.length_squared()
}

/// The outward normal of a person's velocity obstacle where it is nearest to the `relative` velocity,
/// and how far along it that velocity has to change to be on the boundary.
pub fn least_change(offset: Point, relative: Point, contact: f64, horizon: f64) -> (Point, f64) {
    let from_centre = relative - offset / horizon;
    let (normal, distance) = from_centre.normalize_and_length();
    // The arc that cuts off the cone is nearest within the angle between its two tangent points.
    if offset.length_squared() <= contact * contact || normal.dot(offset) < -contact {
        return (normal, contact / horizon - distance);
    }
    let side = if offset.perp_dot(from_centre) > 0.0 { 1.0 } else { -1.0 };
    let normal = tangent(offset, contact, side).perp() * side;
    (normal, -normal.dot(relative))
}

/// The directions in which the outline goes on from a wall's start and from its end.
pub fn walls_beside(walls: &Walls, wall: Segment) -> [Option<Point>; 2] {
    [(wall.from, true), (wall.to, false)].map(|(corner, is_start)| {
        let mut beside = None;
        walls.visit(Bounds::around(corner, 1e-7), |other| {
            let (near, far) = if is_start { (other.to, other.from) } else { (other.from, other.to) };
            beside = beside.or((near.distance(corner) < 1e-7).then(|| (far - near).normalize()));
        });
        beside
    })
}

/// One end of a wall.
#[derive(Clone, Copy)]
struct End {
    point: Point,
    /// Where the outline goes on, away from this wall.
    onward: Point,
    /// Whether it bends away from the floor there.
    juts: bool,
}

/// The half-plane for a wall with the floor on its left, unless the `earlier` ones or a neighbouring wall's make it needless.
pub fn of_wall(
    wall: Segment,
    beside: impl FnOnce() -> [Option<Point>; 2],
    velocity: Point,
    radius: f64,
    horizon: f64,
    earlier: &[HalfPlane],
) -> Option<HalfPlane> {
    let (along, margin) = (wall.along().normalize(), radius / horizon);
    let (inward, depth) = (along.perp(), along.perp().dot(-wall.from));
    let covers =
        |plane: &HalfPlane| [wall.from, wall.to].iter().all(|&end| plane.shortfall(end / horizon) >= margin - ROUNDING);
    if depth <= 0.0 || earlier.iter().any(covers) {
        return None;
    }
    let [before, after] = beside();
    let end = |point, onward: Point| End { point, onward, juts: onward.dot(inward) <= 1e-9 };
    // Seen from the floor, the wall runs from right to left.
    let (mut right, mut left) = (end(wall.from, before.unwrap_or(-inward)), end(wall.to, after.unwrap_or(-inward)));
    let nearer = if wall.from.dot(along) > 0.0 { Some(right) } else { (wall.to.dot(along) < 0.0).then_some(left) };
    let closest = wall.closest_point(Point::ZERO);
    if closest.length() <= radius {
        return nearer
            .is_none_or(|end| end.juts)
            .then(|| HalfPlane { normal: -closest.normalize_or(-inward), offset: 0.0 });
    }
    let is_end_on = depth <= radius;
    if let Some(only) = nearer.filter(|_| is_end_on) {
        // The disc round the nearer end hides the rest. The wall itself is then the neighbour on one side.
        let own = End { onward: if only.point == wall.from { along } else { -along }, ..only.juts.then_some(only)? };
        (right, left) = if only.point == wall.from { (only, own) } else { (own, only) };
    }
    // Each leg of the cone, with whether it is ours. One that would lie in the neighbouring wall runs along that instead.
    let [right_leg, left_leg] = [(right, -1.0), (left, 1.0)].map(|(end, side): (End, f64)| {
        let leg = if end.juts { tangent(end.point, radius, side) } else { along * side };
        if end.juts && leg.perp_dot(end.onward) * side >= 0.0 { (end.onward, false) } else { (leg, true) }
    });
    let (cut, legs) = (Segment::new(right.point / horizon, left.point / horizon), [(right_leg, -1.0), (left_leg, 1.0)]);
    let through = |point: Point, normal: Point| HalfPlane { normal, offset: normal.dot(point) + margin };
    let out_along = [(velocity - cut.from).dot(right_leg.0), (velocity - cut.to).dot(left_leg.0)];
    let is_past = if is_end_on {
        [out_along[1] < 0.0, out_along[0] < 0.0]
    } else {
        [(velocity - cut.from).dot(along) < 0.0, (velocity - cut.to).dot(along) > 0.0]
    };
    let corners = [cut.from, cut.to];
    if let Some(index) = (0..2).find(|&index| is_past[index] && out_along[index] < 0.0) {
        return Some(through(corners[index], (velocity - corners[index]).normalize_or(inward)));
    }
    let face = (!is_end_on && is_past == [false; 2])
        .then(|| (inward.dot(velocity - cut.from).abs(), Some(through(cut.from, inward))));
    let sides = [1, 0].into_iter().filter(|&index| out_along[index] >= 0.0).map(|index| {
        let (((leg, is_own), side), corner) = (legs[index], corners[index]);
        (leg.perp_dot(velocity - corner).abs(), is_own.then(|| through(corner, leg.perp() * side)))
    });
    face.into_iter().chain(sides).min_by(|a, b| a.0.total_cmp(&b.0))?.1
}
