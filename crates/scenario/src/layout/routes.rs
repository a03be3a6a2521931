//! Routes: the places that people go to, in order.

use super::reader::Reader;
use super::{Entrance, FacilityKind};
use crate::problem::each;
use crate::{Heading, Limits, OneOrMore, Quantity, SharedRoute, Source, Step, Strategy, nearest_name};

/// How a leg treats the floors that its facilities pass.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Storeys {
    /// Coming out of one of these entrances does not end the leg. They are in order.
    pub(super) passed: Vec<usize>,
    /// Whether people shun every other way between floors while they are on the leg.
    pub is_binding: bool,
}

/// A place that routes and events can name, as an index into `Layout::targets` or `Facilities::all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stop {
    Target(usize),
    Facility(usize),
}

/// A part of a route. Reaching any of its targets ends it, as does passing any of its facilities.
#[derive(Clone, Debug, PartialEq)]
pub struct Leg {
    pub targets: Vec<usize>,
    pub facilities: Vec<usize>,
    /// How long people stay at the target, if that replaces the target's own wait.
    pub dwell: Option<Quantity>,
    /// The chance that somebody does not skip it.
    pub chance: f64,
    pub search: Option<Search>,
    pub storeys: Storeys,
}

/// A visit to each of a leg's targets.
#[derive(Clone, Debug, PartialEq)]
pub struct Search {
    pub strategy: Strategy,
    /// The id of the source whose people end it.
    pub sought: Option<String>,
}

impl Leg {
    pub fn to(stops: impl IntoIterator<Item = Stop>) -> Self {
        let mut stops: Vec<_> = stops.into_iter().collect();
        stops.sort_unstable();
        stops.dedup();
        let (targets, facilities, storeys) = Default::default();
        let mut leg = Self { targets, facilities, dwell: None, chance: 1.0, search: None, storeys };
        for stop in stops {
            match stop {
                Stop::Target(index) => leg.targets.push(index),
                Stop::Facility(index) => leg.facilities.push(index),
            }
        }
        leg
    }

    /// The way to some of its places, without what people do there.
    pub fn way_to(&self, stops: impl IntoIterator<Item = Stop>) -> Self {
        Self { storeys: self.storeys.clone(), ..Self::to(stops) }
    }

    /// Whether it ends on coming out of the entrance of this index.
    pub fn ends_at(&self, index: usize, entrance: &Entrance) -> bool {
        self.facilities.contains(&entrance.facility) && !entrance.is_on_landing && !self.goes_on_at(index)
    }

    /// Whether the entrance of this index is on a floor that one of its facilities only passes.
    pub fn goes_on_at(&self, entrance: usize) -> bool {
        self.storeys.passed.binary_search(&entrance).is_ok()
    }

    /// Whether one of its facilities passes a floor before the leg ends.
    pub fn passes_floors(&self) -> bool {
        !self.storeys.passed.is_empty()
    }

    pub fn stops(&self) -> impl Iterator<Item = Stop> {
        self.targets.iter().copied().map(Stop::Target).chain(self.facilities.iter().copied().map(Stop::Facility))
    }
}

/// Where people go: along a route, or in one direction round a periodic floor.
#[derive(Clone)]
pub enum Way {
    /// Without legs, people stand until an alarm, until they are fetched, or for good.
    Route(Vec<Leg>),
    Heading(Heading),
}

impl Way {
    pub fn legs(&self) -> &[Leg] {
        if let Self::Route(legs) = self { legs } else { &[] }
    }
}

/// A way with its weight among a source's, and where it stands in the file.
pub(super) struct SharedWay {
    pub weight: f64,
    pub way: Way,
    pub path: String,
}

impl SharedWay {
    pub fn only(way: Way, path: String) -> Vec<Self> {
        vec![Self { weight: 1.0, way, path }]
    }
}

impl Reader<'_> {
    /// The ids of all places.
    pub(super) fn stops(&self) -> impl Iterator<Item = (&str, Stop)> {
        let targets = self.targets.iter().enumerate().filter(|(_, target)| target.counter_of.is_none());
        let facilities = self.facilities.all.iter().enumerate();
        (targets.map(|(index, target)| (target.id.as_str(), Stop::Target(index))))
            .chain(facilities.map(|(index, facility)| (facility.id.as_str(), Stop::Facility(index))))
    }

    /// The remedy for a name that no place has.
    pub(super) fn nearest_stop(&self, name: &str) -> String {
        let ids: Vec<_> = self.stops().map(|(id, _)| id).collect();
        if ids.is_empty() { "add it under \"targets\"".into() } else { nearest_name(name, &ids) }
    }

    pub(super) fn is_sound(&self, stop: Stop) -> bool {
        match stop {
            Stop::Target(index) => !self.targets[index].area.is_empty(),
            Stop::Facility(index) => self.facilities.entrances.iter().any(|entrance| entrance.facility == index),
        }
    }

    pub(super) fn is_a(&self, kind: FacilityKind, stop: Stop) -> bool {
        matches!(stop, Stop::Facility(index) if self.facilities.all[index].kind == kind)
    }

    /// The places of these names, if all are known and sound. `owner` begins the message.
    pub(super) fn stops_called(&mut self, names: &mut OneOrMore<String>, owner: &str, path: &str) -> Option<Vec<Stop>> {
        let find = |(path, name): (String, &mut String)| {
            let stop = self.stops().find(|(id, _)| id == name).map(|(_, stop)| stop);
            if stop.is_none() {
                let noun = if self.facilities.all.is_empty() { "target" } else { "target or facility" };
                self.problems.error(path, format!("{owner} names an unknown {noun} {name:?}"), self.nearest_stop(name));
            }
            stop.filter(|&stop| self.is_sound(stop))
        };
        names.items(path).into_iter().map(find).collect::<Vec<_>>().into_iter().collect()
    }

    pub(super) fn ways(
        &mut self,
        source: &mut Source,
        floor: Option<usize>,
        is_timed: bool,
        may_stand: bool,
        path: &str,
    ) -> Option<Vec<SharedWay>> {
        let [route_path, routes_path, heading_path] = ["route", "routes", "heading"].map(|key| format!("{path}.{key}"));
        match (&mut source.route, &mut source.routes, source.heading) {
            (None, None, None) if source.stays && !is_timed => {
                let cause = "people who stay never arrive, so the run would not end";
                self.problems.error(format!("{path}.stays"), cause, "add a \"duration\" to the scenario");
            }
            (None, None, None) if source.stays => return Some(SharedWay::only(Way::Route(Vec::new()), route_path)),
            _ if source.stays => {
                let remedy = "remove \"stays\", or else their route or heading";
                self.problems.error(format!("{path}.stays"), "people who stay go nowhere", remedy);
            }
            (Some(steps), None, None) => return Some(SharedWay::only(self.route(steps, &route_path)?, route_path)),
            (None, Some(routes), None) => return self.shared_ways(routes, &routes_path),
            (Some(_), Some(_), _) => {
                self.problems.error(routes_path, "a source cannot have both \"route\" and \"routes\"", "remove one");
            }
            (None, None, Some(_)) if self.floors[floor?].period.is_none() => {
                let remedy = "add \"periodic\": \"x\" to the floor, or give the source a \"route\"";
                self.problems.error(heading_path, "a heading needs a periodic floor", remedy);
            }
            (None, None, Some(_)) if !is_timed => {
                let cause = "people with a heading never arrive, so the run would not end";
                self.problems.error(heading_path, cause, "add a \"duration\" to the scenario");
            }
            (None, None, Some(heading)) => return Some(SharedWay::only(Way::Heading(heading), heading_path)),
            (_, _, Some(_)) => {
                self.problems.error(heading_path, "a source cannot have both a route and a heading", "remove one");
            }
            (None, None, None) if may_stand => return Some(SharedWay::only(Way::Route(Vec::new()), route_path)),
            (None, None, None) => {
                let remedy = "add \"route\" with a list of target ids, or \"heading\" on a periodic floor";
                self.problems.error(
                    route_path,
                    format!("source {:?} does not say where its people go", source.id),
                    remedy,
                );
            }
        }
        None
    }

    pub(super) fn shared_ways(&mut self, routes: &mut [SharedRoute], path: &str) -> Option<Vec<SharedWay>> {
        if routes.iter().all(|route| route.share == 0.0) {
            self.problems.error(path, "all shares are zero", "give a route a share above zero");
            return None;
        }
        let ways = each(path, routes).map(|(path, shared)| {
            let path = format!("{path}.route");
            Some(SharedWay { weight: shared.share, way: self.route(&mut shared.route, &path)?, path })
        });
        ways.collect::<Vec<_>>().into_iter().collect()
    }

    fn route(&mut self, steps: &mut [Step], path: &str) -> Option<Way> {
        let last = steps.len() - 1;
        let legs = each(path, steps).enumerate().map(|(index, (path, step))| self.leg(step, index == last, &path));
        legs.collect::<Vec<_>>().into_iter().collect::<Option<_>>().map(Way::Route)
    }

    fn leg(&mut self, step: &mut Step, is_last: bool, path: &str) -> Option<Leg> {
        let leg = match step {
            Step::Place(names) => Leg::to(self.stops_called(names, "the route", path)?),
            Step::Activity(activity) => {
                let dwell_path = format!("{path}.dwell");
                activity.dwell.iter().for_each(|dwell| dwell.check(Limits::DELAY, &dwell_path, self.problems));
                let stops = self.stops_called(&mut activity.at, "the route", &format!("{path}.at"))?;
                let dwell = activity.dwell.clone().filter(|_| !self.problems.has_error_at(&dwell_path));
                if activity.sought.is_some() && activity.search.is_none() {
                    let remedy = r#"add "search" with "nearest", "random" or "tour""#;
                    self.problems.error(format!("{path}.for"), "nobody is sought without a search", remedy);
                }
                let search = activity.search.map(|strategy| Search { strategy, sought: activity.sought.clone() });
                Leg { dwell, chance: activity.chance.unwrap_or(1.0), search, ..Leg::to(stops) }
            }
        };
        let leads_away = |stop: &Stop| {
            let mut outside = self.facilities.entrances.iter().filter(|entrance| entrance.is_outside);
            self.is_a(FacilityKind::Vehicle, *stop)
                || outside.any(|entrance| *stop == Stop::Facility(entrance.facility))
        };
        let way_out = leg.stops().find(leads_away);
        let (cause, remedy) = match way_out {
            Some(Stop::Facility(index)) if !is_last => (
                format!("nobody comes back from {}", self.facilities.all[index].name()),
                "make it the route's end; a choice of exits is an inner list, as in [[\"main\", \"rear\"]]",
            ),
            _ if is_last && leg.chance < 1.0 => ("the end of a route cannot be skipped".into(), "remove \"chance\""),
            _ if is_last && leg.search.is_some() => ("a route cannot end with a search".into(), "add an exit after it"),
            _ if leg.search.is_some() && !leg.facilities.is_empty() => {
                ("people search targets, not facilities".into(), "put a target in each room, and name those")
            }
            _ if leg.dwell.is_some() && leg.targets.is_empty() => {
                ("people dwell at targets, not in facilities".into(), "remove \"dwell\", or name a target")
            }
            _ => return Some(leg),
        };
        self.problems.error(path, cause, remedy);
        None
    }
}
