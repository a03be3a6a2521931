//! Going to somebody who is injured or was sought, and leaving with them. Seitz (2016, section 7.3) only outlines
//! helping, so its rules are ours.

use std::sync::Arc;

use passus_geometry::{Bounds, Field};
use passus_scenario::Groups;
use passus_trajectory::Role;

use super::Errand;
use crate::crowd::journey::EVACUATING;
use crate::crowd::{Crowd, Task};
use crate::goal::Ground;

/// Somebody has come to another when this gap is left, or the second one and they get no nearer for these seconds.
const AT_HAND: f64 = 0.35;
const WITHIN_REACH: (f64, f64) = (0.9, 2.0);
/// They turn to their own way again after this many seconds without headway.
const GIVING_UP: f64 = 45.0;

/// Somebody who stays until they are fetched.
pub(super) struct Stranded {
    pub slot: u32,
    pub fetcher: Option<u32>,
    /// The way to them on each ground that a helper has stood on.
    ways: Vec<(Arc<Ground>, Arc<Field>)>,
}

impl Stranded {
    pub fn new(slot: u32) -> Self {
        Self { slot, fetcher: None, ways: Vec::new() }
    }
}

impl Crowd {
    pub(super) fn fetch_the_stranded(&mut self) {
        let (mut all, mut helpers) = (std::mem::take(&mut self.social.stranded), None);
        all.retain_mut(|stranded| {
            stranded.fetcher.take_if(|&mut fetcher| self.social.minds[fetcher as usize].fetches != Some(stranded.slot));
            if self.journeys[stranded.slot as usize].task != Task::Stranded {
                stranded.fetcher.inspect(|&fetcher| self.stop_fetching(fetcher));
                return false;
            }
            if stranded.fetcher.is_none() && self.is_injured(stranded.slot) {
                let helpers = helpers.get_or_insert_with(|| self.free_helpers());
                stranded.fetcher = self.nearest_helper(stranded, helpers);
                stranded.fetcher.inspect(|&helper| self.mind(helper).fetches = Some(stranded.slot));
            }
            !stranded.fetcher.is_some_and(|fetcher| self.has_fetched(fetcher, stranded))
        });
        self.social.stranded = all;
    }

    /// For somebody who leaves the run before they are fetched.
    pub(in crate::crowd) fn forget_stranded(&mut self, slot: u32) {
        let Some(index) = self.social.stranded.iter().position(|stranded| stranded.slot == slot) else { return };
        let fetcher = self.social.stranded.remove(index).fetcher;
        if let Some(fetcher) = fetcher.filter(|&fetcher| self.social.minds[fetcher as usize].fetches == Some(slot)) {
            self.stop_fetching(fetcher);
        }
    }

    pub(in crate::crowd) fn is_injured(&self, slot: u32) -> bool {
        self.social.minds[slot as usize].calling == Role::Injured
    }

    fn free_helpers(&self) -> Vec<u32> {
        let is_free = |&slot: &u32| {
            let is_on_a_route = self.journeys[slot as usize].task != Task::Circling;
            self.social.minds[slot as usize].may_help && self.is_walking(slot) && is_on_a_route
        };
        self.people().map(|(slot, ..)| slot).filter(is_free).collect()
    }

    fn crowd_of(&self, slot: u32) -> Option<(u32, passus_scenario::Crowd)> {
        self.world.layout.sources[self.journeys[slot as usize].source as usize].ties.crowd
    }

    fn nearest_helper(&self, stranded: &mut Stranded, helpers: &[u32]) -> Option<u32> {
        let ((number, crowd), injured) = (self.crowd_of(stranded.slot)?, self.at(stranded.slot).person());
        let (other, spot) = (stranded.slot, self.place_of(stranded.slot));
        let is_near = |&&slot: &&u32| {
            self.at(slot).person().floor == injured.floor
                && self.place_of(slot).distance(spot) <= crowd.helping_range
                && self.social.inclinations[slot as usize].kin.crowd.0 == number
                && self.social.minds[slot as usize].fetches.is_none()
                && self.can_go_together(slot, other)
        };
        let way_from = |&slot: &u32| {
            let (ground, range) = (self.ground_of(slot), crowd.helping_range + 3.0);
            if !stranded.ways.iter().any(|(own, _)| Arc::ptr_eq(own, &ground)) {
                let (lattice, bounds) = (Arc::clone(&ground.lattice), Bounds::around(spot, range));
                stranded
                    .ways
                    .push((ground.clone(), Arc::new(Field::to_point(lattice, &ground.barriers, spot, bounds, range))));
            }
            let way = stranded.way_on(&ground)?.at(self.place_of(slot));
            (way <= crowd.helping_range).then_some((way, slot))
        };
        helpers.iter().filter(is_near).filter_map(way_from).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, slot)| slot)
    }

    fn stop_fetching(&mut self, slot: u32) {
        self.mind(slot).fetches = None;
        if self.journeys[slot as usize].task == Task::Fetching {
            self.think_again(slot);
        }
    }

    /// Sends somebody on their way to another, again if news has turned them away, and joins the two when they meet.
    fn has_fetched(&mut self, slot: u32, stranded: &Stranded) -> bool {
        let (person, other) = (self.at(slot).person(), self.at(stranded.slot).person());
        let Some(errand) = self.errand(slot).filter(|_| self.journeys[slot as usize].task == Task::Fetching) else {
            let role = if self.is_injured(stranded.slot) { Role::Helper } else { Role::Searcher };
            let errand = Errand::to(self.place_of(stranded.slot), Some(role));
            let is_able = person.floor == other.floor && self.journeys[slot as usize].task != Task::Riding;
            let way = stranded.way_on(&self.ground_of(slot)).filter(|way| way.at(self.place_of(slot)).is_finite());
            if is_able
                && (way.map(|way| self.begin_errand(slot, errand, Some(way))).is_some() || self.send(slot, errand))
            {
                (self.journeys[slot as usize].task, self.journeys[slot as usize].detour) = (Task::Fetching, None);
            } else {
                self.stop_fetching(slot);
            }
            return false;
        };
        let (gap, idle) =
            (self.errand_left(slot, self.place_of(slot)) - person.radius - other.radius, self.now - errand.since);
        let has_met = gap < AT_HAND || (gap < WITHIN_REACH.0 && idle >= WITHIN_REACH.1);
        if has_met {
            self.take_along(slot, stranded.slot);
        } else if idle > GIVING_UP {
            self.mind(slot).may_help = false;
            self.stop_fetching(slot);
        }
        has_met
    }

    /// The one who was fetched takes on the other's route. A helper goes straight to its end.
    fn take_along(&mut self, slot: u32, other: u32) {
        let numbers = self.group_of(slot).map(|group| group.number).zip(self.social.minds[slot as usize].party);
        match (self.crowd_of(other).filter(|_| self.is_injured(other)), numbers) {
            (Some((_, crowd)), _) => {
                self.found_party(&[slot, other], Groups::of_two(), crowd.helping_speed);
                if self.journeys[slot as usize].leg != EVACUATING {
                    self.journeys[slot as usize].leg = self.route_of(slot).len() as u32 - 1;
                }
                let id = self.at(other).person().id;
                let mind = self.mind(slot);
                (mind.calling, mind.may_help, mind.part.group) = (Role::Helper, false, id);
                self.tally.helped += 1;
            }
            (None, Some((group, party))) => self.join(other, [group, party], Groups::of_two()),
            (None, None) => {
                self.found_party(&[slot, other], Groups::of_two(), f64::INFINITY);
                self.mind(slot).part.group = self.at(slot).person().id;
            }
        }
        let (own, mind) = (self.journeys[slot as usize], self.mind(slot));
        let (lot, passes, group) = (mind.lot, mind.passes, mind.part.group);
        mind.fetches = None;
        let (journey, mind) = (&mut self.journeys[other as usize], &mut self.social.minds[other as usize]);
        (journey.route, journey.leg) = (own.route, own.leg);
        (mind.lot, mind.passes, mind.part.group) = (lot, passes, group);
        let came_from = self.transit(slot).came_from;
        self.alter_transit(other, |transit| transit.came_from = came_from);
        self.think_again(slot);
        self.stand_until(other, self.now);
        self.go_on(other, self.now);
    }
}

impl Stranded {
    fn way_on(&self, ground: &Arc<Ground>) -> Option<Arc<Field>> {
        self.ways.iter().find(|(own, _)| Arc::ptr_eq(own, ground)).map(|(_, way)| way.clone())
    }
}
