//! The speed that the model is told: a person's own, or their group's, as the zone that they are in changes it.

use super::Crowd;

impl Crowd {
    pub(super) fn heed_zones(&mut self, slot: u32) {
        if self.world.layout.zones.is_empty() {
            return;
        }
        let zone = self.zone_at(slot).map(|zone| zone as u16);
        if std::mem::replace(&mut self.journeys[slot as usize].zone, zone) != zone {
            self.tell_speed(slot);
        }
    }

    fn zone_at(&self, slot: u32) -> Option<usize> {
        let (floor, place) = (self.at(slot).person().floor, self.place_of(slot));
        self.world.layout.zones.iter().rposition(|zone| zone.floor == floor && zone.area.contains(place))
    }

    pub(super) fn tell_speed(&mut self, slot: u32) {
        let paced = self.social.inclinations.get(slot as usize).and_then(|inclination| inclination.speed);
        let zone = self.zone_at(slot).map(|zone| &self.world.layout.zones[zone]);
        let speed = zone.map_or(1.0, |zone| zone.speed_factor) * paced.unwrap_or(self.at(slot).person().speed);
        match zone.and_then(|zone| zone.tread) {
            Some(tread) => self.model.set_speed_on_treads(slot, speed, tread),
            None => self.model.set_speed(slot, speed),
        }
    }
}
