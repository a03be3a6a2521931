//! Carrying the crowd over to a world that has gained events, and to a new model for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Crowd, Task};
use crate::goal::Aim;
use crate::{Model, World};

impl Crowd {
    /// Those who are under way still need the news, as their goals may be gone.
    pub fn refit(&mut self, world: Arc<World>, model: Box<dyn Model>) {
        let mut goals = FxHashMap::default();
        for (old, new) in self.world.network.classes.iter().zip(&world.network.classes) {
            for ((old, new), &epoch) in old.atlases.iter().zip(&new.atlases).zip(&self.conditions.epochs) {
                for (old, new) in old.iter().zip(new).take(epoch + 1) {
                    goals.extend(old.aims().filter(|aim| new.has(aim)).map(|aim| (old.goal(aim), new.goal(aim))));
                }
            }
        }
        (self.world, self.model) = (world, model);
        self.heeds_footfalls = self.must_heed_footfalls();
        self.plans.clear();
        // The new model's clock catches up while it has nobody.
        if self.now > 0.0 {
            self.model.advance(self.now, &mut Vec::new());
        }
        for slot in self.people().map(|(slot, ..)| slot).collect::<Vec<_>>() {
            let is_riding = self.journeys[slot as usize].task == Task::Riding;
            // A rider may be on another floor than their goal and their epoch, and gets new ones on coming out.
            let stay = if is_riding { 0 } else { self.goal_for(slot, &Aim::Stay) };
            let journey = &mut self.journeys[slot as usize];
            (journey.goal, journey.detour) =
                (goals.get(&usize::from(journey.goal)).map_or(stay, |&own| own) as u16, None);
            if !is_riding {
                self.admit_again(slot);
            }
        }
    }
}
