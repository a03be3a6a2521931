//! Waiting on a platform by the four rules of Seitz 2016, section 6.4. The thesis names them, and the figures are ours.

use passus_geometry::{Bounds, Point};
use passus_scenario::{Entrance, Random, VehiclePlan};
use passus_trajectory::Role;

use super::places::Places;
use super::standing_places::hexagonal;
use crate::facilities::doorway::before;
use crate::facilities::handle::Handle;
use crate::world::{Aim, World};

/// People choose a place when their door is this many metres away, and within that many of it.
const CHOOSING: f64 = 8.0;
const FURTHEST: f64 = 15.0;
/// Places keep this much more than is asked, as people stop a little short of them.
const TOLERANCE: f64 = 0.3;
/// The way out of a door is kept free for this many metres.
const WAY_OUT: f64 = 3.0;
/// The costs of each metre to the door, of each beyond what they walk in half of the dwell time, of each to walk now,
/// of crowding, and of chance.
const WEIGHTS: [f64; 5] = [0.1, 2.0, 0.02, 4.0, 0.15];

/// All who wait on one floor, for whichever vehicle.
pub(super) struct Platform {
    floor: usize,
    places: Places,
    doors: Vec<Door>,
}

struct Door {
    entrance: usize,
    /// The places that suit it, with the way from each.
    suited: Vec<(usize, f64)>,
    dwell: f64,
}

impl Platform {
    /// Gives None if nobody spreads out on the floor.
    pub fn new(world: &World, floor: usize) -> Option<Self> {
        let (facilities, origin) = (&world.layout.facilities, world.layout.floors[floor].origin);
        let here: Vec<_> =
            facilities.vehicles.iter().filter(|own| facilities.entrances[own.entrances[0]].floor == floor).collect();
        let served = || here.iter().filter_map(|&vehicle| Some((vehicle, vehicle.waiting?)));
        let spacing = served().map(|(_, waiting)| waiting.spacing).reduce(f64::max)?;
        let map = world.network.narrowest_on(floor)?;
        let (radius, first) = (map.ground.radii.1, facilities.entrances[here[0].entrances[0]]);
        let doors =
            || here.iter().flat_map(|vehicle| &vehicle.entrances).map(|&entrance| &facilities.entrances[entrance]);
        let is_open = |&place: &Point| {
            let is_way_out = |door: &Entrance| {
                let (out, left) = before(door, place + origin);
                (0.0..WAY_OUT).contains(&out) && left.abs() < door.width / 2.0 + radius
            };
            let is_inside =
                |vehicle: &&VehiclePlan| vehicle.cabin.as_ref().is_some_and(|cabin| cabin.holds(place + origin));
            map.ground.holds(place, radius + 0.1) && !doors().any(is_way_out) && !here.iter().any(is_inside)
        };
        let bounds = Bounds::of(doors().map(|door| door.centre - origin))?.grown(FURTHEST);
        let lattice = hexagonal(bounds, first.centre - origin, first.inward.perp(), 2.0 * radius + 0.1).filter(is_open);
        let edges = || here.iter().flat_map(|vehicle| &vehicle.platform_edges).copied();
        let ends = facilities.entrances.iter().zip(0..);
        let ends = ends
            .filter(|&(entrance, index)| entrance.floor == floor && !world.network.connections.is_vehicle_door(index));
        let nearest = |lines: &mut dyn Iterator<Item = passus_geometry::Segment>, place: Point| {
            lines.map(|line| line.distance_squared(place + origin)).fold(f64::INFINITY, f64::min).sqrt() - TOLERANCE
        };
        let [edge, escalators] =
            served().fold([0.0; 2], |[edge, ends], (_, own)| [own.edge.max(edge), own.escalators.max(ends)]);
        let is_clear = |&place: &Point| {
            nearest(&mut edges(), place) >= edge
                && nearest(&mut ends.clone().map(|(entrance, _)| entrance.edge()), place) >= escalators
        };
        let spots: Vec<_> = lattice.filter(is_clear).map(|place| (place, Role::Waiting)).collect();
        let door = |entrance: usize, dwell: f64| {
            let field = &world.goals[map.goal(&Aim::Entrance(entrance))].field;
            let ways = spots.iter().map(|(place, _)| field.at(*place)).enumerate();
            Door { entrance, suited: ways.filter(|(_, way)| *way <= FURTHEST).collect(), dwell }
        };
        let doors =
            served().flat_map(|(own, _)| own.entrances.iter().map(|&entrance| door(entrance, own.dwell))).collect();
        Some(Self { floor, places: Places::new(floor, spots, spacing), doors })
    }

    /// Lets those who have come near their door wait for it. If it is open, its vehicle calls them at once.
    pub fn gather(&self, handle: &mut Handle) {
        for &Door { entrance, .. } in &self.doors {
            for slot in handle.nearing(entrance) {
                if handle.way_left(slot) <= CHOOSING {
                    handle.hold(slot, entrance);
                }
            }
        }
    }

    /// Those for whom no place is left gather at their door.
    pub fn spread(&mut self, handle: &mut Handle) {
        self.places.release_unless(|slot| handle.is_waiting(slot) && handle.occupant(slot).errand().is_some());
        for Door { entrance, suited, dwell } in &self.doors {
            for slot in handle.waiting(*entrance) {
                let person = handle.occupant(slot).person();
                if handle.occupant(slot).errand().is_some()
                    || !suited.iter().any(|&(index, _)| self.places.is_free(index))
                {
                    continue;
                }
                let (ground, mut noise) = (
                    handle.occupant(slot).ground().clone(),
                    Random::new(handle.world.layout.seed, person.id, "waiting"),
                );
                let is_plain = handle.epoch_of(self.floor) == 0 && person.radius <= 0.25;
                let in_time = handle.speeds_of(slot).level * dwell / 2.0;
                let cost = |&(index, way): &(usize, f64)| {
                    let spot = self.places.spots[index].0;
                    let terms = [
                        way,
                        (way - in_time).max(0.0),
                        spot.distance(person.position),
                        self.places.crowding(index),
                        noise.uniform(),
                    ];
                    let cost = terms.into_iter().zip(WEIGHTS).map(|(term, weight)| term * weight).sum::<f64>();
                    (index, if is_plain || ground.holds(spot, person.radius) { cost } else { f64::INFINITY })
                };
                if let Some(index) = self.places.best(handle.occupant(slot).companions(), suited.iter().map(cost)) {
                    self.places.send(handle, slot, index);
                }
            }
        }
        self.places.sort_out(handle, |_| false);
    }
}
