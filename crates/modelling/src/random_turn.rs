//! Random directions.

use passus_geometry::Point;
use passus_scenario::Random;

/// A unit vector in any direction, all but evenly, without trigonometry.
#[inline(always)]
pub fn random_turn(random: &mut Random) -> Point {
    loop {
        let bits = random.bits();
        let point = Point::new(f64::from(bits as i32), f64::from((bits >> 32) as i32)) / f64::from(i32::MAX);
        if (0.01..1.0).contains(&point.length_squared()) {
            return point.normalize();
        }
    }
}
