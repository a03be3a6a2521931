//! What route choice knows of a facility, whatever its kind.

use passus_scenario::{Layout, Speeds};

use super::goal::THRESHOLD;

/// How people get into a facility.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Access {
    /// They walk right up to an entrance, as to a stair or a door.
    WalkIn,
    /// They wait near an entrance until the facility calls them, as for a lift.
    Called,
    /// They wait to be called too, and leave the run inside it, as in a train.
    Boarding,
}

/// Somebody whose way through a facility is being timed.
#[derive(Clone, Copy)]
pub(crate) struct Traveller {
    pub speeds: Speeds,
    /// Each second on treads counts this many times.
    pub stair_effort: f64,
    /// Whether an event has stopped the facility.
    pub is_halted: bool,
}

impl Traveller {
    /// Gives the seconds for stepping in at one entrance and out at another.
    pub fn seconds_on_and_off(&self) -> f64 {
        2.0 * THRESHOLD / self.speeds.level
    }
}

/// The people a second whom a facility looks able to pass.
pub(crate) enum UsualFlow {
    /// People correct it by what they see.
    Watched(f64),
    /// It comes in bursts, so watching would mislead.
    Fixed(f64),
}

/// A way between entrances. An `entry` and an `exit` are places in the list of its own entrances.
pub(crate) trait Connection: Send + Sync {
    /// Lists its entrances by their indices in the layout.
    fn entrances(&self) -> &[usize];

    fn access(&self) -> Access;

    /// Gives the seconds that somebody takes when nobody else is there, with [`Self::expected_wait`].
    fn seconds(&self, entry_and_exit: [usize; 2], traveller: Traveller) -> f64;

    fn usual_flow(&self, layout: &Layout, entry: usize, traveller: Traveller) -> UsualFlow;

    /// Whether people only enter at its first entrance, unless it has stopped.
    fn is_one_way(&self) -> bool {
        false
    }

    /// Gives the seconds that somebody expects to wait for it without a queue.
    fn expected_wait(&self) -> f64 {
        0.0
    }

    /// Gives the places that it holds, if they are limited. People who need more do not take it.
    fn places(&self) -> Option<u32> {
        None
    }

    /// Whether those who heed an alarm only take it if they have no other way.
    fn is_last_resort_in_alarm(&self) -> bool {
        false
    }
}

/// Stands behind the entrances of a facility that has errors, so that the checks can go on.
struct DeadEnd;

impl Connection for DeadEnd {
    fn entrances(&self) -> &[usize] {
        &[]
    }

    fn access(&self) -> Access {
        Access::Boarding
    }

    fn seconds(&self, _: [usize; 2], _: Traveller) -> f64 {
        f64::INFINITY
    }

    fn usual_flow(&self, _: &Layout, _: usize, _: Traveller) -> UsualFlow {
        UsualFlow::Fixed(0.0)
    }
}

/// Finds the connection behind each entrance of a layout.
pub(crate) struct Connections {
    all: Vec<Box<dyn Connection>>,
    /// Each entrance has the index of its connection, and its place among that one's entrances.
    ends: Vec<(usize, usize)>,
}

impl Connections {
    pub fn new(layout: &Layout, mut all: Vec<Box<dyn Connection>>) -> Self {
        let mut ends = vec![(all.len(), 0); layout.facilities.entrances.len()];
        for (index, connection) in all.iter().enumerate() {
            connection.entrances().iter().enumerate().for_each(|(end, &entrance)| ends[entrance] = (index, end));
        }
        all.push(Box::new(DeadEnd));
        Self { all, ends }
    }

    pub fn at(&self, entrance: usize) -> &dyn Connection {
        &*self.all[self.ends[entrance].0]
    }

    /// Gives the place of an entrance among those of its connection.
    pub fn end_of(&self, entrance: usize) -> usize {
        self.ends[entrance].1
    }

    /// Whether every entrance leads into a connection.
    pub fn are_complete(&self) -> bool {
        self.ends.iter().all(|&(index, _)| index + 1 < self.all.len())
    }

    pub fn are_joined(&self, one: usize, other: usize) -> bool {
        self.ends[one].0 == self.ends[other].0
    }

    pub fn is_vehicle_door(&self, entrance: usize) -> bool {
        self.at(entrance).access() == Access::Boarding
    }

    pub fn is_exit_only(&self, entrance: usize) -> bool {
        self.end_of(entrance) > 0 && self.at(entrance).is_one_way()
    }

    /// Lists the entrances at which somebody can come out who goes in at this one.
    pub fn exits_from(&self, entrance: usize) -> impl Iterator<Item = usize> {
        let entrances = if self.is_vehicle_door(entrance) { &[] } else { self.at(entrance).entrances() };
        entrances.iter().copied().filter(move |&other| other != entrance)
    }
}
