//! Going to somebody who is injured or was sought, and leaving with them. Seitz (2016, section 7.3) only outlines
//! helping, so its rules are ours.

use std::sync::Arc;

use passus_geometry::{Bounds, Field};
use passus_scenario::Groups;
use passus_trajectory::Role;

use super::behaviour::Behaviour;
use crate::crowd::Crowd;
use crate::state::{Errand, Occupant, State, Stranded, Task};
use crate::wayfinding::choosing::{choose_again, go_on};
use crate::wayfinding::sharing::can_go_together;
use crate::world::{Ground, World};
use crate::{errands, ties};

/// Somebody has come to another when this gap is left, or the second one and they get no nearer for these seconds.
const AT_HAND: f64 = 0.35;
const WITHIN_REACH: (f64, f64) = (0.9, 2.0);
/// They turn to their own way again after this many seconds without headway.
const GIVING_UP: f64 = 45.0;

pub(super) struct Helping;

impl Behaviour for Helping {
    fn is_needed(&self, _: &World, state: &State) -> bool {
        state.social.is_used
    }

    fn update(&mut self, crowd: &mut Crowd) {
        let (mut all, mut helpers) = (std::mem::take(&mut crowd.state.social.stranded), None);
        all.retain_mut(|stranded| {
            let slot = stranded.slot;
            stranded.fetcher.take_if(|&mut fetcher| crowd.state.social.of(fetcher).fetches != Some(slot));
            if crowd.occupant(slot).task() != Task::Stranded {
                stranded.fetcher.inspect(|&fetcher| stop_fetching(crowd, fetcher));
                return false;
            }
            if stranded.fetcher.is_none() && crowd.occupant(slot).is_injured() {
                let helpers = helpers.get_or_insert_with(|| free_helpers(crowd.state));
                stranded.fetcher = nearest_helper(crowd.occupant(slot), stranded, helpers);
                stranded.fetcher.inspect(|&helper| crowd.state.social.of_mut(helper).fetches = Some(slot));
            }
            !stranded.fetcher.is_some_and(|fetcher| has_fetched(crowd, fetcher, stranded))
        });
        crowd.state.social.stranded = all;
    }
}

/// Frees the helper of somebody who leaves the run before they are fetched.
pub(crate) fn forget_stranded(crowd: &mut Crowd, slot: u32) {
    let social = &mut crowd.state.social;
    let Some(index) = social.stranded.iter().position(|stranded| stranded.slot == slot) else { return };
    let fetcher = social.stranded.remove(index).fetcher;
    if let Some(fetcher) = fetcher.filter(|&fetcher| social.of(fetcher).fetches == Some(slot)) {
        stop_fetching(crowd, fetcher);
    }
}

fn free_helpers(state: &State) -> Vec<u32> {
    let on_routes =
        state.people.iter().filter(|(.., journey)| journey.task.is_walking() && journey.task != Task::Circling);
    on_routes.map(|(slot, ..)| slot).filter(|&slot| state.social.of(slot).may_help).collect()
}

fn nearest_helper(injured: Occupant, stranded: &mut Stranded, helpers: &[u32]) -> Option<u32> {
    let ((number, identity), spot) = (injured.source().ties.crowd?, injured.place());
    let is_near = |helper: &Occupant| {
        helper.person().floor == injured.person().floor
            && helper.place().distance(spot) <= identity.helping_range
            && helper.state.social.influences[helper.slot as usize].membership.crowd.0 == number
            && helper.social().fetches.is_none()
            && can_go_together(injured.world, [helper.class(), injured.class()])
    };
    let way_from = |helper: Occupant| {
        let (ground, range) = (helper.ground(), identity.helping_range + 3.0);
        if way_on(stranded, ground).is_none() {
            let (lattice, bounds) = (Arc::clone(&ground.lattice), Bounds::around(spot, range));
            let way = Field::to_point(lattice, &ground.barriers, spot, bounds, range);
            stranded.ways.push((ground.clone(), Arc::new(way)));
        }
        let way = way_on(stranded, ground)?.at(helper.place());
        (way <= identity.helping_range).then_some((way, helper.slot))
    };
    let near = helpers.iter().map(|&slot| injured.other(slot)).filter(is_near);
    near.filter_map(way_from).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, slot)| slot)
}

fn way_on(stranded: &Stranded, ground: &Arc<Ground>) -> Option<Arc<Field>> {
    stranded.ways.iter().find(|(own, _)| Arc::ptr_eq(own, ground)).map(|(_, way)| way.clone())
}

fn stop_fetching(crowd: &mut Crowd, slot: u32) {
    crowd.state.social.of_mut(slot).fetches = None;
    if crowd.occupant(slot).task() == Task::Fetching {
        choose_again(crowd, slot);
    }
}

/// Sends somebody on their way to another, again if news has turned them away, and joins the two when they meet.
fn has_fetched(crowd: &mut Crowd, slot: u32, stranded: &Stranded) -> bool {
    let (fetcher, other) = (crowd.occupant(slot), crowd.occupant(stranded.slot));
    let Some(errand) = fetcher.errand().filter(|_| fetcher.task() == Task::Fetching) else {
        set_off(crowd, slot, stranded);
        return false;
    };
    let gap = fetcher.errand_left(fetcher.place()) - fetcher.person().radius - other.person().radius;
    let idle = crowd.state.now - errand.since;
    let has_met = gap < AT_HAND || (gap < WITHIN_REACH.0 && idle >= WITHIN_REACH.1);
    if has_met {
        take_along(crowd, slot, stranded.slot);
    } else if idle > GIVING_UP {
        crowd.state.social.of_mut(slot).may_help = false;
        stop_fetching(crowd, slot);
    }
    has_met
}

fn set_off(crowd: &mut Crowd, slot: u32, stranded: &Stranded) {
    let (fetcher, other) = (crowd.occupant(slot), crowd.occupant(stranded.slot));
    let errand = Errand::to(other.place(), Some(if other.is_injured() { Role::Helper } else { Role::Searcher }));
    let is_able = fetcher.person().floor == other.person().floor && !fetcher.task().is_riding();
    let way = way_on(stranded, fetcher.ground()).filter(|way| way.at(fetcher.place()).is_finite());
    if is_able
        && (way.map(|way| errands::begin(crowd, slot, errand, Some(way))).is_some()
            || errands::send(crowd, slot, errand))
    {
        let journey = crowd.journey_mut(slot);
        (journey.task, journey.detour) = (Task::Fetching, None);
    } else {
        stop_fetching(crowd, slot);
    }
}

/// The one who was fetched takes on the other's route. A helper goes straight to its end.
fn take_along(crowd: &mut Crowd, slot: u32, other: u32) {
    let (fetcher, fetched) = (crowd.occupant(slot), crowd.occupant(other));
    let (ids, numbers) =
        ([fetcher.id(), fetched.id()], fetcher.group().map(|group| group.number).zip(fetcher.social().party));
    match (fetched.source().ties.crowd.filter(|_| fetched.is_injured()), numbers) {
        (Some((_, identity)), _) => {
            ties::found_party(crowd, &[slot, other], Groups::of_two(), identity.helping_speed);
            if !crowd.occupant(slot).has_heeded_alarm() {
                crowd.journey_mut(slot).leg = crowd.occupant(slot).destinations().len() as u32 - 1;
            }
            let own = crowd.state.social.of_mut(slot);
            (own.lasting_role, own.may_help, own.part.group) = (Role::Helper, false, ids[1]);
            crowd.output.tally.helped += 1;
        }
        (None, Some((group, party))) => ties::join(crowd.world, crowd.state, other, [group, party], Groups::of_two()),
        (None, None) => {
            ties::found_party(crowd, &[slot, other], Groups::of_two(), f64::INFINITY);
            crowd.state.social.of_mut(slot).part.group = ids[0];
        }
    }
    share_journey(crowd.state, slot, other);
    choose_again(crowd, slot);
    crowd.stand_until(other, crowd.state.now);
    go_on(crowd, other, crowd.state.now);
}

fn share_journey(State { people, social, .. }: &mut State, slot: u32, other: u32) {
    let own = social.of_mut(slot);
    own.fetches = None;
    let shared = (own.random_key, own.facilities_passed, own.part.group);
    let theirs = social.of_mut(other);
    (theirs.random_key, theirs.facilities_passed, theirs.part.group) = shared;
    let (own, came_from) = (*people.journey(slot), people.transit(slot).came_from);
    let theirs = people.journey_mut(other);
    (theirs.route, theirs.leg) = (own.route, own.leg);
    people.alter_transit(other, |transit| transit.came_from = came_from);
}
