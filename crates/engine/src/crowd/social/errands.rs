//! Errands: for a while somebody follows a small field of their own, keeps still or idles, whatever their task.

use std::sync::Arc;

use passus_geometry::{Bounds, Field, Point};
use passus_trajectory::Role;

use crate::crowd::Crowd;
use crate::goal::{Aim, Ground};
use crate::{Order, Purpose};

/// How far beyond the straight line a way is looked for, in metres, one try after another.
const MARGINS: [f64; 4] = [1.6, 4.0, 12.0, 40.0];
/// Coming this many metres nearer is headway.
const HEADWAY: f64 = 0.1;
/// Somebody is at their place when they are this near, or fairly near and have got no nearer for these seconds.
const NEAR: f64 = 0.1;
const FAIRLY_NEAR: (f64, f64) = (0.3, 1.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    Going,
    Still,
    /// They make room for others, until this time.
    Idling(f64),
}

#[derive(Clone, Copy)]
pub(crate) struct Errand {
    pub phase: Phase,
    pub role: Option<Role>,
    /// The point that it leads to, and whether they stay there.
    pub spot: Option<Point>,
    pub stays: bool,
    /// The least way that was left so far, and since when.
    pub least: f64,
    pub since: f64,
}

impl Errand {
    pub fn new(phase: Phase, role: Option<Role>) -> Self {
        Self { phase, role, spot: None, stays: false, least: f64::INFINITY, since: 0.0 }
    }

    pub fn to(spot: Point, role: Option<Role>) -> Self {
        Self { spot: Some(spot), ..Self::new(Phase::Going, role) }
    }

    pub fn to_stay_at(spot: Point, role: Role) -> Self {
        Self { stays: true, ..Self::to(spot, Some(role)) }
    }
}

impl Crowd {
    pub fn errand(&self, slot: u32) -> Option<Errand> {
        self.social.minds.get(slot as usize)?.errand
    }

    /// The way that would be left of somebody's errand at a place.
    pub fn errand_left(&self, slot: u32, place: Point) -> f64 {
        self.social.inclinations[slot as usize].way.as_ref().map_or(f64::INFINITY, |way| way.at(place))
    }

    pub fn ground_of(&self, slot: u32) -> Arc<Ground> {
        let (journey, network) = (&self.journeys[slot as usize], &self.world.network);
        let atlases = &network.classes[network.class_of[journey.source as usize]].atlases;
        atlases[self.at(slot).person().floor][usize::from(journey.epoch)].ground.clone()
    }

    /// Begins an errand to its spot, if a way leads there.
    pub fn send(&mut self, slot: u32, errand: Errand) -> bool {
        let (ground, place, spot) = (self.ground_of(slot), self.place_of(slot), errand.spot.expect("it has a spot"));
        let way = MARGINS.into_iter().find_map(|margin| {
            let (bounds, range) = (Bounds::of([place, spot])?.grown(margin), place.distance(spot) + margin);
            let way = Field::to_point(Arc::clone(&ground.lattice), &ground.barriers, spot, bounds, range);
            (way.at(place) < range - 1.0).then_some(way)
        });
        way.map(|way| self.begin_errand(slot, errand, Some(Arc::new(way)))).is_some()
    }

    pub fn begin_errand(&mut self, slot: u32, errand: Errand, way: Option<Arc<Field>>) {
        self.drop_errand(slot);
        self.mind(slot).errand = Some(Errand { least: f64::INFINITY, since: self.now, ..errand });
        self.social.inclinations[slot as usize].way = way;
        self.journeys[slot as usize].is_on_errand = true;
        self.model.direct(slot, self.order(slot, self.at(slot).latest_row));
    }

    /// Somebody on an errand keeps still, or idles, where they are.
    pub fn halt(&mut self, slot: u32, phase: Phase) {
        self.errand(slot).inspect(|&errand| self.begin_errand(slot, Errand { phase, ..errand }, None));
    }

    /// Somebody goes back to their task.
    pub fn end_errand(&mut self, slot: u32) {
        self.drop_errand(slot);
        self.model.direct(slot, self.order(slot, self.at(slot).latest_row));
    }

    /// The same for somebody who is about to get another order.
    pub(in crate::crowd) fn drop_errand(&mut self, slot: u32) {
        if std::mem::take(&mut self.journeys[slot as usize].is_on_errand) {
            self.social.inclinations[slot as usize].way = None;
            if self.mind(slot).errand.take().is_some_and(|errand| errand.phase == Phase::Still) {
                self.stand_until(slot, self.now);
            }
        }
    }

    pub(in crate::crowd) fn order_for(&self, slot: u32, errand: Errand, from: f64) -> Order {
        let purpose = if errand.phase == Phase::Going { Purpose::Visit } else { Purpose::Wait };
        let from = if errand.phase == Phase::Still { f64::INFINITY } else { from };
        Order { goal: self.goal_for(slot, &Aim::Stay), from, purpose, velocity: None }
    }

    pub(super) fn watch_errand(&mut self, slot: u32) {
        let (Some(mut errand), place, now) = (self.errand(slot), self.place_of(slot), self.now) else { return };
        let (left, distance) =
            (self.errand_left(slot, place), errand.spot.map_or(f64::INFINITY, |spot| spot.distance(place)));
        match errand.phase {
            Phase::Going if left.is_finite() => {
                if left < errand.least - HEADWAY {
                    (errand.least, errand.since) = (left, now);
                    self.mind(slot).errand = Some(errand);
                    // Those who wait or board may go to and fro for ever, so their vehicle answers for them.
                    if !errand.stays && errand.role != Some(Role::Boarding) {
                        self.credit(slot, now);
                    }
                }
                let is_there = distance < NEAR || (distance < FAIRLY_NEAR.0 && now - errand.since >= FAIRLY_NEAR.1);
                if errand.stays && is_there {
                    self.halt(slot, Phase::Still);
                }
            }
            Phase::Idling(until) if until > now => {}
            Phase::Still => {}
            _ if errand.spot.is_some() && self.send(slot, Errand { phase: Phase::Going, ..errand }) => {}
            _ if errand.stays => self.halt(slot, Phase::Still),
            _ => self.end_errand(slot),
        }
    }
}
