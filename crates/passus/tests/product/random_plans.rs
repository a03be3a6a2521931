//! Rows of rooms with random doors, clutter and crowds, turned and moved at random.
//!
//! `PROPTEST_CASES=2000` tries many more than the usual sample.

use passus::Status;
use passus_geometry::Point;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::support::{audited, from_json};

const ROOM_DEPTH: f64 = 6.0;

#[derive(Clone, Debug)]
struct Room {
    length: f64,
    /// Of the wall to the next room, and of the door in it.
    thickness: f64,
    door_width: f64,
    door_at: f64,
    /// How far the door's passage runs sideways for each metre through the wall.
    slant: f64,
    /// A gap beside the door that nobody fits through.
    slit_width: f64,
    pillar: Option<(f64, f64)>,
    /// People bound for the last room's end, and for the first's.
    eastbound: u32,
    westbound: u32,
}

fn room() -> impl Strategy<Value = Room> {
    let thickness = prop_oneof![0.01..0.3, 0.3..2.5];
    let door_width = prop_oneof![3 => 0.0..0.2, 1 => 0.2..1.2];
    let pillar = proptest::option::of((0.1..0.8, 1.0..5.0));
    let westbound = prop_oneof![Just(0), 0..25_u32];
    (4.0..7.0, thickness, door_width, 0.0..1.0, -0.8..0.8, 0.01..0.39, pillar, 0..45_u32, westbound).prop_map(
        |(length, thickness, door_width, door_at, slant, slit_width, pillar, eastbound, westbound)| Room {
            length,
            thickness,
            door_width,
            door_at,
            slant,
            slit_width,
            pillar,
            eastbound,
            westbound,
        },
    )
}

fn population() -> impl Strategy<Value = (Value, f64)> {
    prop_oneof![
        4 => Just((json!({}), 0.2)),
        1 => Just((json!({"speed": 0.4}), 0.2)),
        1 => Just((json!({"radius": 0.14, "speed": 2.6}), 0.2)),
        1 => Just((json!({"radius": {"uniform": {"min": 0.17, "max": 0.24}}}), 0.24)),
    ]
}

/// Doors are from 2 cm wider than the widest body.
fn plan(rooms: &[Room], degrees: f64, offset: Point, populations: [(Value, f64); 2], seed: u64) -> Value {
    let place = |x: f64, y: f64| (Point::from_angle(degrees.to_radians()).rotate(Point::new(x, y)) + offset).to_array();
    let slab = |x0: f64, x1: f64, y0: f64, y1: f64, rise: f64| json!({"polygon": [place(x0, y0), place(x1, y0 + rise), place(x1, y1 + rise), place(x0, y1)]});
    let least_door = 2.0 * populations[0].1.max(populations[1].1) + 0.02;
    let (mut walkable, mut obstacles, mut sources, mut west) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for room in rooms {
        let east = west + room.length;
        let area = slab(west, east, 0.0, ROOM_DEPTH, 0.0);
        sources.push(json!({"area": area, "count": room.eastbound, "route": ["east"], "population": "a"}));
        sources.push(json!({"area": area, "count": room.westbound, "route": ["west"], "population": "b"}));
        walkable.push(area);
        if let Some((radius, y)) = room.pillar {
            obstacles.push(json!({"circle": {"center": place(west + room.length / 2.0, y), "radius": radius}}));
        }
        west = east + room.thickness;
        // The passages reach a little into the rooms, so that they are surely joined.
        let (from, to) = (east - 0.05, west + 0.05);
        let (rise, opening) = (room.slant * (to - from), (least_door + room.door_width) * room.slant.hypot(1.0));
        let door = (-rise).max(0.0) + room.door_at * (ROOM_DEPTH - 0.6 - opening - rise.abs());
        walkable.push(slab(from, to, door, door + opening, rise));
        walkable.push(slab(from, to, ROOM_DEPTH - 0.02 - room.slit_width * 0.7, ROOM_DEPTH - 0.02, 0.0));
    }
    walkable.push(slab(west, west + 2.0, 0.0, ROOM_DEPTH, 0.0));
    let [(a, _), (b, _)] = populations;
    json!({
        "seed": seed,
        "floors": [{"walkable": walkable, "obstacles": obstacles}],
        "populations": {"a": a, "b": b},
        "sources": sources,
        "targets": [
            {"id": "west", "area": slab(-0.5, 0.03, 2.0, 3.0, 0.0)},
            {"id": "east", "area": slab(west + 1.5, west + 2.0, 0.0, ROOM_DEPTH, 0.0)},
        ],
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 60, ..Config::default() })]

    #[test]
    fn everybody_gets_out_of_any_plan(
        rooms in proptest::collection::vec(room(), 1..4),
        degrees in prop_oneof![1 => Just(0.0), 4 => 0.0..360.0],
        offset in prop_oneof![Just(0.0), -50.0..50.0, 1e5..6e6],
        populations in [population(), population()],
        seed in 1..1000_u64,
    ) {
        let plan = plan(&rooms, degrees, Point::new(offset / 7.0, offset), populations, seed);
        let (summary, _) = audited(&from_json(&plan));
        prop_assert_eq!(summary.status, Status::Finished, "{}\n{}", summary, plan);
    }
}
