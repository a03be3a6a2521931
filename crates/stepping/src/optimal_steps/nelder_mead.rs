//! The reference search: Nelder–Mead from five simplices, one at the centre of the step disc and
//! four rotating on its rim (von Sivers and Köster 2015, section 3; Nelder and Mead 1965).

use passus_geometry::Point;

/// The search ends when a simplex is this small, in metres.
const TOLERANCE: f64 = 0.001;
const MOST_ITERATIONS: usize = 100;

#[derive(Clone, Copy)]
struct Vertex {
    point: Point,
    cost: f64,
}

/// The cheapest point found on the disc of `radius` around the origin. `turn` is a unit vector.
pub fn search(cost: impl Fn(Point) -> f64, radius: f64, turn: Point) -> Point {
    // Outside the disc a vertex stands for the nearest point of the rim, and is drawn back gently.
    let vertex = |point: Point| Vertex {
        point,
        cost: cost(point.clamp_length_max(radius)) + (point.length() - radius).max(0.0),
    };
    let third = Point::new(-0.5, 0.75_f64.sqrt());
    let centre = [turn, turn.rotate(third), turn.rotate(third).rotate(third)].map(|corner| corner * radius / 2.0);
    let on_rim = [turn, turn.perp(), -turn, -turn.perp()].map(|outward| {
        [outward, 0.6 * outward + 0.25 * outward.perp(), 0.6 * outward - 0.25 * outward.perp()]
            .map(|corner| corner * radius)
    });
    let ends = std::iter::once(centre).chain(on_rim).map(|simplex| descend(simplex.map(vertex), &vertex));
    let best = ends.fold(vertex(Point::ZERO), |best, end| if end.cost < best.cost { end } else { best });
    best.point.clamp_length_max(radius)
}

fn descend(mut simplex: [Vertex; 3], vertex: &impl Fn(Point) -> Vertex) -> Vertex {
    for _ in 0..MOST_ITERATIONS {
        simplex.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let [best, middle, worst] = simplex;
        if best.point.distance(middle.point).max(best.point.distance(worst.point)) < TOLERANCE {
            break;
        }
        let centroid = best.point.midpoint(middle.point);
        let beyond = |factor: f64| vertex(centroid + (centroid - worst.point) * factor);
        let reflected = beyond(1.0);
        if reflected.cost < best.cost {
            let expanded = beyond(2.0);
            simplex[2] = if expanded.cost < reflected.cost { expanded } else { reflected };
        } else if reflected.cost < middle.cost {
            simplex[2] = reflected;
        } else {
            let contracted = beyond(if reflected.cost < worst.cost { 0.5 } else { -0.5 });
            if contracted.cost < worst.cost.min(reflected.cost) {
                simplex[2] = contracted;
            } else {
                simplex = [best, vertex(centroid), vertex(best.point.midpoint(worst.point))];
            }
        }
    }
    simplex.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("a simplex has vertices")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_minima_inside_the_disc_and_on_its_rim() {
        let bowl = |point: Point| (point.x - 0.3).powi(2) + 10.0 * (point.y + 0.2).powi(2);
        assert!(search(bowl, 0.8, Point::X).distance(Point::new(0.3, -0.2)) < 0.002);
        let slope = |point: Point| -point.dot(Point::new(0.6, 0.8));
        assert!(search(slope, 0.8, Point::X).distance(Point::new(0.48, 0.64)) < 0.005);
    }
}
