//! People who walk together. A party is a large group made of small ones, or else one small group.

use passus_geometry::Point;
use passus_scenario::{Groups, Speeds};

use crate::world::Place;

pub(crate) struct Party {
    pub rules: Groups,
    pub groups: Vec<Group>,
    /// The populations that are in it.
    pub classes: Vec<usize>,
    /// The free speeds of its slowest member.
    pub speeds: Speeds,
    /// The most that any of them can walk on the level.
    pub top_speed: f64,
    /// What the first to come to each decision point chose there, and when.
    pub chosen: Vec<(DecisionPoint, Place, f64)>,
    /// The leg that they search, and its rooms in their order. It has none once somebody has been found.
    pub search: Option<(u32, Vec<usize>)>,
}

#[derive(Default)]
pub(crate) struct Group {
    /// The id of its first person.
    pub number: u32,
    /// The slots of its people.
    pub members: Vec<u32>,
    pub leader: u32,
    pub apart_since: Option<f64>,
    /// The goal of the route that they share, and its points, each with the way that is left there.
    pub route: (usize, Vec<(f64, Point)>),
}

/// A point on a journey at which somebody chooses a way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct DecisionPoint {
    pub leg: u32,
    pub rooms_left: usize,
    pub facilities_passed: u32,
    pub came_from: Option<u32>,
}

impl Party {
    pub fn members(&self) -> impl Iterator<Item = u32> {
        self.groups.iter().flat_map(|group| &group.members).copied()
    }

    pub fn slow_to(&mut self, speeds: Speeds) {
        let Speeds { level, up, down } = self.speeds;
        self.speeds = Speeds { level: level.min(speeds.level), up: up.min(speeds.up), down: down.min(speeds.down) };
    }

    pub fn drop_members(&mut self, leaves: impl Fn(u32) -> bool) {
        self.groups.retain_mut(|group| {
            group.members.retain(|&member| !leaves(member));
            group.leader = group.members.first().copied().filter(|_| leaves(group.leader)).unwrap_or(group.leader);
            !group.members.is_empty()
        });
    }
}
