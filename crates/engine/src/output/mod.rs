//! What a run gives: the rows of the trajectories, counts, and named columns for each person.

mod needless_queues;
mod person_table;
mod tally;

use passus_scenario::Layout;
use passus_trajectory::{Roles, Row};

use crate::state::People;
use crate::world::World;
pub use needless_queues::NeedlessQueue;
pub(crate) use needless_queues::needless_queues;
pub use person_table::{Cell, PersonTable};
pub(crate) use tally::Queue;
pub use tally::{Departure, Exchange, Tally, Use, Waits};

pub(crate) struct Output {
    pub rows: Vec<Row>,
    /// When people joined groups and took up roles.
    pub roles: Roles,
    pub tally: Tally,
    pub people: PersonTable,
}

impl Output {
    pub fn new(layout: &Layout) -> Self {
        Self { rows: Vec::new(), roles: Roles::default(), tally: Tally::new(layout), people: PersonTable::default() }
    }

    /// Notes how many people are on each floor of a building that has several.
    pub fn count_on_floors(&mut self, world: &World, people: &People, time: f64) {
        let mut counts = vec![0; world.layout.floors.len()];
        if counts.len() > 1 {
            people.iter().for_each(|(_, person, _)| counts[person.floor] += 1);
            self.tally.on_floors.push((time, counts));
        }
    }

    /// Gives somebody a row where they are at `time`, unless they have one that is as late.
    pub fn add_row(&mut self, world: &World, people: &mut People, slot: u32, time: f64) {
        if people.person(slot).is_some() && people.body(slot).latest_row < time {
            people.body_mut(slot).latest_row = time;
            self.rows.push(people.body(slot).row(world));
        }
    }
}
