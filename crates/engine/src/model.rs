//! What the engine asks of a model.

use passus_geometry::Point;

use crate::SocialInfluence;

#[derive(Clone, Copy, Debug)]
pub struct Person {
    pub id: u32,
    pub floor: usize,
    /// It is relative to the floor's origin, and not wrapped on a periodic floor.
    pub position: Point,
    /// The free walking speed.
    pub speed: f64,
    pub radius: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// They vanish the moment they touch a target.
    Leave,
    /// They walk to a target, and linger there until their next order.
    Visit,
    /// They linger on the goal's field, make room for others, may be swapped, and report no target.
    Wait,
}

/// Where a person is to go next.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// An index into the world's goals.
    pub goal: usize,
    /// They stand still until this time, which may be infinite. The time of their latest footfall keeps
    /// their rhythm, though no step falls before the end of the latest [`Model::advance`].
    pub from: f64,
    pub purpose: Purpose,
    /// It is set for somebody who is already under way, as off a stair.
    pub velocity: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub struct Footfall {
    pub slot: u32,
    pub time: f64,
    pub position: Point,
    /// The target that this footfall reaches. It is reported once for each order.
    pub reached: Option<u16>,
}

/// The speed of somebody who covers one tread in the time of a stride of Seitz and Köster (2012).
pub fn speed_on_treads(free_speed: f64, tread: f64) -> f64 {
    free_speed * (tread / (0.4625 + 0.2345 * free_speed)).min(1.0)
}

/// A way of moving people. A person is known by a slot, which is used again after they have left.
pub trait Model: Send {
    /// The longest time that one call of [`Self::advance`] may cover.
    fn interval(&self) -> f64;

    /// Says that so many are about to be admitted to a floor.
    fn reserve(&mut self, _floor: usize, _people: usize) {}

    fn admit(&mut self, slot: u32, person: &Person, order: Order);

    fn direct(&mut self, slot: u32, order: Order);

    /// The slot may be admitted again, on any floor.
    fn remove(&mut self, slot: u32);

    /// Gives somebody a new free speed, from their next step on.
    fn set_speed(&mut self, slot: u32, speed: f64);

    /// Does the same where a step covers one tread, in its usual time.
    fn set_speed_on_treads(&mut self, slot: u32, speed: f64, tread: f64) {
        self.set_speed(slot, speed_on_treads(speed, tread));
    }

    /// Takes bodies that somebody else moves, in place of the earlier ones. They are avoided like people who
    /// rest, and may stand outside the walkable area.
    fn set_bystanders(&mut self, bodies: &[Person]);

    /// Takes what the social layer asks of each slot in the coming interval. It is only called if there is one.
    fn set_influences(&mut self, influences: &[SocialInfluence]);

    /// The speed at which it walks somebody with this free speed, when they are alone.
    fn speed_alone(&self, _slot: u32, free_speed: f64) -> f64 {
        free_speed
    }

    /// Whether its people take up room. Those of a macroscopic model do not.
    fn has_bodies(&self) -> bool {
        true
    }

    /// Whether it could take somebody over from another model, apart from whether their body fits.
    fn has_room(&mut self, _person: &Person, _goal: usize) -> bool {
        true
    }

    /// Why it cannot go on, if it depends on another program.
    fn fault(&self) -> Option<&str> {
        None
    }

    /// Moves everybody up to and including `until`, and appends their footfalls in order of time.
    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>);
}
