//! The world in which a recording is replayed: its walls, and a field to everybody's destination.

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_engine::World;
use passus_geometry::{Barriers, Point, Segment};
use passus_measure::MeasuredFloor;
use passus_run::Prepared;
use passus_scenario::{Quantity, region_to_wkt};
use serde_json::json;

use super::fault::Fault;
use super::walk::{ARRIVAL, Walk};

/// Destinations in one square of this side share a field. It grows where the fields would cover more than `MOST_AREA`.
const SHARING: f64 = 0.15;
const MOST_AREA: f64 = 1e6;

pub struct Stage {
    pub world: Arc<World>,
    pub radius: f64,
    pub speed: Quantity,
    /// Each walk has its goal here, or None if it ends in a wall.
    pub goals: Vec<Option<usize>>,
    /// For each walk and tick, this is the nearest place where a body fits and has a way to that goal.
    pub standing: Vec<Vec<Option<Point>>>,
}

impl Stage {
    pub fn new(floor: &MeasuredFloor, walks: &[Walk], radius: f64, speed: Quantity) -> Result<Self, Fault> {
        let barriers = Barriers::new(&floor.walkable, radius);
        let clear = |place: Point| {
            let moved = Some(place).filter(|&place| floor.walkable.holds(place))?;
            barriers.walls.push_clear(moved, radius + 1e-3).filter(|&moved| !barriers.block(Segment::new(place, moved)))
        };
        let ends: Vec<_> =
            walks.iter().map(|walk| walk.path.places.iter().rev().find_map(|&place| clear(place))).collect();
        let (destinations, numbers) = shared(&ends, floor.walkable.area());
        let disc = |centre: &Point, radius: f64| json!({"circle": {"center": centre.to_array(), "radius": radius}});
        let numbered = || destinations.iter().enumerate().map(|(number, place)| (number.to_string(), place));
        let scenario = json!({
            "floors": [{"walkable": region_to_wkt(&floor.walkable, Point::ZERO)}],
            "populations": {"default": {"speed": speed, "radius": radius}},
            "targets": numbered().map(|(id, at)| json!({"id": id, "area": disc(at, (ARRIVAL - radius).max(0.05))})).collect::<Vec<_>>(),
            "sources": numbered().map(|(id, at)| json!({"area": disc(at, radius), "count": 0, "route": [id]})).collect::<Vec<_>>(),
        });
        let world = Prepared::of_json(&scenario).map(|prepared| prepared.world).map_err(|problems| {
            let (cause, _) = problems.first_error().unwrap_or_default();
            (
                format!("bodies of radius {radius} m cannot be replayed in its geometry: {cause}"),
                "check the geometry, or lower \"radius\"".into(),
            )
        })?;
        let goal_of =
            |number: usize| world.goals.iter().position(|goal| matches!(goal.targets[..], [(own, _)] if own == number));
        let goals: Vec<_> = numbers.into_iter().map(|number| goal_of(number?)).collect();
        let standing = |(walk, goal): (&Walk, &Option<usize>)| {
            let has_way = |place: &Point| goal.is_some_and(|goal| world.goals[goal].field.at(*place).is_finite());
            walk.path.places.iter().map(|&place| clear(place).filter(has_way)).collect()
        };
        let standing = walks.iter().zip(&goals).map(standing).collect();
        Ok(Self { world, radius, speed, goals, standing })
    }
}

/// The destinations that get a field, and for each end the number of its own.
fn shared(ends: &[Option<Point>], floor_area: f64) -> (Vec<Point>, Vec<Option<usize>>) {
    let mut side = SHARING;
    loop {
        let (mut squares, mut destinations) = (BTreeMap::new(), Vec::new());
        let mut number_of = |end: Point| {
            *squares.entry((end / side).to_array().map(|index| index as i64)).or_insert_with(|| {
                destinations.push(end);
                destinations.len() - 1
            })
        };
        let numbers = ends.iter().map(|end| end.map(&mut number_of)).collect();
        if destinations.len() as f64 * floor_area <= MOST_AREA || side > 2.0 * ARRIVAL {
            return (destinations, numbers);
        }
        side *= 2.0;
    }
}
