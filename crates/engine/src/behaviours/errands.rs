//! Follows those who are on an errand, and stops them when they are there.

use passus_trajectory::Role;

use super::behaviour::Behaviour;
use crate::crowd::Crowd;
use crate::errands;
use crate::state::{Errand, Phase, State};
use crate::world::World;

/// Coming this many metres nearer is headway.
const HEADWAY: f64 = 0.1;
/// Somebody is at their place when they are this near, or fairly near and have got no nearer for these seconds.
const NEAR: f64 = 0.1;
const FAIRLY_NEAR: (f64, f64) = (0.3, 1.0);

pub(super) struct Errands;

impl Behaviour for Errands {
    fn is_needed(&self, _: &World, state: &State) -> bool {
        state.social.is_used
    }

    fn update(&mut self, crowd: &mut Crowd) {
        for slot in 0..crowd.state.people.slots() as u32 {
            if let Some(errand) = crowd.occupant(slot).errand() {
                follow(crowd, slot, errand);
            }
        }
    }
}

fn follow(crowd: &mut Crowd, slot: u32, mut errand: Errand) {
    let (place, now) = (crowd.occupant(slot).place(), crowd.state.now);
    let left = crowd.occupant(slot).errand_left(place);
    let distance = errand.spot.map_or(f64::INFINITY, |spot| spot.distance(place));
    match errand.phase {
        Phase::Going if left.is_finite() => {
            if left < errand.least - HEADWAY {
                (errand.least, errand.since) = (left, now);
                crowd.state.social.of_mut(slot).errand = Some(errand);
                // Those who wait or board may go to and fro for ever, so their vehicle answers for them.
                if !errand.stays && errand.role != Some(Role::Boarding) {
                    crowd.journey_mut(slot).progress.credit(now);
                }
            }
            let is_there = distance < NEAR || (distance < FAIRLY_NEAR.0 && now - errand.since >= FAIRLY_NEAR.1);
            if errand.stays && is_there {
                errands::halt(crowd, slot, Phase::Still);
            }
        }
        Phase::Idling(until) if until > now => {}
        Phase::Still => {}
        _ if errand.spot.is_some() && errands::send(crowd, slot, Errand { phase: Phase::Going, ..errand }) => {}
        _ if errand.stays => errands::halt(crowd, slot, Phase::Still),
        _ => errands::end(crowd, slot),
    }
}
