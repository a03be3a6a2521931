//! What a [`Layout`] holds, and the questions that its parts answer together.

use std::sync::Arc;

use super::diversions::Diversions;
use super::events::{Action, EventPlan};
use super::facilities::Facilities;
use super::floor_plan::FloorPlan;
use super::measurements::{AreaPlan, LinePlan, TravelPlan};
use super::plans::{Gateway, Plans};
use super::routes::{Leg, Stop, Way};
use super::source_plan::SourcePlan;
use super::target_plan::TargetPlan;
use super::zones::ZonePlan;

/// What a scenario describes. Where there were errors, floors and targets have an empty area,
/// facilities have no parts, and sources and measurements are left out.
pub struct Layout {
    pub seed: u64,
    /// The run stops at this time. Without it, the run ends when everybody has arrived.
    pub duration: Option<f64>,
    pub floors: Vec<FloorPlan>,
    /// The file's targets come first, and then the counters of service points.
    pub targets: Vec<TargetPlan>,
    pub facilities: Facilities,
    pub zones: Vec<ZonePlan>,
    pub diversions: Diversions,
    /// The events are in order of time.
    pub events: Vec<EventPlan>,
    pub sources: Vec<SourcePlan>,
    /// The intermediate targets, which are lines that planned ways cross.
    pub gateways: Vec<Gateway>,
    /// The ways that the scenario has planned for its people.
    pub plans: Arc<Plans>,
    pub lines: Vec<LinePlan>,
    pub areas: Vec<AreaPlan>,
    pub travel_times: Vec<TravelPlan>,
    /// Whether a program may send anybody to any target, and shut it. Each then needs a field of its own.
    pub is_steered: bool,
}

impl Layout {
    /// Every place that ends a route, a diversion or the alarm's way out, in order.
    pub fn exits(&self) -> Vec<Stop> {
        let ways = (0..self.sources.len() + self.diversions.ways.len()).map(|number| self.way(number));
        let alarms = self.events.iter().filter_map(|event| match &event.action {
            Action::Alarm { exits, .. } => Some(exits),
            _ => None,
        });
        let mut stops: Vec<_> = ways.filter_map(|way| way.legs().last()).chain(alarms).flat_map(Leg::stops).collect();
        stops.sort_unstable();
        stops.dedup();
        stops
    }

    /// What messages call a target or a facility.
    pub fn name_of(&self, stop: Stop) -> String {
        match stop {
            Stop::Target(index) => format!("target {:?}", self.targets[index].id),
            Stop::Facility(index) => self.facilities.all[index].name(),
        }
    }

    /// The way of this number. The sources' ways come first, in their order, and the diversions' follow.
    pub fn way(&self, number: usize) -> &Way {
        self.sources.get(number).map_or_else(|| &self.diversions.ways[number - self.sources.len()].0, |own| &own.way)
    }

    /// The highest free speed that anybody can have outside the zones.
    pub fn fastest_free_speed(&self) -> f64 {
        self.sources.iter().map(|source| source.people.fastest()).fold(0.0, f64::max)
    }

    /// The highest free speed that anybody can have in the fastest zone.
    pub fn fastest_speed(&self) -> f64 {
        self.fastest_free_speed() * self.zones.iter().map(|zone| zone.speed_factor).fold(1.0, f64::max)
    }

    /// Whether anybody has a group or a role.
    pub fn is_social(&self) -> bool {
        let has_ties = |source: &SourcePlan| source.ties.groups.is_some() || source.ties.crowd.is_some();
        self.sources.iter().any(|source| has_ties(source) || source.searches())
            || self.facilities.vehicles.iter().any(|vehicle| vehicle.waiting.is_some())
    }

    /// The sources whose people may come for those of another, who then take their route.
    pub fn fetchers_of(&self, source: usize) -> impl Iterator<Item = usize> {
        let own = &self.sources[source];
        let fetches = move |other: &SourcePlan| other.helps(own) || other.seeks().any(|id| *id == own.id);
        let may_be_fetched = own.ties.is_sought || own.ties.injured_share > 0.0;
        (0..if may_be_fetched { self.sources.len() } else { 0 }).filter(move |&other| fetches(&self.sources[other]))
    }
}
