//! Origin-destination matrices, and the people whom vehicles bring.

use std::collections::BTreeMap;

use super::populations::{BUILT_IN, DEFAULT, Populations};
use super::reader::Reader;
use super::routes::SharedWay;
use super::source_plan::{Draft, MOST_PEOPLE};
use super::{Entry, Leg, Schedule, Stop, Way};
use crate::problem::{Problem, each};
use crate::{Arrivals, Demand, Mix, Population, Quantity, Random, Trip, matrix_file};

/// A trip, wherever it was given.
pub(super) struct Listed {
    pub trip: Trip,
    pub mix: Mix,
    demand: usize,
    /// Its number among the demand's trips, as a run folder lists them. It keys their random draws.
    number: usize,
    path: String,
    /// The start of a message about it: empty, or the file and its line.
    place: String,
}

/// The one of `ids` that differs from `name` only in letter case or in how accents are stored, or else `name`.
fn in_own_case<'a>(name: &str, ids: impl Iterator<Item = &'a str>) -> String {
    passus_text::only_alike(name, ids).unwrap_or(name).into()
}

impl Reader<'_> {
    /// Lists all trips. Those of a file take its place in the scenario, so that it is whole.
    pub(super) fn trips(&mut self, demands: &mut [Demand], populations: &BTreeMap<String, Population>) -> Vec<Listed> {
        let mut listed = Vec::new();
        for (index, (path, demand)) in each("demand", demands).enumerate() {
            let mut own = Vec::new();
            for (from, row) in &demand.matrix {
                for (to, &count) in row {
                    let trip =
                        Trip { from: from.clone(), to: to.clone(), count, start: None, end: None, population: None };
                    own.push((trip, format!("{path}.matrix.{from}.{to}"), String::new()));
                }
            }
            own.extend(
                each(&format!("{path}.trips"), &mut demand.trips)
                    .map(|(path, trip)| (trip.clone(), path, String::new())),
            );
            if let Some(name) = demand.file.take() {
                let file_path = format!("{path}.file");
                let places: Vec<_> = self.stops().map(|(id, _)| id.to_owned()).collect();
                let rows = matrix_file::read(self.folder, &name, &file_path, demand, &places, self.problems);
                let built_in = BUILT_IN
                    .iter()
                    .map(|(name, _)| *name)
                    .chain([DEFAULT])
                    .filter(|name| !populations.contains_key(*name));
                let known = populations.keys().map(String::as_str).chain(built_in);
                for (place, mut trip) in rows {
                    for place in [&mut trip.from, &mut trip.to] {
                        *place = in_own_case(place, self.stops().map(|(id, _)| id));
                    }
                    trip.population = trip.population.map(|name| in_own_case(&name, known.clone()));
                    demand.trips.push(trip.clone());
                    own.push((trip, file_path.clone(), place));
                }
            } else if own.is_empty() {
                self.problems.error(&path, "the demand has no trips", "add \"matrix\", \"trips\" or \"file\"");
            }
            if !self.timing_is_sound(demand, &path) {
                continue;
            }
            let usual = demand.population.get_or_insert_with(|| Mix::One(DEFAULT.into()));
            for (number, (trip, path, place)) in own.into_iter().enumerate() {
                let mix = trip.population.clone().map_or(usual.clone(), Mix::One);
                let trip = Listed { trip, mix, demand: index, number, path, place };
                if self.is_possible(&trip) {
                    listed.push(trip);
                }
            }
        }
        listed
    }

    fn timing_is_sound(&mut self, demand: &Demand, path: &str) -> bool {
        let profile_path = format!("{path}.profile");
        if demand.profile.is_some() && demand.end.is_some() {
            self.problems.error(&profile_path, "a demand cannot have both an end and a profile", "remove one");
        }
        demand.profile.as_ref().is_none_or(|periods| self.profile_is_sound(periods, &profile_path))
    }

    /// A file's rows share one path, and each may have an error of its own.
    fn refuse_trip<T>(&mut self, listed: &Listed, cause: String, remedy: impl Into<String>) -> Option<T> {
        match listed.place.is_empty() {
            true => self.problems.error(&listed.path, cause, remedy),
            false => self.problems.push(Problem::error(&listed.path, listed.place.clone() + &cause, remedy)),
        }
        None
    }

    fn is_possible(&mut self, listed: &Listed) -> bool {
        let count = listed.trip.count;
        let is_possible = (0.0..=MOST_PEOPLE as f64).contains(&count);
        if !is_possible {
            self.refuse_trip::<()>(
                listed,
                format!("{count} people cannot make a trip"),
                format!("give 0 to {MOST_PEOPLE}"),
            );
        }
        is_possible
    }

    /// The floor and the entry of those who start at a place, if anybody can.
    pub(super) fn origin(&self, stop: Stop) -> Option<(usize, Entry)> {
        match stop {
            Stop::Target(index) => Some((self.targets[index].floor, Entry::Area(self.targets[index].area.clone()))),
            Stop::Facility(index) => {
                let vehicle = self.facilities.vehicles.iter().position(|vehicle| vehicle.facility == index)?;
                Some((
                    self.facilities.entrances[self.facilities.vehicles[vehicle].entrances[0]].floor,
                    Entry::Vehicle(vehicle),
                ))
            }
        }
    }

    pub(super) fn trip(&mut self, listed: &Listed, demands: &[Demand], populations: &Populations) -> Option<Draft> {
        let (trip, demand) = (&listed.trip, &demands[listed.demand]);
        let [from, to] = [&trip.from, &trip.to].map(|name| {
            let stop = self.stops().find(|(id, _)| id == name).map(|(_, stop)| stop);
            let stop = stop.or_else(|| {
                self.refuse_trip(listed, format!("the matrix names an unknown place {name:?}"), self.nearest_stop(name))
            });
            stop.filter(|&stop| self.is_sound(stop))
        });
        let (from, to) = from.zip(to).filter(|_| trip.count > 0.0)?;
        let Some((floor, entry)) = self.origin(from) else {
            return self.refuse_trip(
                listed,
                format!("nobody can start in {:?}", trip.from),
                "name a target or a vehicle",
            );
        };
        if from == to && matches!(from, Stop::Target(_)) {
            return self.refuse_trip(
                listed,
                format!("a trip from {:?} ends where it begins", trip.from),
                "set its count to 0",
            );
        }
        let mut random = Random::new(self.seed, listed.number as u32, &format!("demand {}", listed.demand));
        let count = (trip.count + random.uniform()) as u32;
        let start = trip.start.unwrap_or(demand.start);
        let schedule = match (trip.end.or(demand.end), &demand.profile) {
            (Some(end), _) if end <= start => {
                return self.refuse_trip(
                    listed,
                    format!("there is no time between {start} s and {end} s"),
                    "let \"end\" come after \"start\"",
                );
            }
            (Some(end), _) => {
                Schedule::in_periods(start, &[[0.0, end - start, 1.0]], count, demand.arrivals, &mut random)
            }
            (None, Some(periods)) => Schedule::in_periods(start, periods, count, demand.arrivals, &mut random),
            (None, None) if demand.arrivals == Arrivals::Regular => Schedule::AtOnce(start),
            (None, None) => {
                return self.refuse_trip(
                    listed,
                    "people who are all there at once do not arrive at random".into(),
                    "add an \"end\" or a \"profile\"",
                );
            }
        };
        let mix_path = if trip.population.is_some() {
            listed.path.clone()
        } else {
            format!("demand.{}.population", listed.demand)
        };
        Some(Draft {
            id: format!("{} to {}", trip.from, trip.to),
            path: listed.path.clone(),
            lot: random,
            floor,
            entry,
            count,
            people: self.mix(&listed.mix, populations, &mix_path)?,
            schedule,
            premovement: Quantity::Fixed(0.0),
            ways: SharedWay::only(Way::Route(vec![Leg::to([to])]), listed.path.clone()),
            per_vehicle: None,
            is_random: demand.arrivals == Arrivals::Poisson,
            late: None,
            ties: self.groups(demand.groups, &format!("demand.{}", listed.demand)),
        })
    }

    /// Moves the time of everybody who alights to that of the first vehicle from then on that has room for them.
    pub(super) fn put_aboard(&mut self, drafts: &mut [Draft]) {
        for (index, vehicle) in self.facilities.vehicles.iter().enumerate() {
            let own = drafts
                .iter()
                .enumerate()
                .filter(|(_, draft)| matches!(draft.entry, Entry::Vehicle(own) if own == index));
            // Of those who are due at the same time, each source gets its share of a vehicle.
            let mut people: Vec<_> = own
                .flat_map(|(source, draft)| {
                    (0..draft.count).map(move |number| {
                        (draft.schedule.due(number), f64::from(number) / f64::from(draft.count), source)
                    })
                })
                .collect();
            people.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let mut loads = BTreeMap::<usize, u32>::new();
            // For each source: its latest vehicle, how many of its people that brings, and everybody's times.
            let mut seated = BTreeMap::<usize, (usize, u32, Vec<f64>)>::new();
            for (due, _, source) in people {
                let (number, own_load, times) = seated.entry(source).or_default();
                let mut next =
                    vehicle.first_from(due).max(*number + usize::from(Some(*own_load) == drafts[source].per_vehicle));
                while loads.get(&next) == Some(&vehicle.room) {
                    next += 1;
                }
                (*own_load, *number) = (if next == *number { *own_load + 1 } else { 1 }, next);
                *loads.entry(next).or_default() += 1;
                times.extend(vehicle.due(next));
            }
            for (source, (.., times)) in seated {
                let draft = &mut drafts[source];
                if times.len() < draft.count as usize {
                    let (name, left) =
                        (self.facilities.all[vehicle.facility].name(), draft.count as usize - times.len());
                    let cause =
                        format!("the timetable of {name} ends before {left} people of {:?} have come", draft.id);
                    self.problems.error(
                        &draft.path,
                        cause,
                        "add \"times\" or \"every\" to the vehicle, or lower the count",
                    );
                }
                draft.schedule = Schedule::Times(times);
            }
        }
    }
}
