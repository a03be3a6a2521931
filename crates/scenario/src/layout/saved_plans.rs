//! Writing planned ways back into a scenario, with ids for their places.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::contents::Layout;
use super::plans::{Plans, Stage, Via};
use crate::{Passing, PlannedWay, Scenario, ViaName};

impl Layout {
    /// Writes plans into the scenario that this is the layout of, with one item for each different way.
    pub fn write_plans(&self, plans: &Plans, scenario: &mut Scenario) {
        let mut ways = BTreeMap::<_, Vec<u32>>::new();
        plans.iter().for_each(|((id, stage), via)| ways.entry((*stage, via)).or_default().push(*id));
        let way = |((stage, via), people): ((Stage, &Arc<[Via]>), _)| {
            let alarm = stage.leg == Stage::EVACUATION;
            let via = via.iter().map(|&via| self.spell(via)).collect();
            PlannedWay { leg: if alarm { 0 } else { stage.leg }, alarm, after_events: stage.events, via, people }
        };
        scenario.plans = ways.into_iter().map(way).collect();
    }

    fn spell(&self, via: Via) -> ViaName {
        let Via::Through(entry, exit) = via else { return ViaName::Place(self.id_of(via).into()) };
        let entrances = &self.facilities.entrances;
        let number = |entrance: u32| {
            let before = entrances[..entrance as usize].iter();
            before.filter(|other| other.facility == entrances[entrance as usize].facility).count() as u32
        };
        ViaName::Through(Passing { facility: self.id_of(via).into(), ends: [entry, exit].map(number) })
    }

    pub fn id_of(&self, via: Via) -> &str {
        match via {
            Via::Gateway(index) => &self.gateways[index as usize].id,
            Via::Target(index) => &self.targets[index as usize].id,
            Via::Facility(index) => &self.facilities.all[index as usize].id,
            Via::Through(entry, _) => &self.facilities.all[self.facilities.entrances[entry as usize].facility].id,
        }
    }
}
