//! The plane that fills much of a sensor's view, if one does.

use glam::{DMat3, DVec3};
use passus_scenario::Random;

const TRIES: usize = 200;
/// A point is on a plane within this share of its depth.
const TOLERANCE: f64 = 0.02;
const MOST_POINTS: usize = 3000;

/// Of points relative to the sensor: the vector n of the plane n·p = 1 that most lie on, and their share.
pub fn dominant(points: &[DVec3]) -> Option<(DVec3, f64)> {
    let points: Vec<_> = points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS).max(1)).collect();
    let on = |plane: DVec3| points.iter().copied().filter(move |point| (plane.dot(*point) - 1.0).abs() < TOLERANCE);
    let fitted = |points: &mut dyn Iterator<Item = DVec3>| {
        let add = |(moments, sum): (DMat3, DVec3), own: DVec3| {
            (moments + DMat3::from_cols(own * own.x, own * own.y, own * own.z), sum + own)
        };
        let (moments, sum) = points.fold((DMat3::ZERO, DVec3::ZERO), add);
        (moments.determinant().abs() > 1e-12).then(|| moments.inverse() * sum)
    };
    let mut random = Random::new(0, 0, "floor");
    let guesses = (0..TRIES).filter_map(|_| fitted(&mut (0..3).map(|_| points[random.bits() as usize % points.len()])));
    let plane = fitted(&mut on(guesses.max_by_key(|&plane| on(plane).count())?))?;
    let plane = fitted(&mut on(plane))?;
    Some((plane, on(plane).count() as f64 / points.len() as f64))
}
