//! Leads people whom the model goes on moving, as inside a vehicle or on a platform. It needs the social layer.

use std::sync::Arc;

use passus_geometry::Field;

use super::Handle;
use crate::state::{Errand, Phase, Task};
use crate::wayfinding::choosing::go_on;
use crate::{errands, tasks};

impl Handle<'_> {
    /// Begins an errand to its spot. Gives false if no way leads there.
    pub fn send(&mut self, slot: u32, errand: Errand) -> bool {
        errands::send(&mut self.crowd, slot, errand)
    }

    pub fn begin_errand(&mut self, slot: u32, errand: Errand, way: Option<Arc<Field>>) {
        errands::begin(&mut self.crowd, slot, errand, way);
    }

    pub fn halt(&mut self, slot: u32, phase: Phase) {
        errands::halt(&mut self.crowd, slot, phase);
    }

    pub fn end_errand(&mut self, slot: u32) {
        errands::end(&mut self.crowd, slot);
    }

    /// Somebody has walked into a vehicle, and the errand that led them there is over.
    pub fn board(&mut self, slot: u32) {
        tasks::switch(&mut self.crowd, slot, Task::Aboard);
    }

    /// Somebody who has appeared inside a vehicle counts as aboard, and keeps their errand.
    pub fn keep_aboard(&mut self, slot: u32) {
        self.crowd.journey_mut(slot).task = Task::Aboard;
    }

    /// Somebody has walked out of a vehicle, and goes on along their route.
    pub fn alight(&mut self, slot: u32, time: f64) {
        self.crowd.state.social.note_passing(slot);
        go_on(&mut self.crowd, slot, time);
    }

    pub fn is_aboard(&self, slot: u32) -> bool {
        self.occupant(slot).task() == Task::Aboard
    }
}
