//! Searching a building room by room (Seitz 2016, introduction to chapter 7).

use passus_geometry::{Point, Segment};
use passus_scenario::{Random, Strategy};

use super::tour::{nearest_first, shortest};
use crate::crowd::{Crowd, Task};
use crate::routes::{Plan, PlanKey, place_in};

/// How far from a room's target somebody is recognised, in metres.
const RECOGNISING: f64 = 10.0;
/// The seconds that a way counts for if there is none.
const NO_WAY: f64 = 1e9;

impl Crowd {
    /// The targets that somebody has yet to search on their leg, with the next one last.
    pub(in crate::crowd) fn rooms_left(&self, slot: u32) -> &[usize] {
        let search = self.social.minds.get(slot as usize).and_then(|mind| mind.search.as_ref());
        search.filter(|(leg, _)| *leg == self.journeys[slot as usize].leg).map_or(&[], |(_, rooms)| rooms)
    }

    pub(in crate::crowd) fn forget_search(&mut self, slot: u32) {
        self.social.minds.get_mut(slot as usize).into_iter().for_each(|mind| mind.search = None);
    }

    /// Puts the rooms in order, if somebody has come to a search. Companions keep to the order of the first of them.
    pub(in crate::crowd) fn begin_search(&mut self, slot: u32) {
        let leg = self.leg_of(slot).filter(|leg| leg.search.is_some() && self.rooms_left(slot).is_empty());
        let Some((rooms, strategy)) = leg.and_then(|leg| Some((leg.targets.clone(), leg.search.as_ref()?.strategy)))
        else {
            return;
        };
        let leg = self.journeys[slot as usize].leg;
        let shared = self.party_of(slot).and_then(|party| party.search.clone());
        let search = match shared.filter(|(searched, rooms)| *searched == leg && !rooms.is_empty()) {
            Some(shared) => shared,
            None => (leg, self.in_order(slot, rooms, strategy).into_iter().rev().collect()),
        };
        self.party_mut(slot).into_iter().for_each(|party| party.search = Some(search.clone()));
        self.mind(slot).search = Some(search);
    }

    fn in_order(&mut self, slot: u32, mut rooms: Vec<usize>, strategy: Strategy) -> Vec<usize> {
        let (world, journey) = (self.world.clone(), self.journeys[slot as usize]);
        if strategy == Strategy::Random {
            Random::new(world.layout.seed, self.lot_of(slot), &format!("search {}", journey.leg)).shuffle(&mut rooms);
            return rooms;
        }
        let (network, class) = (&world.network, world.network.class_of[journey.source as usize]);
        let next = self.route_of(slot)[journey.leg as usize + 1];
        let destinations = rooms.iter().map(|room| network.rooms[room]).chain([next]);
        let plans: Vec<_> = destinations
            .map(|destination| self.plan_for(PlanKey { class, destination, next: None, is_alarmed: false }))
            .collect();
        let starts = rooms.iter().map(|&room| place_in(&world, class, room));
        let seconds = |start: Option<(usize, Point)>, plan: &Plan| {
            let ways = start
                .into_iter()
                .flat_map(|(floor, place)| plan.from(&world, floor, self.conditions.epochs[floor], place));
            ways.map(|(choice, way)| way / network.classes[class].usual.level + choice.rest).fold(NO_WAY, f64::min)
        };
        let here = Some((self.at(slot).person().floor, self.place_of(slot)));
        let costs: Vec<Vec<_>> =
            starts.chain([here]).map(|start| plans.iter().map(|plan| seconds(start, plan)).collect()).collect();
        let order = if strategy == Strategy::Tour { shortest(&costs) } else { nearest_first(&costs) };
        order.into_iter().map(|index| rooms[index]).collect()
    }

    /// Somebody is done with a room, having looked around in it or found no way there. Returns whether they search on.
    pub(in crate::crowd) fn searches_on(&mut self, slot: u32, has_looked: bool) -> bool {
        let Some(&room) = self.rooms_left(slot).last() else { return false };
        let found = if has_looked { self.sought_in(slot, room) } else { None };
        if let Some(index) = found {
            self.social.stranded[index].fetcher = Some(slot);
            self.mind(slot).fetches = Some(self.social.stranded[index].slot);
        }
        let shared = self.party_mut(slot).and_then(|party| party.search.as_mut());
        let is_over = shared.is_some_and(|(_, rooms)| {
            rooms.retain(|_| found.is_none());
            rooms.is_empty()
        });
        let (_, rooms) = self.mind(slot).search.as_mut().expect("they have rooms left");
        rooms.truncate(if is_over || found.is_some() { 0 } else { rooms.len() - 1 });
        self.alter_transit(slot, |transit| transit.came_from = None);
        !self.rooms_left(slot).is_empty()
    }

    /// The place among the stranded of one who is sought, and is in a room's target or in sight.
    fn sought_in(&self, slot: u32, room: usize) -> Option<usize> {
        let (layout, name) = (&self.world.layout, self.leg_of(slot)?.search.as_ref()?.sought.as_ref()?);
        let walls = &self.world.goals[usize::from(self.journeys[slot as usize].goal)].barriers.walls;
        self.social.stranded.iter().position(|stranded| {
            let (journey, Some(person)) = (&self.journeys[stranded.slot as usize], self.person(stranded.slot)) else {
                return false;
            };
            let sight = Segment::new(self.place_of(slot), self.place_of(stranded.slot));
            (stranded.fetcher.is_none() && journey.task == Task::Stranded)
                && (layout.sources[journey.source as usize].id == *name && person.floor == layout.targets[room].floor)
                && (layout.targets[room].area.touches(sight.to, person.radius)
                    || (sight.length() <= RECOGNISING && !walls.block(sight)))
        })
    }
}
