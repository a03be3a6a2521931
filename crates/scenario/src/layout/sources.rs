//! Sources with their people.

use std::sync::Arc;

use passus_geometry::{Point, Region};

use super::populations::{BUILT_IN, DEFAULT, Populations};
use super::routes::SharedWay;
use super::{FacilityKind, PopulationPlan, Reader, Schedule, Ties, Way, each};
use crate::shape::checked_point;
use crate::{
    Arrivals, Late, Limits, Mix, OneOrMore, Population, Quantity, Random, Scenario, Source, Step, nearest_name,
};

pub(super) const MOST_PEOPLE: u64 = 10_000_000;

#[derive(Clone)]
pub struct SourcePlan {
    pub id: String,
    /// Where the source stands in the file, and where its way does.
    pub path: String,
    pub way_path: String,
    pub floor: usize,
    pub entry: Entry,
    /// People are numbered from 1, source by source.
    pub first_id: u32,
    pub count: u32,
    pub people: Arc<PopulationPlan>,
    pub schedule: Schedule,
    pub premovement: Quantity,
    pub way: Way,
    pub ties: Ties,
}

#[derive(Clone)]
pub enum Entry {
    Area(Region),
    Positions(Vec<Point>),
    /// An index into the vehicles. The schedule holds the times of those that bring each person.
    Vehicle(usize),
}

/// A source or a trip, before it is split by shares.
pub(super) struct Draft {
    pub id: String,
    pub path: String,
    /// Decides who belongs to which share.
    pub lot: Random,
    pub floor: usize,
    pub entry: Entry,
    pub count: u32,
    pub people: Vec<(f64, Arc<PopulationPlan>)>,
    pub schedule: Schedule,
    pub premovement: Quantity,
    pub ways: Vec<SharedWay>,
    pub per_vehicle: Option<u32>,
    /// Whether they arrive at random.
    pub is_random: bool,
    pub late: Option<Late>,
    pub ties: Ties,
}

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
            premovement: if self.problems.spoil(&premovement_path) {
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

    /// Each population with its weight.
    pub(super) fn mix(&mut self, mix: &Mix, all: &Populations, path: &str) -> Option<Vec<(f64, Arc<PopulationPlan>)>> {
        let shares: Vec<_> = match mix {
            Mix::One(name) => vec![(name, 1.0, path.to_owned())],
            Mix::Shares(shares) => {
                shares.iter().map(|(name, &share)| (name, share, format!("{path}.{name}"))).collect()
            }
        };
        if shares.iter().any(|(_, share, _)| !(0.0..=1e9).contains(share))
            || shares.iter().all(|(_, share, _)| *share == 0.0)
        {
            self.problems.error(path, "a share is negative, or none is above zero", "give shares such as 0.9 and 0.1");
            return None;
        }
        let find = |(name, share, path): (&String, f64, String)| {
            if !all.contains_key(name) {
                let built_in = BUILT_IN.iter().map(|(name, _)| *name).filter(|name| !all.contains_key(*name));
                let known: Vec<_> = all.keys().map(String::as_str).chain(built_in).collect();
                let remedy = Some(nearest_name(name, &known)).filter(|remedy| remedy.ends_with('?'));
                let remedy = remedy
                    .unwrap_or_else(|| format!("add it under \"populations\", or {}", nearest_name(name, &known)));
                self.problems.error(path, format!("there is no population {name:?}"), remedy);
            }
            Some((share, all.get(name)?.clone()?))
        };
        shares.into_iter().map(find).collect::<Vec<_>>().into_iter().collect()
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
        if self.problems.spoil(&count_path) || self.problems.spoil(&positions_path) {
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
}
