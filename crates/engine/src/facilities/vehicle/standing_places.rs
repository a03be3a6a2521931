//! Where people can be inside a vehicle: on its seats, and on standing places that are spread evenly over the rest.

use passus_geometry::{Bounds, Point};
use passus_scenario::{CabinPlan, Problems, VehiclePlan, spell};

use crate::world::{Aim, World};

/// Standing places are at most this far apart, so that there is a choice, and at least this much more than a body's width.
const WIDEST_PITCH: f64 = 0.8;
const PLAY: f64 = 0.02;

/// The points of a hexagonal lattice that lie within `bounds`. One of its rows runs `along` through `anchor`.
pub(super) fn hexagonal(bounds: Bounds, anchor: Point, along: Point, pitch: f64) -> impl Iterator<Item = Point> {
    let steps = |axis: Point, step: f64| {
        let ends = bounds.corners().map(|corner| (corner - anchor).dot(axis) / step);
        ends.into_iter().fold(0.0, f64::min) as i32 - 1..=ends.into_iter().fold(0.0, f64::max) as i32 + 1
    };
    let (rise, columns) = (pitch * 0.75_f64.sqrt(), steps(along, pitch));
    let points = steps(along.perp(), rise).flat_map(move |row| {
        let start = anchor + along.perp() * rise * f64::from(row) + along * pitch * f64::from(row & 1) / 2.0;
        columns.clone().map(move |column| start + along * pitch * f64::from(column))
    });
    points.filter(move |&point| bounds.meets(Bounds::around(point, 0.0)))
}

/// The seats and then the standing places, relative to the floor's origin. They are laid for the narrowest population.
pub(crate) fn standing_places(
    world: &World,
    vehicle: &VehiclePlan,
    cabin: &CabinPlan,
    problems: &mut Problems,
) -> Vec<Point> {
    let (facilities, door) = (&world.layout.facilities, world.layout.facilities.entrances[vehicle.entrances[0]]);
    let (origin, plan) = (world.layout.floors[door.floor].origin, &facilities.all[vehicle.facility]);
    let Some(map) = world.network.narrowest_on(door.floor) else { return Vec::new() };
    let (radius, to_door) = (map.ground.radii.1, &world.goals[map.goal(&Aim::Entrance(vehicle.entrances[0]))].field);
    let fits = |place: Point, radius: f64| map.ground.holds(place, radius) && to_door.at(place).is_finite();
    let seats: Vec<_> = cabin.seats.iter().map(|&seat| seat - origin).collect();
    for (index, &seat) in seats.iter().enumerate() {
        let is_crammed = seats[..index].iter().any(|other| other.distance(seat) < 2.0 * radius);
        if is_crammed || !fits(seat, radius) {
            let cause = format!("{} has a seat at {} that no body can get into", plan.name(), spell(seat + origin));
            let remedy =
                format!("keep it {radius} m from walls and {} m from other seats, with a way to it", 2.0 * radius);
            problems.error(format!("{}.interior.seats.{index}", plan.path), cause, remedy);
        }
    }
    let is_good = |&place: &Point| {
        let is_in_doorway = |&entrance: &usize| {
            facilities.entrances[entrance].edge().distance_squared(place + origin) < (radius + 0.1).powi(2)
        };
        cabin.holds(place + origin)
            && fits(place, radius + PLAY / 2.0)
            && seats.iter().all(|seat| seat.distance(place) >= 2.0 * radius + PLAY)
            && !vehicle.entrances.iter().any(is_in_doorway)
    };
    let bounds = cabin.bounds().shifted(-origin);
    let (wanted, mut best) = ((vehicle.room as usize).saturating_sub(seats.len()), Vec::new());
    let pitches = std::iter::successors(Some(WIDEST_PITCH.max(2.0 * radius + PLAY)), |pitch| Some(pitch - 0.01));
    for pitch in pitches.take_while(|pitch| *pitch >= 2.0 * radius + PLAY - 1e-9) {
        for shift in 0..if best.len() < wanted { 6 } else { 0 } {
            let anchor = door.centre - origin + door.inward * pitch * f64::from(shift) / 7.0;
            let places: Vec<_> = hexagonal(bounds, anchor, door.inward.perp(), pitch).filter(is_good).collect();
            best = if places.len() > best.len() { places } else { best };
        }
    }
    if best.len() < wanted {
        let (name, most) = (plan.name(), seats.len() + best.len());
        let cause = format!("the interior of {name} has places for only {most} bodies of {} m", 2.0 * radius);
        problems.warning(format!("{}.capacity", plan.path), cause, "lower the capacity, or the people's \"radius\"");
    }
    [seats, best].concat()
}
