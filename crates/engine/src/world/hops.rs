//! The nodes of the route network that plans lead through (Crociani and Lämmel 2016, section 2.1).
//!
//! Intermediate targets cut a floor into rooms. A link leads from where one hop ends to any hop of the same room.

use passus_geometry::Point;
use passus_scenario::{Layout, Via};
use rustc_hash::FxHashMap;

use super::ground::Ground;
use super::place::Place;

/// An intermediate target is passed at this value of its field, which is 1 on the line and falls beyond it.
pub(crate) const ACROSS: f64 = 0.85;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Hop {
    /// It leads over an intermediate target, to its left or not.
    Across(u32, bool),
    /// It leads in at one entrance and out at another.
    Through(u32, u32),
    /// It leads into a vehicle, by any door.
    Board(u32),
    Target(u32),
}

impl Hop {
    /// What a plan calls it.
    pub fn via(self) -> Via {
        match self {
            Self::Across(gateway, _) => Via::Gateway(gateway),
            Self::Through(entry, exit) => Via::Through(entry, exit),
            Self::Board(facility) => Via::Facility(facility),
            Self::Target(target) => Via::Target(target),
        }
    }

    /// Gives what a plan calls it, whichever way it is passed.
    pub fn place(self, layout: &Layout) -> Via {
        match self {
            Self::Through(entry, _) => Via::Facility(layout.facilities.entrances[entry as usize].facility as u32),
            _ => self.via(),
        }
    }

    pub fn reversed(self) -> Self {
        match self {
            Self::Across(gateway, is_leftward) => Self::Across(gateway, !is_leftward),
            Self::Through(entry, exit) => Self::Through(exit, entry),
            Self::Board(_) | Self::Target(_) => self,
        }
    }

    pub(crate) fn destination(self) -> Option<Place> {
        match self {
            Self::Through(entry, _) => Some(Place::Entrance(entry)),
            Self::Target(target) => Some(Place::Target(target)),
            Self::Across(..) | Self::Board(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub hop: Hop,
    pub goal: usize,
    /// Where somebody stands who has crossed an intermediate target.
    pub beyond: Option<Point>,
}

/// The hops of one floor, for one population.
#[derive(Default)]
pub(crate) struct Hops {
    /// Nodes that plans call the same lie side by side.
    pub by_room: FxHashMap<u32, Vec<Node>>,
    pub by_hop: FxHashMap<Hop, Vec<Node>>,
    /// The room beyond each intermediate target.
    pub leads_into: FxHashMap<Hop, u32>,
}

impl Hops {
    /// The intermediate targets that lead from one room into another.
    pub fn between(&self, from: u32, to: u32) -> impl Iterator<Item = &Node> {
        self.by_room.get(&from).into_iter().flatten().filter(move |node| self.leads_into.get(&node.hop) == Some(&to))
    }

    pub fn nodes_of(&self, hop: Hop) -> &[Node] {
        self.by_hop.get(&hop).map_or(&[], Vec::as_slice)
    }

    /// Lists the nodes of the room in which somebody stands, perhaps after a hop.
    pub fn around(&self, ground: &Ground, before: Option<Hop>, place: Point) -> &[Node] {
        let room = before.and_then(|hop| self.leads_into.get(&hop).copied()).or_else(|| room_at(ground, place));
        room.and_then(|room| self.by_room.get(&room)).map_or(&[], Vec::as_slice)
    }
}

pub(crate) fn room_at(ground: &Ground, place: Point) -> Option<u32> {
    ground.rooms().map_or(Some(0), |rooms| rooms.at(place))
}
