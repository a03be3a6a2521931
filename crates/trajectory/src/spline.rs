//! The cubic smoothing spline of Reinsch (1967).

use passus_geometry::Point;

/// Positions that are fewer seconds apart count as one of their joint weight, which keeps the system well conditioned.
const SAME_TIME: f64 = 5e-4;

/// The curve s that minimises p·Σ|x − s|² + (1 − p)·∫|s″|². With p = 1 it goes through the positions.
pub struct Spline {
    times: Vec<f64>,
    places: Vec<Point>,
    curvatures: Vec<Point>,
}

impl Spline {
    /// From at least one time and position, in order.
    pub fn new(rows: impl IntoIterator<Item = (f64, Point)>, p: f64) -> Self {
        let (mut times, mut places, mut weights) = (Vec::<f64>::new(), Vec::<Point>::new(), Vec::<f64>::new());
        for (time, place) in rows {
            match times.len().checked_sub(1).filter(|&last| time - times[last] < SAME_TIME) {
                Some(last) => {
                    weights[last] += 1.0;
                    times[last] += (time - times[last]) / weights[last];
                    places[last] = places[last].lerp(place, weights[last].recip());
                }
                None => {
                    times.push(time);
                    places.push(place);
                    weights.push(1.0);
                }
            }
        }
        let give: Vec<_> = weights.iter().map(|weight| (1.0 - p) / (p * weight)).collect();
        let curvatures = curvatures(&times, &places, &give);
        let slope =
            |knot: usize| Some((curvatures.get(knot + 1)? - curvatures[knot]) / (times[knot + 1] - times[knot]));
        for (knot, place) in places.iter_mut().enumerate() {
            *place -= (slope(knot).unwrap_or_default() - knot.checked_sub(1).and_then(slope).unwrap_or_default())
                * give[knot];
        }
        Self { times, places, curvatures }
    }

    pub fn at(&self, time: f64) -> Point {
        let next = self.times.partition_point(|&own| own <= time).max(1);
        let Some(knot) = next.min(self.times.len() - 1).checked_sub(1) else { return self.places[0] };
        let length = self.times[knot + 1] - self.times[knot];
        let share = (time - self.times[knot]) / length;
        let bend = self.curvatures[knot] * (2.0 - share) + self.curvatures[knot + 1] * (1.0 + share);
        self.places[knot].lerp(self.places[knot + 1], share) - bend * (share * (1.0 - share) * length * length / 6.0)
    }
}

/// The second derivatives at the knots. Their banded system is factorised as L·D·Lᵀ while it is solved forwards.
fn curvatures(times: &[f64], places: &[Point], give: &[f64]) -> Vec<Point> {
    // The second divided difference about an inner knot, as factors on the knot before, itself and the one after.
    let difference = |knot: usize| {
        let [before, after] = [times[knot] - times[knot - 1], *times.get(knot + 1)? - times[knot]].map(f64::recip);
        Some([before, -before - after, after])
    };
    let (mut factors, mut found) = (vec![[1.0, 0.0, 0.0]; 2], vec![Point::ZERO; 2]);
    for knot in 1..times.len().saturating_sub(1) {
        let [own, next, beyond] = [knot, knot + 1, knot + 2]
            .map(|own| (own < times.len()).then(|| difference(own)).flatten().unwrap_or_default());
        let diagonal = (times[knot + 1] - times[knot - 1]) / 3.0
            + (0..3).map(|part| own[part] * own[part] * give[knot + part - 1]).sum::<f64>();
        let near =
            (times[knot + 1] - times[knot]) / 6.0 + own[1] * next[0] * give[knot] + own[2] * next[1] * give[knot + 1];
        let ([earlier, _, skipping], [latest, adjacent, across]) = (factors[knot - 1], factors[knot]);
        let pivot = diagonal - adjacent * adjacent * latest - skipping * skipping * earlier;
        factors.push([pivot, (near - adjacent * across * latest) / pivot, own[2] * beyond[0] * give[knot + 1] / pivot]);
        let right = (places[knot + 1] - places[knot]) * own[2] - (places[knot] - places[knot - 1]) * own[0];
        found.push(right - adjacent * found[knot] - skipping * found[knot - 1]);
    }
    found.extend([Point::ZERO; 2]);
    for (row, [pivot, adjacent, across]) in factors.into_iter().enumerate().skip(2).rev() {
        found[row] = found[row] / pivot - adjacent * found[row + 1] - across * found[row + 2];
    }
    found[1..=times.len()].to_vec()
}

/// Evenly timed positions, moved onto their spline.
pub fn smoothed(positions: &[Point], seconds_apart: f64, p: f64) -> Vec<Point> {
    Spline::new((0..).map(|tick| f64::from(tick) * seconds_apart).zip(positions.iter().copied()), p).places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_walk_stays_and_its_sway_shrinks_as_the_theory_says() {
        let (frequency, p) = (5.0, 0.98);
        let times = (0..200).map(|tick| f64::from(tick) / 10.0);
        let walk: Vec<_> = times.map(|time| Point::new(1.3 * time, (frequency * time).sin())).collect();
        // Far from the ends the spline is a filter with the gain 1 / (1 + λ·h·ω⁴).
        let gain = 1.0 / (1.0 + (1.0 - p) / p * 0.1 * frequency.powi(4));
        for (tick, (smooth, raw)) in smoothed(&walk, 0.1, p).into_iter().zip(&walk).enumerate() {
            assert!((smooth.x - raw.x).abs() < 1e-9);
            assert!(!(40..160).contains(&tick) || (smooth.y - gain * raw.y).abs() < 1e-3);
        }
        assert_eq!(smoothed(&walk[..2], 0.1, p), walk[..2]);
    }
}
