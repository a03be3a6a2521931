//! What a stepping model gives the locomotion.

use passus_engine::World;
use passus_geometry::Point;

use super::rules::Needs;
use super::situation::Situation;
use super::walker::Walker;

/// How people choose their next step. A rule may keep buffers between decisions, but nothing that changes a result.
pub trait DecisionRule: Send {
    /// What the rule asks of the locomotion in a world whose widest body has this radius.
    fn needs(&self, world: &World, widest_radius: f64) -> Needs;

    /// The same rule with buffers of its own, for another thread.
    fn duplicate(&self) -> Box<dyn DecisionRule>;

    /// The step that somebody wants to take. `walker` is a copy of them, which the rule may bring up to date.
    fn decide(&mut self, situation: &mut Situation, walker: &mut Walker) -> Point;
}
