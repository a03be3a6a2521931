//! A run as a program steers it. Except where it says otherwise, each change needs a layout that `is_steered`.

use std::sync::Arc;

use passus_geometry::Point;
use passus_scenario::{Leg, Stop};

use super::Simulation;
use crate::steering::placing::{self, Newcomer, Seen};
use crate::steering::{commands, refitting};
use crate::systems::visits;
use crate::systems::walking::Walking;
use crate::wayfinding::quickest::Quickest;
use crate::world::World;
use crate::{Model, Person, speed, wrap};

impl Simulation {
    /// Goes on in a world that differs by being steered, and by events from now on.
    pub fn refit(&mut self, world: Arc<World>, model: Box<dyn Model>) {
        refitting::refit(&mut self.parts, world.clone(), model);
        self.facilities.refit(&world);
        self.walking = Walking::new(&world, &self.parts.state);
        (self.quickest, self.all_stuck) = (Quickest::new(&world), false);
        self.carry_out_events();
    }

    /// Gives None for each who finds no room.
    pub fn add(&mut self, newcomers: &[Newcomer]) -> Vec<Option<Seen>> {
        self.all_stuck = false;
        placing::add(&mut self.parts.lend(), self.facilities.bystanders(), newcomers)
    }

    /// It works in any layout.
    pub fn remove(&mut self, slot: u32) {
        commands::dismiss(&mut self.parts.lend(), slot);
    }

    /// It works in any layout. The speed must not be above the layout's fastest.
    pub fn set_speed(&mut self, slot: u32, speed: f64) {
        speed::set_own(&mut self.parts.lend(), slot, speed);
    }

    /// Puts people on other places of their floors, one after another. Gives false where there is no room, and for a rider.
    pub fn put(&mut self, moves: &[(Seen, Point)]) -> Vec<bool> {
        let done = placing::put(&mut self.parts.lend(), self.facilities.bystanders(), moves);
        self.all_stuck &= !done.contains(&true);
        done
    }

    /// Says for each whether they took the route. They must not follow plans.
    pub fn set_route(&mut self, slots: &[u32], legs: &[Leg]) -> Vec<bool> {
        let crowd = &mut self.parts.lend();
        let route = crowd.state.book.add_route(crowd.world, legs);
        slots.iter().map(|&slot| commands::reroute(crowd, slot, route)).collect()
    }

    /// Somebody who follows no plan no longer considers these stops. Gives false if there are too many such sets.
    pub fn set_unknown_stops(&mut self, slot: u32, unknown: &[Stop]) -> bool {
        commands::set_unknown_stops(&mut self.parts.lend(), slot, unknown)
    }

    /// Sends somebody who follows no plan to a spot of their floor. Gives false if no way leads there, and for a rider.
    pub fn go_to(&mut self, Seen { slot, person, source }: Seen, spot: Point, stays: bool) -> bool {
        self.all_stuck = false;
        let crowd = &mut self.parts.lend();
        placing::has_floor_for(crowd, source, &Person { position: spot, ..person })
            && visits::begin(crowd, slot, wrap(spot, crowd.world.layout.floors[person.floor].period), stays)
    }

    /// Lists the id of everybody whose way to a spot has ended since the last call, and whether they got there.
    pub fn take_ended_visits(&mut self) -> Vec<(u32, bool)> {
        std::mem::take(&mut self.parts.state.steering.ended_visits)
    }

    /// People wait at what is shut if they have no other way, until [`Self::let_go`].
    pub fn set_open(&mut self, stop: Stop, is_open: bool) {
        self.all_stuck &= !commands::set_open(&mut self.parts.state, stop, is_open);
    }

    /// Nobody steers from now on, so nobody may wait for that.
    pub fn let_go(&mut self) {
        commands::let_go(&mut self.parts.lend());
    }
}
