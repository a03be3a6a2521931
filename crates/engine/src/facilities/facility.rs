//! What the loop asks of a facility.

use passus_scenario::Layout;

use super::handle::Handle;
use crate::output::Tally;
use crate::world::{Connection, World};

/// One mechanism, such as a lift. Stairs, ramps, escalators, doors and lanes are all passages.
pub(super) struct Kind {
    /// Tells route choice about those that a layout has.
    pub connections: fn(&Layout) -> Vec<Box<dyn Connection>>,
    /// Makes them as they are when a run begins.
    pub start: fn(&World) -> Vec<Box<dyn Facility>>,
}

/// In each interval all facilities claim, then all gather, and then all advance.
pub(super) trait Facility: Send {
    /// Shows the bodies of its riders that are on a floor or near one, before any facility puts somebody down there.
    fn claim(&self, _handle: &mut Handle) {}

    /// Lets people wait for it from further away than they would by themselves.
    fn gather(&self, _handle: &mut Handle) {}

    /// Takes people over, moves them and puts them down, up to `handle.until`.
    fn advance(&mut self, handle: &mut Handle);

    /// Lists the slots of riders who hold each other up, so that none is stuck while another gets on.
    fn linked_riders(&self) -> Vec<u32> {
        Vec::new()
    }

    /// Counts those who queue inside it, if the entrance is its own.
    fn queue_behind(&self, _entrance: usize) -> usize {
        0
    }

    /// Lists when it next brings people into the run. The run does not end before that.
    fn due_times(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Gives when it must next advance even if nobody is there.
    fn next_change(&self) -> f64 {
        f64::INFINITY
    }

    /// The alarm has been given, so it brings nobody who has yet to come.
    fn stop_bringing(&mut self, _now: f64) {}

    /// Counts what is half done when the run ends.
    fn close(&mut self, _tally: &mut Tally) {}
}
