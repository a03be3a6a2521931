//! What people do for each other's sake (Seitz 2016, chapter 7), between two steps of the model.
//!
//! A behaviour changes speeds, tasks, errands and each person's [`crate::SocialInfluence`], which every model heeds.

mod behaviour;
mod errands;
mod groups;
pub(crate) mod helping;
mod motion;
#[cfg(test)]
mod tests;

use crate::crowd::Crowd;
use behaviour::{Behaviour, UPDATE_INTERVAL};

/// All behaviours, in the order in which they run.
pub(crate) struct Behaviours(Vec<Box<dyn Behaviour>>);

impl Default for Behaviours {
    fn default() -> Self {
        Self(vec![
            // A new behaviour gets its line here.
            Box::new(motion::Motion),
            Box::new(errands::Errands),
            Box::new(helping::Helping),
            Box::new(groups::Groups),
        ])
    }
}

impl Behaviours {
    pub fn update(&mut self, crowd: &mut Crowd) {
        let now = crowd.state.now;
        if now >= crowd.state.social.updated + UPDATE_INTERVAL {
            for behaviour in &mut self.0 {
                if behaviour.is_needed(crowd.world, crowd.state) {
                    crowd.state.social.updated = now;
                    behaviour.update(crowd);
                }
            }
        }
    }
}
