//! The people on the floors at the start of an interval, sorted by place and by where they are going.

use passus_geometry::Point;
use rustc_hash::FxHashMap;

use crate::Person;
use crate::facilities::doorway::MARGIN;
use crate::occupancy::{Disc, Occupancy};
use crate::state::{State, Task};
use crate::world::{Place, World};

pub(super) struct Floors {
    bodies: Vec<Occupancy>,
    /// The slots of those who are bound for each place, in order.
    bound_for: FxHashMap<Place, Vec<u32>>,
    /// The bodies that the model will be shown.
    pub bystanders: Vec<Person>,
}

impl Floors {
    /// It also counts anew who has been called to each target.
    pub fn new(world: &World, State { people, targets, .. }: &mut State) -> Self {
        let reach = 2.0 * world.network.classes.iter().map(|class| class.people.radii().1).fold(0.5, f64::max) + MARGIN;
        let bodies = world.layout.floors.iter().map(|_| Occupancy::new(reach, None)).collect();
        let mut floors = Self { bodies, bound_for: FxHashMap::default(), bystanders: Vec::new() };
        targets.iter_mut().for_each(|target| target.called = 0);
        for (slot, person, journey) in people.iter().filter(|(.., journey)| !journey.task.is_riding()) {
            floors.insert(
                slot,
                person.floor,
                person.position + world.layout.floors[person.floor].origin,
                person.radius,
            );
            if let Some(place) = journey.task.place() {
                floors.bound_for.entry(place).or_default().push(slot);
            }
            if let Task::Called(Place::Target(target)) = journey.task {
                targets[target as usize].called += 1;
            }
        }
        floors
    }

    pub fn insert(&mut self, slot: u32, floor: usize, centre: Point, radius: f64) {
        self.bodies[floor].insert(Disc { index: slot as usize, centre, radius });
    }

    pub fn bound_for(&self, place: Place) -> &[u32] {
        self.bound_for.get(&place).map_or(&[], Vec::as_slice)
    }

    pub fn touching(&self, floor: usize, centre: Point, radius: f64, gap: f64) -> impl Iterator<Item = u32> {
        let near = self.bodies[floor].around(centre);
        near.filter(move |body| body.centre.distance(centre) < body.radius + radius + gap).map(|body| body.index as u32)
    }
}
