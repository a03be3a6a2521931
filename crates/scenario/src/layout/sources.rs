//! Sources with their people.

use std::collections::BTreeMap;

use super::populations::{DEFAULT, Populations};
use super::reader::Reader;
use super::routes::SharedWay;
use super::source_plan::{Draft, Entry, MOST_PEOPLE, SourcePlan};
use super::{FacilityKind, Schedule, Ties, Way};
use crate::problem::each;
use crate::shape::checked_point;
use crate::{
    Arrivals, Crowd, Limits, Mix, OneOrMore, Population, Quantity, Random, RouteChoice, Scenario, Source, Step,
    nearest_name,
};

pub(super) fn names_in(mix: &mut Option<Mix>) -> Vec<String> {
    match mix.get_or_insert_with(|| Mix::One(DEFAULT.into())) {
        Mix::One(name) => vec![name.clone()],
        Mix::Shares(shares) => shares.keys().cloned().collect(),
    }
}

/// The ids of the sources that a source's routes search for.
fn sought_by(source: &Source) -> impl Iterator<Item = String> {
    let routes = source.route.iter().chain(source.routes.iter().flatten().map(|shared| &shared.route));
    routes.flatten().filter_map(|step| if let Step::Activity(activity) = step { activity.sought.clone() } else { None })
}

impl Reader<'_> {
    pub(super) fn sources(&mut self, scenario: &mut Scenario, preset: &Population) -> Vec<SourcePlan> {
        let has_alarm = scenario.events.iter().any(|event| event.alarm.is_some());
        let Scenario { sources, demand, populations, crowds, duration, route_choice, .. } = scenario;
        if sources.is_empty() && demand.is_empty() {
            self.problems.error("sources", "\"sources\" is missing or empty", "add a source, or \"demand\"");
        }
        let trips = self.trips(demand, populations);
        let mixes = sources.iter_mut().flat_map(|source| names_in(&mut source.population));
        let used: Vec<_> = mixes.chain(trips.iter().flat_map(|trip| names_in(&mut Some(trip.mix.clone())))).collect();
        let populations = self.populations(populations, &used, preset, *route_choice);
        let asked = sources.iter().filter_map(|source| source.count).map(f64::from);
        if asked.chain(trips.iter().map(|listed| listed.trip.count)).sum::<f64>() > MOST_PEOPLE as f64 {
            self.problems.error("sources", format!("the sources hold over {MOST_PEOPLE} people"), "lower their counts");
            return Vec::new();
        }
        let sought: Vec<_> = sources.iter().flat_map(sought_by).collect();
        let draft = |(path, source): (String, &mut Source)| {
            let mut ties = self.ties(source, crowds, &path);
            ties.is_sought = sought.contains(&source.id);
            let may_stand = has_alarm || ties.is_sought || ties.injured_share == 1.0;
            Some(Draft { ties, ..self.source(source, &populations, duration.is_some(), may_stand, path)? })
        };
        let mut drafts: Vec<_> = each("sources", sources).filter_map(draft).collect();
        drafts.extend(trips.iter().filter_map(|trip| self.trip(trip, demand, &populations)));
        self.put_aboard(&mut drafts);
        let mut plans = Vec::new();
        drafts.into_iter().for_each(|draft| self.split(draft, &mut plans));
        self.check_ties(&plans, &sources.iter().map(|source| source.id.as_str()).collect::<Vec<_>>(), crowds);
        plans
    }

    fn source(
        &mut self,
        source: &mut Source,
        all: &Populations,
        is_timed: bool,
        may_stand: bool,
        path: String,
    ) -> Option<Draft> {
        let people = self.mix(source.population.as_ref()?, all, &format!("{path}.population"));
        let premovement_path = format!("{path}.premovement");
        source.premovement.check(Limits::DELAY, &premovement_path, self.problems);
        let (floor, entry) = match source.vehicle {
            Some(_) => self.alighting(source, &path).unzip(),
            None => {
                let floor = self.floor_of(&mut source.floor, &path);
                (floor, self.entry(source, floor, &path))
            }
        };
        let ways = self.ways(source, floor, is_timed, may_stand, &path);
        let (entry, count) = entry?;
        Some(Draft {
            schedule: self.schedule(source, count, &path)?,
            id: source.id.clone(),
            floor: floor?,
            entry,
            count,
            people: people?,
            premovement: if self.problems.has_error_at(&premovement_path) {
                Quantity::Fixed(0.0)
            } else {
                source.premovement.clone()
            },
            ways: ways.unwrap_or_else(|| SharedWay::only(Way::Route(Vec::new()), path.clone())),
            per_vehicle: source.per_vehicle,
            is_random: source.arrivals == Arrivals::Poisson,
            late: source.late,
            ties: Ties::default(),
            lot: Random::new(self.seed, 1, &path),
            path,
        })
    }

    fn schedule(&mut self, source: &Source, count: u32, path: &str) -> Option<Schedule> {
        let (profile_path, mut random) = (format!("{path}.profile"), Random::new(self.seed, 0, path));
        if source.interval.is_some() || source.batch.is_some() {
            return self.batches(source, count, path, &mut random);
        }
        match (source.rate, &source.profile) {
            (Some(rate), None) => {
                return Some(Schedule::at_rate(source.start, rate, count, source.arrivals, &mut random));
            }
            (None, Some(periods)) => {
                let is_sound = self.profile_is_sound(periods, &profile_path);
                return is_sound
                    .then(|| Schedule::in_periods(source.start, periods, count, source.arrivals, &mut random));
            }
            (None, None) if source.arrivals == Arrivals::Regular => return Some(Schedule::AtOnce(source.start)),
            (None, None) => {
                let cause = "people who are all there at once do not arrive at random";
                self.problems.error(format!("{path}.arrivals"), cause, "add a \"rate\" or a \"profile\"");
            }
            (Some(_), Some(_)) => {
                self.problems.error(profile_path, "a source cannot have both a rate and a profile", "remove one")
            }
        }
        None
    }

    fn alighting(&mut self, source: &Source, path: &str) -> Option<(usize, (Entry, u32))> {
        let vehicle_path = format!("{path}.vehicle");
        let stop = self.stops_called(&mut OneOrMore::One(source.vehicle.clone()?), "the source", &vehicle_path)?[0];
        let (path, cause, remedy) = match (self.origin(stop), source.count) {
            _ if !self.is_a(FacilityKind::Vehicle, stop) => {
                (vehicle_path, "this is not a vehicle", "name one of \"vehicles\"")
            }
            _ if source.area.is_some() || source.positions.is_some() => {
                (vehicle_path, "people who alight start at the vehicle's doors", "remove \"area\" and \"positions\"")
            }
            _ if source.premovement != Quantity::Fixed(0.0) => {
                (format!("{path}.premovement"), "people who alight cannot stand in the doors", "remove \"premovement\"")
            }
            (origin, Some(count)) => {
                let (floor, entry) = origin?;
                let own = &self.floors[floor].id;
                if let Some(given) = source.floor.as_ref().filter(|given| *given != own) {
                    let cause = format!("people alight on the vehicle's floor {own:?}, and not on {given:?}");
                    self.problems.warning(format!("{path}.floor"), cause, "remove \"floor\"");
                }
                return Some((floor, (entry, count)));
            }
            (_, None) => (format!("{path}.count"), "the source does not say how many people alight", "add \"count\""),
        };
        self.problems.error(path, cause, remedy);
        None
    }

    fn entry(&mut self, source: &mut Source, floor: Option<usize>, path: &str) -> Option<(Entry, u32)> {
        if source.per_vehicle.is_some() {
            let remedy = "add \"vehicle\", or remove this";
            self.problems.error(format!("{path}.per_vehicle"), "nobody alights at this source", remedy);
        }
        let owner = format!("source {:?}", source.id);
        let area = source.area.as_mut().map(|shape| self.area_on(floor, shape, &owner, &format!("{path}.area")));
        let (count_path, positions_path) = (format!("{path}.count"), format!("{path}.positions"));
        if self.problems.has_error_at(&count_path) || self.problems.has_error_at(&positions_path) {
            return None;
        }
        match (area, source.count, &source.positions) {
            (Some(area), Some(count), None) => return Some((Entry::Area(area?), count)),
            (_, Some(count), Some(positions)) if count as usize != positions.len() => {
                let cause = format!("{owner} has a count of {count} but {} positions", positions.len());
                self.problems.error(count_path, cause, "give either \"count\" or \"positions\"");
            }
            (area, _, Some(positions)) => {
                let origin = self.floors[floor?].origin;
                let points: Result<Vec<_>, _> =
                    positions.iter().map(|&point| Ok(checked_point(point)? - origin)).collect();
                let points = points
                    .map_err(|(cause, remedy): (String, String)| self.problems.error(positions_path, cause, remedy));
                let points = points.ok()?;
                if area.flatten().is_some_and(|area| points.iter().any(|&point| !area.touches(point, 1e-6))) {
                    let cause = format!("{owner} has positions outside its area, and the positions count");
                    self.problems.warning(
                        format!("{path}.area"),
                        cause,
                        "remove \"area\", or give a \"count\" instead",
                    );
                }
                return Some((Entry::Positions(points), positions.len() as u32));
            }
            (Some(_), None, None) => {
                self.problems.error(
                    count_path,
                    format!("{owner} does not say how many people start there"),
                    "add \"count\"",
                );
            }
            (None, _, None) => {
                let remedy = "add \"area\" with \"count\", or \"positions\"";
                self.problems.error(format!("{path}.area"), format!("{owner} does not say where people start"), remedy);
            }
        }
        None
    }

    /// `ids` are those of the file's sources, sound or not.
    fn check_ties(&mut self, sources: &[SourcePlan], ids: &[&str], crowds: &BTreeMap<String, Crowd>) {
        for (number, name) in (1..).zip(crowds.keys()) {
            if sources.iter().all(|source| source.ties.crowd.is_none_or(|(own, _)| own != number)) {
                let remedy = format!("add \"crowd\": {name:?} to a source, or remove it");
                self.problems.warning(format!("crowds.{name}"), format!("no source belongs to crowd {name:?}"), remedy);
            }
        }
        for source in sources {
            let (ties, name) = (&source.ties, &source.id);
            if let Some(sought) = source.seeks().find(|sought| !ids.contains(&sought.as_str())) {
                let cause = format!("there is no source {sought:?} to search for");
                self.problems.error(&source.way_path, cause, nearest_name(sought, ids));
            }
            if ties.is_sought && !matches!(&source.way, Way::Route(legs) if legs.is_empty()) {
                let cause = format!("the people of source {name:?} are sought, so they stay until they are found");
                self.problems.error(&source.way_path, cause, "remove their route: they leave with whoever finds them");
            }
            let acts_with_others = ties.groups.is_some() || ties.is_sought || !ties.callings.is_empty();
            if source.people.route_choice == RouteChoice::Planned && (acts_with_others || source.searches()) {
                let cause = format!(
                    "the people of source {name:?} walk in groups, help or search, so their ways cannot be planned"
                );
                let remedy =
                    "remove \"groups\", \"injured\", \"helpers\" and \"search\", or let them choose their ways";
                self.problems.error(&source.path, cause, remedy);
            }
        }
    }
}
