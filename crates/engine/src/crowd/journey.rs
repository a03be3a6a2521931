//! What the engine keeps about one person, apart from their position.

use crate::routes::Place;
use crate::stuck::Progress;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Task {
    /// Until their pre-movement is over, or for an alarm.
    Standing,
    /// Along a periodic floor.
    Circling,
    /// Over an intermediate target.
    Crossing,
    /// To a place that they can go straight into.
    Walking(Place),
    /// To one where they must wait for their turn, then near it, and then on being called.
    Nearing(Place),
    Held(Place),
    Called(Place),
    Dwelling(u32),
    /// By the shortest way out of an obstacle that has appeared around them.
    Escaping,
    /// A facility moves them, and the model does not know them.
    Riding,
    /// On their way to somebody who is stranded.
    Fetching,
    /// Injured or sought, they stay until somebody comes for them.
    Stranded,
    /// Inside a vehicle, where the model moves them.
    Aboard,
    /// No way leads to their destination.
    Trapped,
}

impl Task {
    /// Where they are going on their floor.
    pub fn place(self) -> Option<Place> {
        match self {
            Self::Walking(place) | Self::Nearing(place) | Self::Held(place) | Self::Called(place) => Some(place),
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
    pub goal: u16,
    /// A goal that leads through an opening first.
    pub detour: Option<u16>,
    /// Of the obstacles on their floor, how many they heed. Whoever is caught in one first walks out of it.
    pub epoch: u16,
    /// How often they have changed their mind since the latest target or facility.
    pub changes: u8,
    /// Whether their way is shut, but will open.
    pub is_patient: bool,
    /// Whether an obstacle has shut them into a facility.
    pub is_shut_in: bool,
    /// Whether an errand leads them, and not their goal.
    pub is_on_errand: bool,
    /// While they wait before a door: whether the crowd there makes room, and if so whether they are in the way.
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
    /// The mouth by which they mean to leave the facility ahead, and the one that they came out of last.
    pub exit: Option<u32>,
    pub came_from: Option<u32>,
    /// Their latest use of a facility.
    pub latest_use: u32,
    /// The mouth at which that use has got to, unless they have been at a target since.
    pub got_to: Option<u32>,
}

impl Journey {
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
