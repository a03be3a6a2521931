//! Where a leg ends that names a stair, an escalator or a lift with several storeys.

use super::contents::Layout;
use super::routes::Storeys;
use super::{Action, Leg, Way};

impl Layout {
    /// Lets each leg hold as far as its facilities lead towards the next one. `start` is the floor on which the route begins.
    pub fn hold_for_all_storeys(&self, legs: &mut [Leg], start: Option<usize>) {
        for index in 0..legs.len() {
            let leg = &legs[index];
            if !leg.facilities.iter().any(|&facility| self.facilities.all[facility].kind.can_join_floors()) {
                continue;
            }
            let from = index.checked_sub(1).map_or(Vec::from_iter(start), |earlier| self.floors_of(&legs[earlier]));
            let onward = legs.get(index + 1).map(|next| self.floors_of(next));
            let passed_by = |&facility: &usize| self.entrances_passed(facility, &from, onward.as_deref());
            let mut passed: Vec<_> = leg.facilities.iter().flat_map(passed_by).collect();
            passed.sort_unstable();
            let is_binding = leg.targets.is_empty()
                && leg.facilities.iter().all(|&facility| self.floors_served(facility).len() > 1)
                && leg.facilities.iter().any(|&facility| self.floors_served(facility).len() > 2);
            legs[index].storeys = Storeys { passed, is_binding };
        }
    }

    pub(super) fn settle_storeys_of_all_routes(&mut self) {
        let (mut sources, mut events) = (std::mem::take(&mut self.sources), std::mem::take(&mut self.events));
        let mut diverted = std::mem::take(&mut self.diversions.ways);
        let starts = self.diversions.areas.iter().flat_map(|area| area.ways.iter().map(|_| area.floor));
        let of_diversions = diverted.iter_mut().map(|(way, _)| way).zip(starts);
        for (way, floor) in sources.iter_mut().map(|source| (&mut source.way, source.floor)).chain(of_diversions) {
            if let Way::Route(legs) = way {
                self.hold_for_all_storeys(legs, Some(floor));
            }
        }
        for event in &mut events {
            if let Action::Alarm { exits, .. } = &mut event.action {
                self.hold_for_all_storeys(std::slice::from_mut(exits), None);
            }
        }
        (self.sources, self.events, self.diversions.ways) = (sources, events, diverted);
    }

    fn floors_served(&self, facility: usize) -> Vec<usize> {
        let entrances = self.facilities.entrances.iter().filter(|entrance| entrance.facility == facility);
        let mut floors: Vec<_> = entrances.map(|entrance| entrance.floor).collect();
        floors.sort_unstable();
        floors.dedup();
        floors
    }

    /// The floors on which a leg can end, or else those of all its places.
    fn floors_of(&self, leg: &Leg) -> Vec<usize> {
        let entrances =
            self.facilities.entrances.iter().enumerate().filter(|&(index, entrance)| leg.ends_at(index, entrance));
        let targets = leg.targets.iter().map(|&target| self.targets[target].floor);
        entrances.map(|(_, entrance)| entrance.floor).chain(targets).collect()
    }

    /// The entrances of a facility at which people go on, if they come `from` some floors and are bound `onward` to others.
    fn entrances_passed(&self, facility: usize, from: &[usize], onward: Option<&[usize]>) -> Vec<usize> {
        if self.floors_served(facility).len() <= 2 {
            return Vec::new();
        }
        let one_way = self.facilities.passages.iter().filter(|own| own.facility == facility && own.one_way);
        let ways_in: Vec<_> = one_way.map(|passage| passage.entrances[0]).collect();
        let own = self.facilities.entrances.iter().enumerate();
        let own: Vec<_> =
            own.filter(|(_, entrance)| entrance.facility == facility && !entrance.is_on_landing).collect();
        let ends = || own.iter().filter(|(index, _)| !ways_in.contains(index)).map(|(_, entrance)| entrance.floor);
        let height = |floor: usize| self.floors[floor].elevation;
        let gap = |floor: usize, others: &[usize]| {
            others.iter().map(|&other| (height(other) - height(floor)).abs()).fold(f64::INFINITY, f64::min)
        };
        let ground = ends().min_by(|&a, &b| height(a).abs().total_cmp(&height(b).abs()));
        // A route's last facility is taken to the ground, or from there to its far end.
        let distance = |floor: usize| match (onward, ground) {
            (Some(floors), _) => gap(floor, floors),
            _ if !ways_in.is_empty() => gap(floor, ends().next_back().as_slice()),
            (None, Some(ground)) if !from.is_empty() && from.iter().all(|&start| start == ground) => -gap(floor, from),
            (None, ground) => gap(floor, ground.as_slice()),
        };
        let least = ends().map(distance).fold(f64::INFINITY, f64::min);
        own.iter().filter(|(_, entrance)| distance(entrance.floor) > least).map(|(index, _)| *index).collect()
    }
}
