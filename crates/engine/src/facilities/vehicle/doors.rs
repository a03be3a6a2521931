//! The doors of a vehicle without an interior, which pass people at a set flow.

use super::stop::{Boarder, Passenger, Vehicle};
use crate::Person;
use crate::facilities::doorway::Leaver;
use crate::facilities::handle::Handle;
use crate::world::draw_person;

/// Somebody is taken over at most this many seconds before the end of the interval in which their turn comes.
const HORIZON: f64 = 0.5;

impl Vehicle {
    pub fn claim(&self, handle: &mut Handle) {
        for boarder in &self.boarders {
            [boarder.from, boarder.to].into_iter().for_each(|point| handle.show(boarder.slot, self.floor, point, true));
        }
    }

    pub(super) fn land_boarders(&mut self, handle: &mut Handle) {
        self.boarders.retain(|boarder| {
            if boarder.lands <= handle.until {
                handle.step(boarder.slot, self.floor, boarder.to, boarder.lands);
                handle.carry_off(boarder.slot, self.plan.facility, boarder.lands);
            }
            boarder.lands > handle.until
        });
    }

    /// The place in the queue of the next who alights by a door. Companions follow the first of them.
    fn next_out(&self, door: usize) -> Option<usize> {
        let due = self.plan.due(self.number)?;
        let mut aboard = self.passengers.iter().take_while(|passenger| passenger.due <= due);
        aboard.position(|passenger| passenger.door.is_none_or(|own| own == door))
    }

    pub(super) fn let_out(&mut self, handle: &mut Handle, opens: f64) {
        let (world, mut is_moving) = (handle.world, true);
        while std::mem::take(&mut is_moving) {
            for (door, &index) in self.plan.entrances.iter().enumerate() {
                let time = self.meters[door].free().max(opens).max(handle.now);
                let Some(next) = self.next_out(door).filter(|_| time <= handle.until) else { continue };
                let Passenger { source, number, .. } = self.passengers[next];
                let (entrance, person) = (
                    &world.layout.facilities.entrances[index],
                    draw_person(&world.layout.sources[source], number, world.layout.seed),
                );
                let blocked_for = handle.now - self.last_alighting.max(opens);
                let leaver =
                    Leaver { slot: None, source, radius: person.radius, from: entrance.at(-0.2, 0.0), blocked_for };
                let Some(spot) = handle.spot_before(entrance, &leaver, |_| entrance.width > 2.0 * person.radius) else {
                    continue;
                };
                let person = Person { position: spot - world.layout.floors[self.floor].origin, ..person };
                let slot = handle.bring(person, source, time, Some(-entrance.inward * person.speed));
                handle.occupy(slot, self.floor, spot, person.radius);
                self.passengers.remove(next);
                let group = |own: &Passenger| (own.source, world.layout.sources[own.source].ties.firsts(own.number)[0]);
                let first = world.layout.sources[source].ties.firsts(number)[0];
                let companions = self.passengers.range_mut(next..).take_while(|other| group(other) == (source, first));
                companions.for_each(|companion| companion.door = Some(door));
                self.exchange.alightings.push(time);
                self.meters[door].pass(time, 1.0 / (handle.open_share(entrance) * self.plan.flow));
                (self.last_alighting, is_moving) = (self.last_alighting.max(time), true);
            }
        }
    }

    pub(super) fn let_in(&mut self, handle: &mut Handle, from: f64, closes: f64) {
        for (door, &index) in self.plan.entrances.iter().enumerate() {
            let entrance = &handle.world.layout.facilities.entrances[index];
            for slot in handle.waiting(index) {
                if self.load + handle.places_for(slot) <= self.plan.room {
                    handle.call(slot, index);
                }
            }
            for slot in handle.ready_at(index) {
                let (person, point, latest_row) = handle.whereabouts(slot);
                let fits = self.load + handle.places_for(slot) <= self.plan.room;
                let Some(to) = handle
                    .spot_in(entrance, slot)
                    .filter(|_| fits && self.meters[door].free() <= handle.until + HORIZON)
                else {
                    continue;
                };
                let lands = (latest_row + point.distance(to) / person.speed)
                    .max(self.meters[door].free())
                    .max(from.max(handle.now) + 1e-3);
                if lands <= closes {
                    self.exchange.boardings.push(lands);
                    self.load += handle.places_for(slot);
                    self.meters[door].pass(lands, 1.0 / (handle.open_share(entrance) * self.plan.flow));
                    handle.take_over(slot, index, lands);
                    [point, to].into_iter().for_each(|point| handle.show(slot, self.floor, point, true));
                    self.boarders.push(Boarder { slot, from: point, to, lands });
                }
            }
        }
    }
}
