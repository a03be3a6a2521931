//! Rows of rooms with random doors and clutter, mazes and dead ends, with random crowds, turned at random.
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

/// Where a plan lies, and who is in it.
#[derive(Clone, Debug)]
struct Setting {
    degrees: f64,
    offset: f64,
    /// Each with its widest radius.
    populations: [(Value, f64); 2],
    seed: u64,
}

fn setting() -> impl Strategy<Value = Setting> {
    let (degrees, offset) =
        (prop_oneof![1 => Just(0.0), 4 => 0.0..360.0], prop_oneof![Just(0.0), -50.0..50.0, 1e5..6e6]);
    (degrees, offset, [population(), population()], 1..1000_u64)
        .prop_map(|(degrees, offset, populations, seed)| Setting { degrees, offset, populations, seed })
}

impl Setting {
    fn place(&self, x: f64, y: f64) -> [f64; 2] {
        (Point::from_angle(self.degrees.to_radians()).rotate(Point::new(x, y))
            + Point::new(self.offset / 7.0, self.offset))
        .to_array()
    }

    /// A rectangle whose right side is raised by `rise`.
    fn slab(&self, x0: f64, x1: f64, y0: f64, y1: f64, rise: f64) -> Value {
        json!({"polygon": [self.place(x0, y0), self.place(x1, y0 + rise), self.place(x1, y1 + rise), self.place(x0, y1)]})
    }

    /// 2 cm more than the widest body.
    fn least_door(&self) -> f64 {
        2.0 * self.populations[0].1.max(self.populations[1].1) + 0.02
    }

    fn scenario(&self, floor: Value, sources: Vec<Value>, [west, east]: [Value; 2]) -> Value {
        json!({
            "seed": self.seed,
            "floors": [floor],
            "populations": {"a": self.populations[0].0, "b": self.populations[1].0},
            "sources": sources,
            "targets": [{"id": "west", "area": west}, {"id": "east", "area": east}],
        })
    }
}

fn row_of_rooms(rooms: &[Room], setting: &Setting) -> Value {
    let slab = |x0, x1, y0, y1, rise| setting.slab(x0, x1, y0, y1, rise);
    let least_door = setting.least_door();
    let (mut walkable, mut obstacles, mut sources, mut west) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for room in rooms {
        let east = west + room.length;
        let area = slab(west, east, 0.0, ROOM_DEPTH, 0.0);
        sources.push(json!({"area": area, "count": room.eastbound, "route": ["east"], "population": "a"}));
        sources.push(json!({"area": area, "count": room.westbound, "route": ["west"], "population": "b"}));
        walkable.push(area);
        if let Some((radius, y)) = room.pillar {
            obstacles.push(json!({"circle": {"center": setting.place(west + room.length / 2.0, y), "radius": radius}}));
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
    let targets = [slab(-0.5, 0.03, 2.0, 3.0, 0.0), slab(west + 1.5, west + 2.0, 0.0, ROOM_DEPTH, 0.0)];
    setting.scenario(json!({"walkable": walkable, "obstacles": obstacles}), sources, targets)
}

/// Two halls joined by a maze of 4 by 4 junctions, each open to the west or to the south.
fn maze(opens_west: [bool; 16], play: f64, wall: f64, [eastbound, westbound]: [u32; 2], setting: &Setting) -> Value {
    let slab = |x0, x1, y0, y1| setting.slab(x0, x1, y0, y1, 0.0);
    let width = setting.least_door() + play;
    let (pitch, end) = (width + wall, 3.0 * (width + wall) + width);
    let halls = [slab(-5.0, -0.3, -2.0, 2.0), slab(end + 0.3, end + 5.0, end - 2.0, end + 2.0)];
    let mut walkable = vec![
        halls[0].clone(),
        halls[1].clone(),
        slab(-0.5, 0.1, 0.0, width),
        slab(end - 0.1, end + 0.5, end - width, end),
    ];
    for junction in 1..16 {
        let (x, y) = (f64::from(junction % 4) * pitch, f64::from(junction / 4) * pitch);
        let goes_west = y == 0.0 || (x > 0.0 && opens_west[junction as usize]);
        walkable.push(if goes_west {
            slab(x - pitch, x + width, y, y + width)
        } else {
            slab(x, x + width, y - pitch, y + width)
        });
    }
    let sources = vec![
        json!({"area": halls[0], "count": eastbound, "route": ["east"], "population": "a"}),
        json!({"area": halls[1], "count": westbound, "route": ["west"], "population": "b"}),
    ];
    let targets = [slab(-5.0, -4.8, -2.0, 2.0), slab(end + 4.8, end + 5.0, end - 2.0, end + 2.0)];
    setting.scenario(json!({"walkable": walkable}), sources, targets)
}

/// A room whose people all call at the end of an alcove, and then leave.
fn alcove(play: f64, depth: f64, wide_radius: f64, wait: f64, [usual, wide]: [u32; 2], mut setting: Setting) -> Value {
    setting.populations[1] = (json!({"radius": wide_radius}), wide_radius);
    let slab = |x0, x1, y0, y1| setting.slab(x0, x1, y0, y1, 0.0);
    let (room, side) = (slab(0.0, 8.0, 0.0, 6.0), 3.0 + setting.least_door() + play);
    let source =
        |count, population| json!({"area": room, "count": count, "route": ["west", "east"], "population": population});
    let targets = [slab(3.0, side, 5.7 + depth, 6.0 + depth), slab(7.5, 8.0, 0.0, 2.0)];
    let floor = json!({"walkable": [room, slab(3.0, side, 5.9, 6.0 + depth)]});
    let mut scenario = setting.scenario(floor, vec![source(usual, "a"), source(wide, "b")], targets);
    scenario["targets"][0]["wait"] = wait.into();
    scenario
}

fn everybody_gets_out(scenario: &Value) -> Result<(), TestCaseError> {
    let (summary, _) = audited(&from_json(scenario));
    prop_assert_eq!(summary.status, Status::Finished, "{}\n{}", summary, scenario);
    Ok(())
}

#[test]
fn a_narrow_body_gets_past_a_wide_one_that_is_not_at_the_head_of_its_queue() {
    let unequal = (json!({"radius": {"uniform": {"min": 0.17, "max": 0.24}}}), 0.24);
    let populations = [unequal.clone(), unequal];
    let setting = Setting { degrees: 155.70148021982686, offset: 2637154.9134462858, populations, seed: 147 };
    let scenario =
        alcove(0.16302194566491157, 3.2727578395445307, 0.2923383004586078, 2.4499017325447543, [12, 3], setting);
    everybody_gets_out(&scenario).unwrap();
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 60, ..Config::default() })]

    #[test]
    fn everybody_gets_out_of_any_row_of_rooms(rooms in proptest::collection::vec(room(), 1..4), setting in setting()) {
        everybody_gets_out(&row_of_rooms(&rooms, &setting))?;
    }

    #[test]
    fn everybody_gets_out_of_any_dead_end(
        play in 0.0..0.7,
        depth in 0.8..5.0,
        wide_radius in prop_oneof![1 => Just(0.2), 4 => 0.2..0.45],
        wait in prop_oneof![Just(0.0), 0.0..3.0],
        counts in [1..25_u32, 1..7_u32],
        setting in setting(),
    ) {
        everybody_gets_out(&alcove(play, depth, wide_radius, wait, counts, setting))?;
    }

    #[test]
    fn everybody_gets_through_any_maze(
        opens_west: [bool; 16],
        play in prop_oneof![0.0..0.1, 0.1..0.8],
        wall in prop_oneof![0.01..0.1, 0.1..1.5],
        counts in [1..40_u32, 0..30_u32],
        setting in setting(),
    ) {
        everybody_gets_out(&maze(opens_west, play, wall, counts, &setting))?;
    }
}
