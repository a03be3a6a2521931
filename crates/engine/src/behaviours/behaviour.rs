//! What the loop asks of a behaviour.

use crate::crowd::Crowd;
use crate::state::State;
use crate::world::World;

/// The behaviours run after these seconds, or after each interval if that is longer.
pub(super) const UPDATE_INTERVAL: f64 = 0.19;

/// What only one behaviour needs, it keeps in its own fields.
pub(super) trait Behaviour: Send {
    /// A behaviour that is not needed is not updated, and so costs nothing.
    fn is_needed(&self, world: &World, state: &State) -> bool;

    fn update(&mut self, crowd: &mut Crowd);
}
