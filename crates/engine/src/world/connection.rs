//! What route choice knows of a facility, whatever its kind.

use passus_scenario::{Layout, Speeds};

use super::goal::THRESHOLD;

/// How people get into a facility.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Access {
    /// They walk right up to a mouth, as to a stair or a door.
    WalkIn,
    /// They wait near a mouth until the facility calls them, as for a lift.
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
    /// Gives the seconds for stepping in at one mouth and out at another.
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

/// A way between mouths. An `entry` and an `exit` are places in the list of its own mouths.
pub(crate) trait Connection: Send + Sync {
    /// Lists its mouths by their indices in the layout.
    fn mouths(&self) -> &[usize];

    fn access(&self) -> Access;

    /// Gives the seconds that somebody takes when nobody else is there, with [`Self::expected_wait`].
    fn seconds(&self, entry_and_exit: [usize; 2], traveller: Traveller) -> f64;

    fn usual_flow(&self, layout: &Layout, entry: usize, traveller: Traveller) -> UsualFlow;

    /// Whether people only enter at its first mouth, unless it has stopped.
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

/// Stands behind the mouths of a facility that has errors, so that the checks can go on.
struct DeadEnd;

impl Connection for DeadEnd {
    fn mouths(&self) -> &[usize] {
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

/// Finds the connection behind each mouth of a layout.
pub(crate) struct Connections {
    all: Vec<Box<dyn Connection>>,
    /// Each mouth has the index of its connection, and its place among that one's mouths.
    ends: Vec<(usize, usize)>,
}

impl Connections {
    pub fn new(layout: &Layout, mut all: Vec<Box<dyn Connection>>) -> Self {
        let mut ends = vec![(all.len(), 0); layout.facilities.mouths.len()];
        for (index, connection) in all.iter().enumerate() {
            connection.mouths().iter().enumerate().for_each(|(end, &mouth)| ends[mouth] = (index, end));
        }
        all.push(Box::new(DeadEnd));
        Self { all, ends }
    }

    pub fn at(&self, mouth: usize) -> &dyn Connection {
        &*self.all[self.ends[mouth].0]
    }

    /// Gives the place of a mouth among those of its connection.
    pub fn end_of(&self, mouth: usize) -> usize {
        self.ends[mouth].1
    }

    pub fn are_joined(&self, one: usize, other: usize) -> bool {
        self.ends[one].0 == self.ends[other].0
    }

    pub fn is_vehicle_door(&self, mouth: usize) -> bool {
        self.at(mouth).access() == Access::Boarding
    }

    pub fn is_exit_only(&self, mouth: usize) -> bool {
        self.end_of(mouth) > 0 && self.at(mouth).is_one_way()
    }

    /// Lists the mouths at which somebody can come out who goes in at this one.
    pub fn exits_from(&self, mouth: usize) -> impl Iterator<Item = usize> {
        let mouths = if self.is_vehicle_door(mouth) { &[] } else { self.at(mouth).mouths() };
        mouths.iter().copied().filter(move |&other| other != mouth)
    }
}
