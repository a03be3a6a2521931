//! The velocity nearest to a preferred one within half-planes and a disc, by Seidel's incremental method.

use passus_geometry::Point;

/// Half-planes whose edges differ by a smaller sine are parallel.
const PARALLEL: f64 = 1e-5;

/// The velocities `v` with `normal · v ≥ offset`.
#[derive(Clone, Copy, Debug)]
pub struct HalfPlane {
    pub normal: Point,
    pub offset: f64,
}

impl HalfPlane {
    /// How far outside a velocity is.
    pub fn shortfall(&self, velocity: Point) -> f64 {
        self.offset - self.normal.dot(velocity)
    }
}

#[derive(Clone, Copy)]
enum Wish {
    Near(Point),
    /// As far as possible along a unit vector.
    Along(Point),
}

/// The best velocity on a half-plane's edge that the `earlier` ones allow.
fn on_edge(plane: &HalfPlane, earlier: &[HalfPlane], wish: Wish, fastest: f64) -> Option<Point> {
    let (foot, along) = (plane.normal * plane.offset, plane.normal.perp());
    let half_chord = Some(fastest * fastest - plane.offset * plane.offset).filter(|square| *square >= 0.0)?.sqrt();
    let (mut low, mut high) = (-half_chord, half_chord);
    for other in earlier {
        match (other.normal.dot(along), other.shortfall(foot)) {
            (slope, shortfall) if slope > PARALLEL => low = low.max(shortfall / slope),
            (slope, shortfall) if slope < -PARALLEL => high = high.min(shortfall / slope),
            (_, shortfall) if shortfall > 0.0 => return None,
            _ => {}
        }
    }
    let best = match wish {
        Wish::Near(velocity) => velocity.dot(along),
        Wish::Along(direction) => fastest.copysign(direction.dot(along)),
    };
    (low <= high).then(|| foot + along * best.clamp(low, high))
}

/// Fails with the first half-plane that cannot be met, and the best velocity for those before it.
fn solve(planes: &[HalfPlane], wish: Wish, fastest: f64) -> Result<Point, (usize, Point)> {
    let free = match wish {
        Wish::Near(velocity) => velocity.clamp_length_max(fastest),
        Wish::Along(direction) => direction * fastest,
    };
    planes.iter().enumerate().try_fold(free, |best, (index, plane)| match plane.shortfall(best) > 0.0 {
        true => on_edge(plane, &planes[..index], wish, fastest).ok_or((index, best)),
        false => Ok(best),
    })
}

/// If the half-planes leave nothing, the safest velocity (section 5.3 of the paper): the one that
/// keeps to the first `hard` of them, and whose greatest shortfall from the others is least.
pub fn best_velocity(
    planes: &[HalfPlane],
    hard: usize,
    preferred: Point,
    fastest: f64,
    projected: &mut Vec<HalfPlane>,
) -> Point {
    let (failed, mut best) = match solve(planes, Wish::Near(preferred), fastest) {
        Ok(velocity) => return velocity,
        Err(failure) => failure,
    };
    let mut worst = 0.0;
    for (index, plane) in planes.iter().enumerate().skip(failed) {
        if plane.shortfall(best) <= worst {
            continue;
        }
        // This one is now the worst. Go as far into it as keeps every earlier one's shortfall below its own.
        let no_worse = |other: &HalfPlane| {
            let (normal, length) = (other.normal - plane.normal).normalize_and_length();
            (length > PARALLEL).then(|| HalfPlane { normal, offset: (other.offset - plane.offset) / length })
        };
        projected.clear();
        projected
            .extend(planes[..hard].iter().copied().chain(planes[hard.min(index)..index].iter().filter_map(no_worse)));
        best = solve(projected, Wish::Along(plane.normal), fastest).unwrap_or(best);
        worst = plane.shortfall(best);
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_velocity_is_the_nearest_allowed_or_else_the_safest() {
        let plane = |x: f64, y: f64, offset: f64| HalfPlane { normal: Point::new(x, y), offset };
        let best = |planes: &[HalfPlane], hard| best_velocity(planes, hard, Point::X, 1.0, &mut Vec::new());
        assert!(best(&[plane(-1.0, 0.0, -0.5), plane(0.0, 1.0, 0.2)], 0).distance(Point::new(0.5, 0.2)) < 1e-12);
        assert!(best(&[plane(0.0, 1.0, 0.6)], 0).distance(Point::new(0.8, 0.6)) < 1e-12);
        // y ≥ 0.4 and y ≤ 0.2 share the shortfall, unless the first is a wall.
        let apart = [plane(0.0, 1.0, 0.4), plane(0.0, -1.0, -0.2)];
        assert!((best(&apart, 0).y - 0.3).abs() < 1e-12 && (best(&apart, 1).y - 0.4).abs() < 1e-12);
    }
}
