//! The trips of the people who follow plans through the route network.

use std::sync::Arc;

use passus_scenario::{Plans, RouteChoice};

use crate::routes::{Conditions, Pass, Trip};
use crate::world::{Hop, World};

pub(crate) struct Trips {
    pub plans: Arc<Plans>,
    /// The conditions as everybody knows them, and how many events they follow from.
    pub conditions: Arc<Conditions>,
    pub events: u32,
    pub trips: Vec<Trip>,
    /// Each slot has a tour until its trip ends.
    pub tours: Vec<Option<Tour>>,
}

/// What is left of somebody's present trip.
pub(crate) struct Tour {
    pub trip: usize,
    /// The next hop is the last in the list.
    pub hops: Vec<Hop>,
    /// The link that they are on.
    pub pass: Option<Pass>,
    /// The room of that link, and the one before.
    pub rooms: [Option<u32>; 2],
}

impl Trips {
    /// Gives None if nobody follows plans.
    pub fn new(world: &World) -> Option<Self> {
        let is_needed = world.network.classes.iter().any(|class| class.people.route_choice == RouteChoice::Planned);
        let (plans, conditions) = (world.layout.plans.clone(), Conditions::new(&world.layout).into());
        is_needed.then_some(Self { plans, conditions, events: 0, trips: Vec::new(), tours: Vec::new() })
    }

    pub fn into_trips(mut self, now: f64) -> Vec<Trip> {
        for Tour { trip, pass, .. } in self.tours.into_iter().flatten() {
            let trip = &mut self.trips[trip];
            (trip.ended, trip.is_cut_off) = (now, pass.is_some());
            trip.passes.extend(pass.map(|pass| Pass { left: now.max(pass.due), ..pass }));
        }
        // Somebody may change their mind before they set off.
        self.trips.retain(|trip| trip.ended > trip.began);
        self.trips
    }
}
