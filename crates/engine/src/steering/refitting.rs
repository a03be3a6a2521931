//! Carries the crowd over to a world that has gained events, and to a new model for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::crowd::Parts;
use crate::world::{Aim, World};
use crate::{Model, orders};

/// Those who are under way still need the news, as their goals may be gone.
pub(crate) fn refit(parts: &mut Parts, world: Arc<World>, model: Box<dyn Model>) {
    let mut goals = FxHashMap::default();
    for (old, new) in parts.world.network.classes.iter().zip(&world.network.classes) {
        for ((old, new), &epoch) in old.maps.iter().zip(&new.maps).zip(&parts.state.conditions.epochs) {
            for (old, new) in old.iter().zip(new).take(epoch + 1) {
                goals.extend(old.aims().filter(|aim| new.has(aim)).map(|aim| (old.goal(aim), new.goal(aim))));
            }
        }
    }
    (parts.world, parts.model, parts.state.events.has_news) = (world, model, true);
    parts.plans.clear();
    let crowd = &mut parts.lend();
    // The new model's clock catches up while it has nobody.
    if crowd.state.now > 0.0 {
        crowd.model.advance(crowd.state.now, &mut Vec::new());
    }
    for slot in crowd.state.people.used_slots() {
        let is_riding = crowd.occupant(slot).task().is_riding();
        // A rider may be on another floor than their goal and their epoch, and gets new ones on coming out.
        let stay = if is_riding { 0 } else { crowd.occupant(slot).goal_for(&Aim::Stay) };
        let journey = crowd.journey_mut(slot);
        (journey.goal, journey.detour) = (goals.get(&usize::from(journey.goal)).map_or(stay, |&own| own) as u16, None);
        if !is_riding {
            orders::admit_again(crowd, slot);
        }
    }
}
