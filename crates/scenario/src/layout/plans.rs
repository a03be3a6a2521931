//! Intermediate targets and plans (Crociani and Lämmel 2016, sections 2.1 and 3).

use std::collections::BTreeMap;
use std::sync::Arc;

use passus_geometry::{Barriers, Bounds, Point, Segment, openings};
use serde::{Deserialize, Serialize};

use super::reader::Reader;
use super::{SourcePlan, Stop};
use crate::problem::each;
use crate::shape::{checked_point, spell};
use crate::{IntermediateTarget, Passing, PlannedWay, RouteChoice, ViaName, nearest_name};

/// A line that ends within this many metres of a wall is taken on to it.
const NEAR_WALL: f64 = 0.4;
/// Passing left or right of a free-standing obstacle up to this many metres across is no choice of route.
const PILLAR: f64 = 1.2;

/// An intermediate target: a line across an opening, relative to its floor's origin.
pub struct Gateway {
    pub id: String,
    pub floor: usize,
    pub line: Segment,
}

/// One place on a planned way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Via {
    /// The intermediate target of this index is crossed from its nearer side.
    Gateway(u32),
    Target(u32),
    /// The facility of this index is entered by its nearest entrance.
    Facility(u32),
    /// A facility is entered at the first of these entrances and left at the second.
    Through(u32, u32),
}

/// The part of a journey that one way is planned for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Stage {
    pub leg: u32,
    /// How many of the layout's events have happened.
    pub events: u32,
}

impl Stage {
    /// The leg of those who have heeded the alarm.
    pub const EVACUATION: u32 = u32::MAX;
}

/// The places of each planned way, looked up by the person's id and the stage of their journey.
pub type Plans = BTreeMap<(u32, Stage), Arc<[Via]>>;

impl Reader<'_> {
    /// If people follow plans and the file draws no intermediate target, it gets one at each opening.
    pub(super) fn gateways(&mut self, drawn: &mut Vec<IntermediateTarget>, sources: &[SourcePlan]) -> Vec<Gateway> {
        let planned = || sources.iter().filter(|source| source.people.route_choice == RouteChoice::Planned);
        if let Some(source) = planned().find(|source| source.people.crowding.is_some()) {
            let cause = format!("the \"field\" of population {:?} has no effect on planned ways", source.people.name);
            self.problems.warning(&source.path, cause, "remove it");
        }
        let radius = planned().map(|source| source.people.radii().1).reduce(f64::min);
        if let Some(radius) = radius.filter(|_| drawn.is_empty() && !self.problems.has_errors()) {
            *drawn = (0..self.floors.len()).flat_map(|floor| self.openings_of(floor, radius)).collect();
        }
        let taken: Vec<_> = self.stops().map(|(id, _)| id.to_owned()).collect();
        let given: Vec<_> = drawn.iter().map(|target| target.id.clone()).chain(taken.clone()).collect();
        let mut names = (1..).map(|number| format!("opening-{number}")).filter(|name| !given.contains(name));
        for target in drawn.iter_mut().filter(|target| target.id.is_empty()) {
            target.id = names.next().expect("numbers do not run out");
        }
        self.check_ids("intermediate_targets", "intermediate target", drawn.iter_mut().map(|target| &mut target.id));
        let mut loose_ends = Vec::new();
        let gateways: Vec<_> = each("intermediate_targets", drawn)
            .map(|(path, target)| self.gateway(target, &taken, &path, &mut loose_ends))
            .collect();
        for (path, floor, end) in loose_ends {
            // Lines that meet each other divide a floor too.
            if gateways.iter().filter(|other| other.floor == floor && other.line.distance_squared(end) < 0.01).count()
                < 2
            {
                let place = spell(end + self.floors[floor].origin);
                let cause = format!(
                    "an intermediate target ends in the open at {place}, so people walk round it and it parts no routes"
                );
                self.problems.warning(
                    path,
                    cause,
                    "draw it from wall to wall, or remove all of them to have them found at the openings",
                );
            }
        }
        gateways
    }

    fn openings_of(&self, index: usize, radius: f64) -> Vec<IntermediateTarget> {
        let floor = &self.floors[index];
        let entrances = self.facilities.edges_on(index, floor.origin);
        let in_plan = |point: Point| ((point + floor.origin) * 1e3).round().to_array().map(|millis| millis / 1e3);
        let target = |line: Segment| IntermediateTarget {
            id: String::new(),
            floor: Some(floor.id.clone()),
            from: in_plan(line.from),
            to: in_plan(line.to),
        };
        let ground = floor.grounds.first().filter(|_| floor.period.is_none());
        let found = ground.map(|ground| openings(ground, &Barriers::with_entrances(ground, radius, &entrances)));
        let rings = ground.into_iter().flat_map(|ground| ground.rings()).filter_map(Bounds::of);
        let pillars: Vec<_> = rings.filter(|bounds| bounds.size().max_element() <= PILLAR + 1e-6).collect();
        let is_at_pillar = |end: Point| pillars.iter().any(|pillar| pillar.meets(Bounds::around(end, 1e-3)));
        found
            .into_iter()
            .flatten()
            .filter(|line| !is_at_pillar(line.from) && !is_at_pillar(line.to))
            .map(target)
            .collect()
    }

    fn gateway(
        &mut self,
        target: &mut IntermediateTarget,
        taken: &[String],
        path: &str,
        loose_ends: &mut Vec<(String, usize, Point)>,
    ) -> Gateway {
        let floor = self.floor_of(&mut target.floor, path).filter(|_| !self.problems.has_error_at(path));
        let ends = checked_point(target.from).and_then(|from| Ok(Segment::new(from, checked_point(target.to)?)));
        let line = ends.map_err(|(cause, remedy)| self.problems.error(path, cause, remedy)).ok().zip(floor);
        let mut gateway = Gateway { id: target.id.clone(), floor: 0, line: Segment::new(Point::ZERO, Point::X) };
        let Some((line, floor)) = line else { return gateway };
        let plan = &self.floors[floor];
        let (line, ground) = (line.shifted(-plan.origin), &plan.grounds[0]);
        let on_floor = if line.length() < 0.1 { Vec::new() } else { ground.stretches_of(line) };
        let (cause, remedy) = match on_floor.first().zip(on_floor.last()) {
            _ if taken.contains(&target.id) => ("has the id of a target or a facility", "give it its own id"),
            _ if plan.period.is_some() => ("lies on a periodic floor", "remove it"),
            None => ("does not lie across the walkable area", "draw it from wall to wall across an opening"),
            Some((&[first, _], &[_, last])) => {
                let to_wall = |end: Point, onward: f64| {
                    let further = Segment::new(end, end + line.along().normalize() * onward);
                    let stretch = ground.stretches_of(further).first().copied();
                    stretch.filter(|&[from, to]| from < 1e-6 && to < 1.0).map_or(end, |[_, to]| further.at(to))
                };
                let whole = Segment::new(to_wall(line.at(first), -NEAR_WALL), to_wall(line.at(last), NEAR_WALL));
                (gateway.floor, gateway.line) = (floor, whole);
                let is_loose = |end: &Point| ground.outline().distance_up_to(*end, 0.1) >= 0.1;
                loose_ends
                    .extend([whole.from, whole.to].into_iter().find(is_loose).map(|end| (path.into(), floor, end)));
                return gateway;
            }
        };
        self.problems.error(path, format!("intermediate target {:?} {cause}", target.id), remedy);
        gateway
    }

    pub(super) fn plans(&mut self, ways: &mut [PlannedWay], gateways: &[Gateway], sources: &[SourcePlan]) -> Plans {
        let mut plans = Plans::new();
        let is_planned = |id: &&u32| {
            let source = sources[..sources.partition_point(|source| source.first_id <= **id)].last();
            source.is_some_and(|own| **id - own.first_id < own.count && own.people.route_choice == RouteChoice::Planned)
        };
        let idle: Vec<_> = ways.iter().flat_map(|way| &way.people).filter(|id| !is_planned(id)).collect();
        if let Some(first) = idle.first().filter(|_| !self.problems.has_errors()) {
            let cause = format!("{} of the plans have no effect, such as that of person {first}", idle.len());
            let remedy = "that person must exist, and their \"route_choice\" must be \"planned\"";
            self.problems.warning("plans", cause, remedy);
        }
        for (path, way) in each("plans", ways) {
            let places = each(&format!("{path}.via"), &mut way.via)
                .map(|(path, name)| self.via(name, gateways, &path))
                .collect::<Vec<_>>();
            let Some(via) = places.into_iter().collect::<Option<Arc<[Via]>>>() else { continue };
            let stage = Stage { leg: if way.alarm { Stage::EVACUATION } else { way.leg }, events: way.after_events };
            if let Some(id) = way.people.iter().find(|&&id| plans.insert((id, stage), via.clone()).is_some()) {
                let cause = format!("person {id} has two plans for the same leg");
                self.problems.error(format!("{path}.people"), cause, "remove them from one");
            }
        }
        plans
    }

    fn via(&mut self, name: &ViaName, gateways: &[Gateway], path: &str) -> Option<Via> {
        let (ViaName::Place(id) | ViaName::Through(Passing { facility: id, .. })) = name;
        let of_stop = |(id, stop)| match stop {
            Stop::Target(index) => (id, Via::Target(index as u32)),
            Stop::Facility(index) => (id, Via::Facility(index as u32)),
        };
        let lines = (0..).zip(gateways).map(|(index, gateway)| (gateway.id.as_str(), Via::Gateway(index)));
        let places = || lines.clone().chain(self.stops().map(of_stop));
        let (cause, remedy) = match (places().find(|(own, _)| own == id), name) {
            (Some((_, via)), ViaName::Place(_)) => return Some(via),
            (Some((_, Via::Facility(facility))), ViaName::Through(Passing { ends, .. })) => {
                let entrances = (0..)
                    .zip(&self.facilities.entrances)
                    .filter(|(_, entrance)| entrance.facility == facility as usize);
                let entrances: Vec<u32> = entrances.map(|(index, _)| index).collect();
                if let [Some(&entry), Some(&exit)] = ends.map(|end| entrances.get(end as usize)) {
                    return Some(Via::Through(entry, exit));
                }
                (format!("{id:?} has {} ends", entrances.len()), "count them from 0, or give the id alone".into())
            }
            (Some(_), _) => (format!("{id:?} is not a facility"), "give the id alone".into()),
            (None, _) => {
                let ids: Vec<_> = places().map(|(id, _)| id).collect();
                (format!("the plan names an unknown place {id:?}"), nearest_name(id, &ids))
            }
        };
        if !self.problems.has_error_at(path) {
            self.problems.error(path, cause, remedy);
        }
        None
    }
}
