//! Floors whose two ends are joined.

use passus_geometry::Point;

/// A position brought back into the first lap of a periodic floor.
#[inline(always)]
pub fn wrap(position: Point, period: Option<f64>) -> Point {
    match period {
        Some(period) => Point::new(position.x - (position.x / period).floor() * period, position.y),
        None => position,
    }
}
