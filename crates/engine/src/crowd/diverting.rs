//! Areas that give those who enter them another route.

use passus_scenario::Random;

use super::{Crowd, Task};

impl Crowd {
    /// The way that the diversions give somebody, who now touches them for the first time. Companions draw one lot.
    pub(super) fn diversion_of(&mut self, slot: u32) -> Option<u32> {
        let (person, place, lot) = (self.at(slot).person(), self.place_of(slot), self.lot_of(slot));
        let (layout, mut chosen) = (&self.world.layout, None);
        for (index, diversion) in layout.diversions.areas.iter().enumerate() {
            let touches = diversion.floor == person.floor && diversion.area.touches(place, person.radius);
            if touches && self.diverted.insert((person.id, index)) {
                let mut left = Random::new(layout.seed, lot, &format!("diversion {index}")).uniform();
                let drawn = diversion.ways.iter().find(|(chance, _)| {
                    left -= chance;
                    left < 0.0
                });
                chosen = drawn.map(|&(_, way)| way as u32).or(chosen);
            }
        }
        chosen
    }

    /// After a footfall. The first of a party to be diverted takes the others along.
    pub(super) fn heed_diversions(&mut self, slot: u32, time: f64) {
        if self.world.layout.diversions.areas.is_empty() || !self.may_be_diverted(slot, time) {
            return;
        }
        let Some(way) = self.diversion_of(slot) else { return };
        self.forget_choices(slot);
        let (id, members) = (self.at(slot).person().id, self.party_members(slot));
        let behind: Vec<_> = self.diverted.range((id, 0)..=(id, usize::MAX)).map(|&(_, index)| index).collect();
        for member in members {
            let id = self.at(member).person().id;
            self.diverted.extend(behind.iter().map(|&index| (id, index)));
            if self.may_be_diverted(member, time) {
                self.divert(member, way, time);
            }
        }
    }

    fn may_be_diverted(&self, slot: u32, time: f64) -> bool {
        let journey = &self.journeys[slot as usize];
        match journey.task {
            _ if self.has_heeded_alarm(slot) => false,
            Task::Dwelling(_) => journey.wakes > time || !self.is_on_last_leg(slot),
            Task::Fetching | Task::Stranded | Task::Aboard => false,
            _ => true,
        }
    }

    pub(super) fn divert(&mut self, slot: u32, way: u32, time: f64) {
        self.alter_transit(slot, |transit| transit.came_from = None);
        let journey = &mut self.journeys[slot as usize];
        (journey.route, journey.leg) = (way, 0);
        // Pre-movement and a ride come to their end first.
        let sets_off = journey.task != Task::Riding && !(journey.task == Task::Standing && journey.wakes.is_finite());
        self.skip_by_chance(slot);
        if sets_off {
            self.journeys[slot as usize].wakes = f64::INFINITY;
            self.go_on(slot, time.min(self.at(slot).latest_row.max(self.now)));
        }
    }
}
