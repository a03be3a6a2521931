//! Somebody who is there, in as few bytes as will hold them.

use std::num::NonZero;

use passus_geometry::Point;
use passus_trajectory::Row;

use crate::Person;
use crate::world::World;

#[derive(Clone, Copy)]
pub(crate) struct Body {
    pub id: u32,
    /// It is counted from 1, so that an empty slot needs no flag.
    storey: NonZero<u32>,
    pub position: Point,
    pub speed: f64,
    radius: f64,
    /// The time of their latest row.
    pub latest_row: f64,
}

impl Body {
    pub fn new(Person { id, floor, position, speed, radius }: Person) -> Self {
        let storey = NonZero::<u32>::MIN.saturating_add(floor as u32);
        Self { id, storey, position, speed, radius, latest_row: f64::NEG_INFINITY }
    }

    pub fn person(&self) -> Person {
        let Self { id, storey, position, speed, radius, .. } = *self;
        Person { id, floor: storey.get() as usize - 1, position, speed, radius }
    }

    pub fn move_to(&mut self, floor: usize, position: Point) {
        *self = Self { latest_row: self.latest_row, ..Self::new(Person { floor, position, ..self.person() }) };
    }

    pub fn row(&self, world: &World) -> Row {
        let Person { id, floor, position, .. } = self.person();
        Row { id, floor: floor as u32, time: self.latest_row, position: position + world.layout.floors[floor].origin }
    }
}
