//! Questions about one person, answered from the world and the state.

use std::sync::Arc;

use passus_geometry::Point;
use passus_scenario::{Action, Leg, RouteChoice, SourcePlan, Way};

use super::errand::Errand;
use super::journey::{EVACUATING, Journey, Task, Transit};
use super::run::State;
use crate::world::{Aim, FloorMap, Goal, Ground, World};
use crate::{Person, wrap};

/// A view of somebody who is there. It changes nothing.
#[derive(Clone, Copy)]
pub(crate) struct Occupant<'a> {
    pub world: &'a World,
    pub state: &'a State,
    pub slot: u32,
}

impl<'a> Occupant<'a> {
    pub fn other(self, slot: u32) -> Self {
        Self { slot, ..self }
    }

    pub fn person(self) -> Person {
        self.state.people.body(self.slot).person()
    }

    pub fn id(self) -> u32 {
        self.state.people.body(self.slot).id
    }

    /// Gives the time of their latest row.
    pub fn latest_row(self) -> f64 {
        self.state.people.body(self.slot).latest_row
    }

    /// Gives their position as fields take it: from the floor's origin, and in the first lap of a periodic floor.
    pub fn place(self) -> Point {
        let person = self.person();
        wrap(person.position, self.world.layout.floors[person.floor].period)
    }

    /// Gives their position in the plan's coordinates.
    pub fn point(self) -> Point {
        let person = self.person();
        person.position + self.world.layout.floors[person.floor].origin
    }

    pub fn journey(self) -> &'a Journey {
        self.state.people.journey(self.slot)
    }

    pub fn task(self) -> Task {
        self.journey().task
    }

    pub fn transit(self) -> Transit {
        self.state.people.transit(self.slot)
    }

    pub fn source_index(self) -> usize {
        self.journey().source as usize
    }

    pub fn source(self) -> &'a SourcePlan {
        &self.world.layout.sources[self.source_index()]
    }

    pub fn class(self) -> usize {
        self.world.network.class_of[self.source_index()]
    }

    pub fn follows_plans(self) -> bool {
        self.source().people.route_choice == RouteChoice::Planned
    }

    /// Gives the id that their random choices are drawn by. Companions share it, and so choose alike.
    pub fn random_key(self) -> u32 {
        self.state.social.people.get(self.slot as usize).map_or_else(|| self.id(), |own| own.random_key)
    }

    /// Gives their floor with the obstacles that they heed.
    pub fn map(self) -> &'a FloorMap {
        &self.world.network.maps_for(self.source_index(), self.person().floor)[usize::from(self.journey().epoch)]
    }

    pub fn ground(self) -> &'a Arc<Ground> {
        &self.map().ground
    }

    pub fn goal(self) -> &'a Goal {
        &self.world.goals[usize::from(self.journey().goal)]
    }

    /// Gives the index of the goal that leads them to an aim on their floor.
    pub fn goal_for(self, aim: &Aim) -> usize {
        self.map().goal(aim)
    }

    pub fn way(self) -> &'a Way {
        self.state.book.way(self.world, self.journey().route)
    }

    /// Lists the destination of each leg of their route.
    pub fn destinations(self) -> &'a [usize] {
        self.state.book.destinations_of(self.world, self.journey().route)
    }

    /// Gives None for somebody who has no route.
    pub fn leg(self) -> Option<&'a Leg> {
        match (self.way(), self.state.events.alarm.map(|event| &self.world.layout.events[event].action)) {
            (_, Some(Action::Alarm { exits, .. })) if self.has_heeded_alarm() => Some(exits),
            (Way::Route(legs), _) => legs.get(self.journey().leg as usize),
            (Way::Heading(_), _) => None,
        }
    }

    pub fn is_on_last_leg(self) -> bool {
        self.has_heeded_alarm() || self.journey().leg as usize + 1 == self.destinations().len()
    }

    pub fn has_heeded_alarm(self) -> bool {
        self.journey().leg == EVACUATING
    }

    /// Whether their present leg names a facility.
    pub fn is_bound_for(self, facility: usize) -> bool {
        self.leg().is_some_and(|leg| leg.facilities.contains(&facility))
    }

    /// Lists the targets that they have yet to search on their leg, with the next one last.
    pub fn rooms_left(self) -> &'a [usize] {
        let search = self.state.social.people.get(self.slot as usize).and_then(|own| own.search.as_ref());
        search.filter(|(leg, _)| *leg == self.journey().leg).map_or(&[], |(_, rooms)| rooms)
    }

    pub fn errand(self) -> Option<Errand> {
        self.state.social.people.get(self.slot as usize)?.errand
    }

    /// Gives the way that would be left of their errand at a place.
    pub fn errand_left(self, place: Point) -> f64 {
        self.state.social.influences[self.slot as usize].way.as_ref().map_or(f64::INFINITY, |way| way.at(place))
    }
}
