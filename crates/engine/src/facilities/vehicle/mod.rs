//! Trains and buses: people alight first, and then others board until the vehicle is full or leaves.

mod cabin;
mod calling;
mod doors;
mod doorways;
mod places;
mod platform;
mod standing_places;
mod stop;

use passus_scenario::{Layout, VehiclePlan};

use super::facility::{Facility, Kind};
use super::handle::Handle;
use crate::output::Tally;
use crate::world::{Access, Connection, Traveller, UsualFlow, World};
use platform::Platform;
pub(crate) use standing_places::standing_places;
use stop::Vehicle;

pub(super) const KIND: Kind = Kind {
    connections: |layout| layout.facilities.vehicles.iter().map(|plan| Box::new(plan.clone()) as _).collect(),
    start: |world| vec![Box::new(Transport::new(world))],
};

impl Connection for VehiclePlan {
    fn entrances(&self) -> &[usize] {
        &self.entrances
    }

    fn access(&self) -> Access {
        Access::Boarding
    }

    fn seconds(&self, _: [usize; 2], _: Traveller) -> f64 {
        f64::INFINITY
    }

    fn usual_flow(&self, _: &Layout, _: usize, _: Traveller) -> UsualFlow {
        UsualFlow::Fixed(f64::INFINITY)
    }

    fn places(&self) -> Option<u32> {
        Some(self.room)
    }
}

/// All lines act as one facility, as they share their platforms and may stop on the same track.
struct Transport {
    vehicles: Vec<Vehicle>,
    platforms: Vec<Platform>,
}

impl Transport {
    fn new(world: &World) -> Self {
        Self {
            vehicles: (0..world.layout.facilities.vehicles.len()).map(|index| Vehicle::new(world, index)).collect(),
            platforms: (0..world.layout.floors.len()).filter_map(|floor| Platform::new(world, floor)).collect(),
        }
    }
}

impl Facility for Transport {
    fn claim(&self, handle: &mut Handle) {
        self.vehicles.iter().for_each(|vehicle| vehicle.claim(handle));
    }

    fn gather(&self, handle: &mut Handle) {
        self.platforms.iter().for_each(|platform| platform.gather(handle));
    }

    fn advance(&mut self, handle: &mut Handle) {
        self.vehicles.iter_mut().for_each(|vehicle| vehicle.advance(handle));
        self.platforms.iter_mut().for_each(|platform| platform.spread(handle));
        self.vehicles.iter().for_each(|vehicle| vehicle.guard_interior(handle, &self.vehicles));
    }

    fn due_times(&self) -> Vec<f64> {
        self.vehicles.iter().filter_map(Vehicle::next_passenger).collect()
    }

    fn next_change(&self) -> f64 {
        self.vehicles.iter().map(Vehicle::next_change).fold(f64::INFINITY, f64::min)
    }

    fn stop_bringing(&mut self, now: f64) {
        self.vehicles.iter_mut().for_each(|vehicle| vehicle.stop_bringing(now));
    }

    fn close(&mut self, tally: &mut Tally) {
        self.vehicles.iter_mut().for_each(|vehicle| vehicle.close(tally));
    }
}
