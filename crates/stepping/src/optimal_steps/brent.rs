//! Brent's (1973) search along the step circle: parabolas where they fit, and golden sections elsewhere.

use std::f64::consts::TAU;

use passus_geometry::Point;

/// The cost has several valleys, so each of this many arcs is searched on its own.
const ARCS: u32 = 4;
/// The search of an arc ends at this precision, in radians.
const TOLERANCE: f64 = 0.002;
const GOLDEN_SECTION: f64 = 0.381_966_011_250_105;
const MOST_ITERATIONS: usize = 60;

/// The cheapest point found on the circle of `radius`, or its centre. `turn` is a unit vector.
pub fn search(cost: impl Fn(Point) -> f64, radius: f64, turn: Point) -> Point {
    let at = |angle: f64| turn.rotate(Point::new(libm::cos(angle), libm::sin(angle))) * radius;
    let arc = TAU / f64::from(ARCS);
    let ends =
        (0..ARCS).map(f64::from).map(|number| minimise(|angle| cost(at(angle)), number * arc, (number + 1.0) * arc));
    let stay = (Point::ZERO, cost(Point::ZERO));
    ends.fold(stay, |best, (angle, own)| if own < best.1 { (at(angle), own) } else { best }).0
}

/// The place and the value of a minimum between two ends.
fn minimise(cost: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> (f64, f64) {
    let start = low + GOLDEN_SECTION * (high - low);
    let [mut best, mut second, mut third] = [(start, cost(start)); 3];
    let (mut latest, mut earlier) = (0.0_f64, 0.0_f64);
    for _ in 0..MOST_ITERATIONS {
        if (best.0 - low).max(high - best.0) <= 2.0 * TOLERANCE {
            break;
        }
        let [(a, rise_a), (b, rise_b)] = [second, third].map(|(place, value)| (best.0 - place, best.1 - value));
        let to_vertex = -0.5 * (a * a * rise_b - b * b * rise_a) / (a * rise_b - b * rise_a);
        let is_inside = (low + TOLERANCE..high - TOLERANCE).contains(&(best.0 + to_vertex));
        let larger_side = if best.0 - low > high - best.0 { low - best.0 } else { high - best.0 };
        // A parabola is only trusted while its moves keep shrinking.
        (earlier, latest) = match is_inside && earlier.abs() > TOLERANCE && to_vertex.abs() < 0.5 * earlier.abs() {
            true => (latest, to_vertex),
            false => (larger_side, GOLDEN_SECTION * larger_side),
        };
        let place = best.0 + latest.abs().max(TOLERANCE).copysign(latest);
        let tried = (place, cost(place));
        if tried.1 <= best.1 {
            *if place < best.0 { &mut high } else { &mut low } = best.0;
            [best, second, third] = [tried, best, second];
        } else {
            *if place < best.0 { &mut low } else { &mut high } = place;
            if tried.1 <= second.1 || second.0 == best.0 {
                [second, third] = [tried, second];
            } else if tried.1 <= third.1 || third.0 == best.0 || third.0 == second.0 {
                third = tried;
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_lowest_point_of_the_circle_or_stays() {
        let slope = |point: Point| -point.dot(Point::new(0.6, 0.8));
        assert!(search(slope, 0.8, Point::X).distance(Point::new(0.48, 0.64)) < 0.003);
        assert_eq!(search(|point| point.distance(Point::new(0.1, 0.0)), 0.8, Point::Y), Point::ZERO);
    }

    #[test]
    fn a_parabola_takes_far_fewer_tries_than_golden_sections_would() {
        let tries = std::cell::Cell::new(0);
        let (place, _) = minimise(
            |x| {
                tries.set(tries.get() + 1);
                (x - 70.0) * (x - 70.0)
            },
            0.0,
            100.0,
        );
        assert!((place - 70.0).abs() < 0.004 && tries.get() < 10, "{place} in {tries:?}");
    }
}
