//! Walls are hard under every model, whatever its forces and its time step: bodies slide along them.

use passus_geometry::{Point, Segment};

use super::view::View;

/// Fields end about this far from an entrance.
const FROM_CLOSURES: f64 = 0.16;
/// Sliding may not bring a body nearer to a wall than this beyond what it must keep.
const ROUNDING: f64 = 1e-7;
const MOST_PUSHES: usize = 4;

/// As much of a move as walls allow, and the field's value where it ends.
#[inline(always)]
pub(super) fn allowed(view: &View, radius: f64, wanted: Point) -> (Point, f64) {
    let is_in_the_open = view.nearby.walls.is_empty() && view.nearby.closures.is_empty();
    let by = if is_in_the_open { wanted } else { among_walls(view, radius, wanted) };
    match view.goal.field.at_inline(view.place + by) {
        travel_time if travel_time.is_finite() => (by, travel_time),
        _ => (Point::ZERO, f64::INFINITY),
    }
}

fn among_walls(view: &View, radius: f64, wanted: Point) -> Point {
    let (walls, closures) = (&view.nearby.walls, &view.nearby.closures);
    let barriers =
        || walls.iter().map(|wall| (wall, radius)).chain(closures.iter().map(|gap| (gap, FROM_CLOSURES.min(radius))));
    let pieces = (wanted.length() / (radius / 2.0)).ceil().max(1.0);
    let mut at = Point::ZERO;
    for _ in 0..pieces as u32 {
        // Somebody who is too near already, as off a stair, only has to come no nearer.
        let intrusion = |point: Point| {
            let depths = barriers().filter(|(barrier, clear)| barrier.distance_squared(point) < clear * clear).map(
                |(barrier, clear)| {
                    let (away, distance) = (point - barrier.closest_point(point)).normalize_and_length();
                    (away, clear.min(barrier.distance_squared(at).sqrt().max(0.01)) - distance)
                },
            );
            depths.filter(|(_, depth)| *depth > ROUNDING).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let mut next = at + wanted / pieces;
        let mut pushes = 0;
        while let Some((away, depth)) = intrusion(next) {
            (next, pushes) = (next + away * (depth + ROUNDING), pushes + 1);
            if pushes > MOST_PUSHES {
                return at;
            }
        }
        if barriers().any(|(barrier, _)| Segment::new(Point::ZERO, next).meets(barrier).is_some()) {
            break;
        }
        at = next;
    }
    at
}
