//! Everything about a run that is fixed before it starts.

use std::collections::BTreeMap;

use passus_geometry::Point;
use passus_scenario::{Layout, Problems, SourcePlan, VehiclePlan};

use crate::goal::{Catalogue, Goal};
use crate::routes::{Conditions, Network, Plan, check_diversions, check_onward, check_rooms};
use crate::standing::Standing;
use crate::{Person, cabins, packing};

pub struct World {
    pub layout: Layout,
    pub goals: Vec<Goal>,
    /// Of the fields that are solved before the run.
    pub field_bytes: usize,
    pub(crate) network: Network,
    /// For each source, where its people can stand.
    pub(crate) standing: Vec<Standing>,
    /// For each source, its people's places. A source with an area and a rate finds them as it goes.
    pub(crate) places: Vec<Vec<Point>>,
    /// For each vehicle, the seats and then the standing places of its interior.
    pub(crate) cabins: Vec<Vec<Point>>,
}

impl World {
    /// Solves the fields and places the people. None if `problems` has errors, old or new.
    pub fn new(layout: Layout, problems: &mut Problems) -> Option<Self> {
        let mut catalogue = Catalogue::default();
        let network = Network::new(&layout, &mut catalogue);
        let (goals, field_bytes) = catalogue.solve(&layout, problems)?;
        let (standing, places, cabins) = Default::default();
        let mut world = Self { layout, goals, field_bytes, network, standing, places, cabins };
        let standing = world.survey_sources(problems);
        check_diversions(&world, problems);
        world.places = packing::place_all(&world.layout, &standing, &world.goals, problems);
        let places_in = |vehicle: &VehiclePlan| {
            let cabin =
                vehicle.cabin.as_ref().filter(|_| !problems.spoil(&world.layout.facilities.all[vehicle.facility].path));
            cabin.map_or(Vec::new(), |cabin| cabins::places(&world, vehicle, cabin, problems))
        };
        world.cabins = world.layout.facilities.vehicles.iter().map(places_in).collect();
        world.standing = standing.into_iter().collect::<Option<_>>()?;
        (!problems.has_errors()).then_some(world)
    }

    /// Checks every route as if nothing were shut.
    fn survey_sources(&self, problems: &mut Problems) -> Vec<Option<Standing>> {
        let (conditions, mut plans) = (Conditions::new(&self.layout), BTreeMap::new());
        // What is wrong with a facility would only come back as routes that cannot be walked.
        let has_all_facilities = !self.layout.facilities.all.iter().any(|facility| problems.spoil(&facility.path));
        let survey = |(source, route): (usize, &Vec<usize>)| {
            let (class, is_alarmed) = (self.network.class_of[source], route.is_empty());
            let route = if has_all_facilities { self.network.first_route(&self.layout, source) } else { &[] };
            for &destination in route {
                plans.entry((class, destination, is_alarmed)).or_insert_with(|| {
                    Plan::new(self, class, &self.network.destinations[destination], &conditions, is_alarmed, None)
                });
            }
            let plans: Vec<_> = route.iter().map(|&destination| &plans[&(class, destination, is_alarmed)]).collect();
            let standing = Standing::survey(self, source, &plans, problems)?;
            if !self.layout.facilities.all.is_empty() {
                check_onward(self, source, &plans, standing.example(), problems);
            }
            if has_all_facilities {
                check_rooms(self, source, standing.example(), problems);
            }
            Some(standing)
        };
        self.network.routes[..self.layout.sources.len()].iter().enumerate().map(survey).collect()
    }

    /// How many people the sources hold.
    pub fn people(&self) -> u64 {
        self.layout.sources.iter().map(|source| u64::from(source.count)).sum()
    }
}

/// The radius of the person with this id in a run of these sources, if there is such a person.
pub fn radius_of(sources: &[SourcePlan], seed: u64, id: u32) -> Option<f64> {
    let source = sources[..sources.partition_point(|source| source.first_id <= id)].last()?;
    Some(id - source.first_id).filter(|&number| number < source.count).map(|_| source.people.radius_of(seed, id))
}

/// The `number`th person of a source, counted from 0, before they are given a place.
pub(crate) fn draw_person(source: &SourcePlan, number: u32, seed: u64) -> Person {
    let id = source.first_id + number;
    Person {
        id,
        floor: source.floor,
        position: Point::ZERO,
        speed: source.people.speeds(seed, id).level,
        radius: source.people.radius_of(seed, id),
    }
}

/// A position brought back into the first lap of a periodic floor.
#[inline(always)]
pub fn wrap(position: Point, period: Option<f64>) -> Point {
    match period {
        Some(period) => Point::new(position.x - (position.x / period).floor() * period, position.y),
        None => position,
    }
}
