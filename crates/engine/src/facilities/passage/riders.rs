//! The people in one passage, and the places that they stand on and step to.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use passus_geometry::Point;
use passus_scenario::{Entrance, PassagePlan, Speeds};

use crate::facilities::doorway::MARGIN;
use crate::facilities::handle::Handle;
use crate::facilities::meter::Meter;

/// The model is shown those who are within this many metres of an entrance.
const IN_SIGHT: f64 = 1.2;

/// A station and a place across it. The floors at the two ends count as stations −1 and n.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Spot {
    pub station: i32,
    pub left: f64,
    pub point: Point,
}

#[derive(Clone, Copy)]
pub(super) struct Rider {
    pub slot: u32,
    pub source: usize,
    pub radius: f64,
    pub speeds: Speeds,
    /// The end that they came in by.
    pub end: usize,
    pub at: Spot,
    /// Where their foot comes down at their next turn, if they are in a step.
    pub to: Option<Spot>,
    pub turn: f64,
    pub blocked_since: Option<f64>,
    /// When they would be out if they were alone.
    pub due: f64,
    /// The counter that has called them.
    pub counter: Option<usize>,
    pub is_out: bool,
}

impl Rider {
    pub fn ahead(&self) -> i32 {
        self.at.station + if self.end == 0 { 1 } else { -1 }
    }
}

pub(super) struct Passage {
    pub plan: PassagePlan,
    pub entrances: [Entrance; 2],
    pub riders: Vec<Rider>,
    pub meter: Meter,
    /// Since when somebody at each end has waited for those who come the other way.
    pub waiting_since: [Option<f64>; 2],
    /// The end that may send the next person in.
    pub favoured: usize,
    /// The turns to come, each as the bits of its time and the index of its rider.
    pub turns: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Passage {
    pub fn new(plan: &PassagePlan, entrances: &[Entrance]) -> Self {
        let (plan, entrances) = (plan.clone(), plan.entrances.map(|entrance| entrances[entrance]));
        let (riders, meter, waiting_since, turns) = Default::default();
        Self { plan, entrances, riders, meter, waiting_since, favoured: 0, turns }
    }

    pub fn schedule(&mut self, index: usize, turn: f64) {
        self.riders[index].turn = turn;
        self.turns.push(Reverse((turn.to_bits(), index)));
    }

    /// The end whose floor a station is, if it is none of the passage's own.
    pub fn end_at(&self, station: i32) -> Option<usize> {
        [-1, self.plan.stations.len() as i32].iter().position(|&end| end == station)
    }

    pub fn floor_spot(&self, end: usize, point: Point) -> Spot {
        let left = (point - self.entrances[end].centre).dot(self.entrances[end].inward.perp());
        let (station, left) = if end == 0 { (-1, left) } else { (self.plan.stations.len() as i32, -left) };
        Spot { station, left, point }
    }

    /// A place on one of the passage's own stations, kept within its width.
    pub fn spot(&self, station: i32, left: f64, radius: f64) -> Spot {
        let (own, side) = (self.plan.stations[station as usize], (self.plan.width / 2.0 - radius - MARGIN).max(0.0));
        let left = left.clamp(-side, side);
        Spot { station, left, point: own.centre + own.left * left }
    }

    pub fn floor_of(&self, spot: Spot) -> usize {
        self.end_at(spot.station)
            .map_or_else(|| self.plan.stations[spot.station as usize].floor, |end| self.entrances[end].floor)
    }

    /// The entrances that a spot is near.
    pub fn entrances_near(&self, spot: Spot) -> impl Iterator<Item = &Entrance> {
        let (count, pitch) =
            (self.plan.stations.len() as i32, self.plan.length / self.plan.stations.len().max(1) as f64);
        let depths = [spot.station, count - 1 - spot.station].map(|stations| f64::from(stations) * pitch);
        self.entrances
            .iter()
            .zip(depths)
            .filter(|(entrance, depth)| *depth < IN_SIGHT && !entrance.is_outside)
            .map(|(entrance, _)| entrance)
    }

    pub fn show(&self, handle: &mut Handle, slot: u32, spot: Spot) {
        let mut floors: Vec<_> = match self.end_at(spot.station) {
            Some(end) => vec![self.entrances[end].floor],
            None => self.entrances_near(spot).map(|entrance| entrance.floor).collect(),
        };
        floors.dedup();
        floors.into_iter().for_each(|floor| handle.show(slot, floor, spot.point, self.end_at(spot.station).is_some()));
    }

    /// Gives from when the other riders leave room at a point, or None if one of them stays there, or comes there.
    pub fn clear_from(&self, point: Point, radius: f64, slots: &[u32]) -> Option<f64> {
        let mut from = 0.0_f64;
        for other in self.riders.iter().filter(|other| !other.is_out && !slots.contains(&other.slot)) {
            let overlaps = |spot: Spot| spot.point.distance(point) < radius + other.radius + MARGIN;
            if overlaps(other.to.unwrap_or(other.at)) {
                return None;
            } else if overlaps(other.at) {
                from = from.max(other.turn);
            }
        }
        Some(from)
    }

    /// Does the same for one of the passage's own spots, which people on the floor may reach into.
    pub fn free_from(&self, handle: &Handle, spot: Spot, radius: f64, slots: &[u32]) -> Option<f64> {
        let is_free =
            self.entrances_near(spot).all(|entrance| handle.is_free(entrance.floor, spot.point, radius, slots));
        self.clear_from(spot.point, radius, slots).filter(|_| is_free)
    }

    pub fn begin_step(&mut self, handle: &mut Handle, index: usize, to: Spot, lands: f64) {
        let rider = &mut self.riders[index];
        rider.to = Some(to);
        let slot = rider.slot;
        self.show(handle, slot, to);
        self.schedule(index, lands);
    }
}
