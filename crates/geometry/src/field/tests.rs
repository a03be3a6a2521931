use std::sync::Arc;

use super::*;
use crate::shapes::{block, circle, ring};
use crate::{Barriers, Point, Region, Segment};

const RADIUS: f64 = 0.2;

fn solve(walkable: &Region, target: &Region) -> Field {
    let barriers = Barriers::new(walkable, RADIUS);
    let lattice = Lattice::new(walkable, &barriers, Lattice::cell_size_for(RADIUS));
    Field::solve(Arc::new(lattice), &barriers, &[target], RADIUS)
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
    assert!(field.times().len() < nodes_in_box / 40);
}

/// Two rooms of 30 by 30 m, with a door from y = 14 to 16 at x = 30.
fn two_rooms() -> (Arc<Lattice>, Barriers) {
    let walkable =
        block(0.0, 0.0, 60.0, 30.0).without(&block(29.9, 0.0, 30.1, 14.0)).without(&block(29.9, 16.0, 30.1, 30.0));
    let barriers = Barriers::new(&walkable, RADIUS);
    (Arc::new(Lattice::new(&walkable, &barriers, 0.1)), barriers)
}

/// Eastwards.
fn through_the_door(range: f64) -> Field {
    let (lattice, barriers) = two_rooms();
    Field::through(lattice, &barriers, Segment::new(Point::new(30.0, 16.0), Point::new(30.0, 14.0)), range)
}

fn everywhere() -> impl Iterator<Item = Point> {
    (0..80_000).map(|k| Point::new(f64::from(k % 400), f64::from(k / 400)) * 0.1513 - 0.1)
}

fn is_within(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance
}

#[test]
fn a_room_that_cannot_be_reached_takes_no_memory() {
    let (room, target) = (block(0.0, 0.0, 10.0, 10.0), block(0.0, 0.0, 1.0, 1.0));
    let both = Region::union([&room, &block(20.0, 0.0, 90.0, 90.0)]);
    assert_eq!(solve(&both, &target).bytes(), solve(&room, &target).bytes());
}

#[test]
fn a_thinned_field_is_within_a_centimetre_and_maps_like_a_full_one() {
    let (lattice, barriers) = two_rooms();
    let solve = || Field::solve(lattice.clone(), &barriers, &[&block(58.0, 0.0, 60.0, 2.0)], RADIUS);
    let (full, thin) = (solve(), solve().thinned());
    assert!(thin.bytes() < full.bytes() / 2);
    assert!(everywhere().all(|point| is_within(thin.at(point), full.at(point), 0.0101)));
    let fold = |time: f32| (time - 20.0).abs();
    let (full_ring, thin_ring) = (full.map(fold), thin.map(fold));
    assert!(thin_ring.bytes() < full_ring.bytes() * 2 / 3);
    assert!(everywhere().all(|point| is_within(thin_ring.at(point), full_ring.at(point), 0.0201)));
    let among = |field: &Field| field.among(&[(Point::new(40.0, 10.0), RADIUS)], RADIUS, |cover| 1.0 + cover);
    let (full, thin) = (among(&full), among(&thin));
    assert!(everywhere().all(|point| is_within(thin.at(point), full.at(point), 0.05)));
}

#[test]
fn a_level_field_is_zero_up_to_the_walls() {
    let field = Field::level(two_rooms().0);
    assert!(everywhere().filter(|point| (point - 15.0).abs().max_element() < 14.7).all(|point| field.at(point) == 0.0));
    assert_eq!(field.at(Point::new(30.0, 5.0)), f64::INFINITY);
    assert_eq!(field.downhill(Point::new(5.0, 5.0)), Point::ZERO);
}

#[test]
fn a_field_through_a_door_falls_until_a_metre_beyond_it() {
    let field = through_the_door(8.0);
    for (x, time) in [(21.5, f64::INFINITY), (23.0, 8.0), (29.5, 1.5), (30.0, 1.0), (30.8, 0.2), (32.0, 3.0)] {
        assert!(is_within(field.at(Point::new(x, 15.0)), time, 0.01), "{x}");
    }
    assert!(field.downhill(Point::new(30.0, 15.0)).x > 0.999);
    assert!(field.bytes() < through_the_door(f64::INFINITY).bytes() / 4);
}

#[test]
fn a_crowd_steepens_a_field_of_any_shape() {
    let through = through_the_door(8.0);
    for field in [through.map(|time| 0.5 * time - 3.0), through.thinned(), Field::level(two_rooms().0)] {
        let same = field.among(&[], RADIUS, |_| 1.0);
        assert!(everywhere().all(|point| same.at(point).is_finite() == field.at(point).is_finite()));
        let rise = |field: &Field| field.at(Point::new(24.0, 15.0)) - field.at(Point::new(28.0, 15.0));
        assert!(is_within(rise(&same), rise(&field), 0.05));
        assert!(is_within(rise(&field.among(&[], RADIUS, |_| 2.0)), 2.0 * rise(&field), 0.1));
    }
}

#[test]
fn the_steepest_fall_points_straight_at_a_door_in_sight() {
    let field = through_the_door(8.0);
    for field in [field.map(|time| time), field.thinned()] {
        assert!(field.steepest_fall(Point::new(25.03, 15.01)).x > 0.999);
        let place = Point::new(27.03, 19.04);
        assert!(field.steepest_fall(place).dot(field.downhill(place)) > 0.999 && field.steepest_fall(place).y < -0.5);
        assert_eq!(field.steepest_fall(Point::new(5.0, 5.0)), Point::ZERO);
    }
}
