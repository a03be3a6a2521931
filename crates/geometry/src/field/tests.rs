use super::*;
use crate::shapes::{circle, rect, ring};

const RADIUS: f64 = 0.2;

fn solve(walkable: &Region, target: &Region) -> Field {
    let barriers = Barriers::new(walkable, RADIUS);
    let lattice = Lattice::new(walkable, &barriers, Lattice::cell_size_for(RADIUS));
    Field::solve(Arc::new(lattice), &barriers, &[target], RADIUS)
}

fn block(x0: f64, y0: f64, x1: f64, y1: f64) -> Region {
    Region::from_polygons([rect(Point::new(x0, y0), Point::new(x1, y1))])
}

#[test]
fn open_floor_gives_the_straight_distance_in_every_direction() {
    let target = Region::from_polygons([circle(Point::ZERO, 1.0)]);
    let field = solve(&block(-22.0, -22.0, 22.0, 22.0), &target);
    for degrees in (0..360).step_by(7) {
        let point = Point::from_angle(f64::from(degrees).to_radians()) * 21.0;
        // First-order marching is 0.1 m off on the diagonals.
        assert!((field.at(point) - 20.0).abs() < 0.015, "{degrees}°: {}", field.at(point));
    }
}

#[test]
fn the_way_round_a_thin_wall_keeps_a_body_clear_of_its_end() {
    let walkable = block(0.0, 0.0, 10.0, 10.0).without(&block(4.995, 0.0, 5.005, 8.0));
    let field = solve(&walkable, &block(5.005, 0.0, 10.0, 1.0));
    // 7 m up, half a circle of one radius round the end, and 7 m down.
    let expected = 14.0 + std::f64::consts::PI * RADIUS;
    let time = field.at(Point::new(4.795, 1.0));
    assert!((time - expected).abs() < 0.2, "{time} against {expected}");
}

#[test]
fn a_gap_is_open_exactly_when_the_body_fits_at_any_angle_and_offset() {
    for case in 0..60 {
        let turn = Point::from_angle(f64::from(case) * 0.113);
        let shift = Point::new(f64::from(case) * 0.0137, f64::from(case) * 0.0071);
        let place = |x: f64, y: f64| turn.rotate(Point::new(x, y) + shift);
        let block = |x0, y0, x1, y1| {
            Region::from_polygons([ring([place(x0, y0), place(x1, y0), place(x1, y1), place(x0, y1)])])
        };
        let depth = [0.01, 0.2, 2.0][case as usize % 3];
        for (width, open) in [(0.398, false), (0.403, true)] {
            let walkable = block(-2.0, -2.0, 4.0, 2.0)
                .without(&block(0.0, -3.0, depth, 0.0))
                .without(&block(0.0, width, depth, 3.0));
            let field = solve(&walkable, &block(3.0, -1.0, 3.5, 1.0));
            assert_eq!(field.at(place(-1.0, 0.0)).is_finite(), open, "case {case}, {width} m");
        }
    }
}

#[test]
fn memory_follows_the_floor_and_not_its_bounding_box() {
    let corners = [[0.0, 0.0], [4.0, 0.0], [604.0, 600.0], [600.0, 600.0]];
    let diagonal = Region::from_polygons([ring(corners.map(Point::from_array))]);
    let field = solve(&diagonal, &block(0.0, 0.0, 5.0, 2.0).within(&diagonal));
    assert!(field.at(Point::new(592.0, 590.0)).is_finite());
    let nodes_in_box = 6040 * 6000;
    assert!(field.times.len() < nodes_in_box / 40);
}
