//! What the engine asks of a model.

use passus_geometry::Point;

#[derive(Clone, Copy, Debug)]
pub struct Person {
    pub id: u32,
    pub floor: usize,
    /// Relative to the floor's origin, and not wrapped on a periodic floor.
    pub position: Point,
    /// The free walking speed.
    pub speed: f64,
    pub radius: f64,
}

/// Where a person is to go next.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// An index into the world's goals.
    pub goal: usize,
    /// They stand still until this time.
    pub from: f64,
    /// Whether they vanish the moment they touch a target. Otherwise they linger until their next order.
    pub leaves: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Footfall {
    pub slot: u32,
    pub time: f64,
    pub position: Point,
    /// The target that this footfall reaches. It is reported once for each order.
    pub reached: Option<u32>,
}

/// A way of moving people. A person is known by a slot, which is used again after they have left.
pub trait Model: Send {
    /// The longest time that one call of [`Self::advance`] may cover.
    fn interval(&self) -> f64;

    fn admit(&mut self, slot: u32, person: &Person, order: Order);

    fn direct(&mut self, slot: u32, order: Order);

    fn remove(&mut self, slot: u32);

    /// Moves everybody up to and including `until`, and appends their footfalls in order of time.
    fn advance(&mut self, until: f64, footfalls: &mut Vec<Footfall>);
}
