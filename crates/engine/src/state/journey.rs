//! What the engine keeps about one person, apart from their position.

use super::progress::Progress;
use crate::routes::Knowledge;
use crate::world::Place;

/// What somebody is doing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Task {
    /// They wait for the end of their pre-movement, or for an alarm.
    Standing,
    /// They walk along a periodic floor.
    Circling,
    /// They walk over an intermediate target.
    Crossing,
    /// They walk to a place that they can go straight into.
    Walking(Place),
    /// They walk to a place where they must wait for their turn.
    Nearing(Place),
    /// They wait near that place.
    Waiting(Place),
    /// It is their turn, so they walk up to it.
    Called(Place),
    /// They stay at this target.
    Dwelling(u32),
    /// They take the shortest way out of an obstacle that has appeared around them.
    Escaping,
    /// A facility moves them, and the model does not know them.
    Riding,
    /// They are on their way to somebody who is stranded.
    Fetching,
    /// They are injured or sought, and stay until somebody comes for them.
    Stranded,
    /// They are inside a vehicle, where the model moves them.
    Aboard,
    /// No way leads to their destination.
    Trapped,
}

impl Task {
    pub fn is_riding(self) -> bool {
        self == Self::Riding
    }

    /// Whether a facility or a vehicle has them inside.
    pub fn is_inside(self) -> bool {
        matches!(self, Self::Riding | Self::Aboard)
    }

    /// Whether their own route leads them over a floor. Those who are called to a vehicle are its affair.
    pub fn is_walking(self) -> bool {
        matches!(self, Self::Walking(_) | Self::Nearing(_) | Self::Circling)
    }

    /// Whether the model moves them, and neither a vehicle nor a helper has a claim on them.
    pub fn is_free(self) -> bool {
        !matches!(self, Self::Riding | Self::Aboard | Self::Fetching | Self::Stranded)
    }

    /// Gives where they are going on their floor.
    pub fn place(self) -> Option<Place> {
        match self {
            Self::Walking(place) | Self::Nearing(place) | Self::Waiting(place) | Self::Called(place) => Some(place),
            _ => None,
        }
    }
}

/// The leg of those who have heeded the alarm.
pub(crate) const EVACUATING: u32 = passus_scenario::Stage::EVACUATION;

#[derive(Clone, Copy)]
pub(crate) struct Journey {
    pub source: u32,
    /// The number of the way that they follow.
    pub route: u32,
    pub leg: u32,
    pub entered: f64,
    pub task: Task,
    /// When their pre-movement or their stay ends.
    pub wakes: f64,
    pub knowledge: Knowledge,
    pub goal: u16,
    /// A goal that leads through an opening first.
    pub detour: Option<u16>,
    /// How many of the obstacles on their floor they heed. Whoever is caught in one first walks out of it.
    pub epoch: u16,
    /// How often they have changed their mind since the latest target or facility.
    pub changes: u8,
    /// Whether their way is shut, but will open.
    pub is_patient: bool,
    /// Whether an obstacle has shut them into a facility.
    pub is_shut_in: bool,
    /// Whether an errand leads them, and not their goal.
    pub is_on_errand: bool,
    /// It is set while the crowd that they wait in makes room before a door, and is true if they are in the way.
    pub makes_room: Option<bool>,
    /// The zone that they are in.
    pub zone: Option<u16>,
    /// When they would be at their goal if nobody else were there.
    pub due: f64,
    pub progress: Progress,
}

/// What only those need who use facilities.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Transit {
    /// The entrance by which they mean to leave the facility ahead, and the one that they came out of last.
    pub exit: Option<u32>,
    pub came_from: Option<u32>,
    /// Their latest use of a facility.
    pub latest_use: u32,
    /// The entrance at which that use has got to, unless they have been at a target since.
    pub got_to: Option<u32>,
}

impl Journey {
    /// Gives the index of the goal that leads them now.
    pub fn present_goal(&self) -> usize {
        usize::from(self.detour.unwrap_or(self.goal))
    }

    pub fn is_trapped(&self) -> bool {
        matches!(self.task, Task::Trapped | Task::Stranded) || (self.task == Task::Riding && self.is_shut_in)
    }

    pub fn new(source: usize, entered: f64) -> Self {
        Self {
            source: source as u32,
            route: source as u32,
            leg: 0,
            entered,
            task: Task::Standing,
            wakes: f64::INFINITY,
            knowledge: Knowledge::default(),
            goal: 0,
            detour: None,
            epoch: 0,
            changes: 0,
            is_patient: false,
            is_shut_in: false,
            is_on_errand: false,
            makes_room: None,
            zone: None,
            due: entered,
            progress: Progress::from(entered),
        }
    }
}
