//! Builds a [`World`] from a layout: solves the fields, checks that every route can be walked, and places the people.

mod floor_maps;
mod goals;
mod hops;
mod network;
mod packing;
mod reachability;
mod start_areas;

use std::collections::BTreeMap;

use passus_scenario::{Layout, Problems, VehiclePlan};

use crate::facilities::{self, standing_places};
use crate::routes::{Conditions, Plan};
use crate::world::{StartArea, World};
use goals::GoalList;
use reachability::{check_diversions, check_onward, check_rooms};

impl World {
    /// Solves the fields and places the people. Gives None if `problems` has errors, old or new.
    pub fn new(layout: Layout, problems: &mut Problems) -> Option<Self> {
        let mut goal_list = GoalList::default();
        let network = network::build(&layout, facilities::connections(&layout), &mut goal_list);
        assert!(problems.has_errors() || network.connections.are_complete(), "a kind of facility is not in KINDS");
        let (goals, field_bytes) = goal_list.solve(&layout, problems)?;
        let (start_areas, places, cabins) = Default::default();
        let mut world = Self { layout, goals, field_bytes, network, start_areas, places, cabins };
        let start_areas = world.survey_sources(problems);
        check_diversions(&world, problems);
        world.places = packing::place_all(&world.layout, &start_areas, &world.goals, problems);
        let places_in = |vehicle: &VehiclePlan| {
            let cabin = vehicle
                .cabin
                .as_ref()
                .filter(|_| !problems.has_error_at(&world.layout.facilities.all[vehicle.facility].path));
            cabin.map_or(Vec::new(), |cabin| standing_places(&world, vehicle, cabin, problems))
        };
        world.cabins = world.layout.facilities.vehicles.iter().map(places_in).collect();
        world.start_areas = start_areas.into_iter().collect::<Option<_>>()?;
        (!problems.has_errors()).then_some(world)
    }

    /// Checks every route as if nothing were shut.
    fn survey_sources(&self, problems: &mut Problems) -> Vec<Option<StartArea>> {
        let (conditions, mut plans) = (Conditions::new(&self.layout), BTreeMap::new());
        // What is wrong with a facility would only come back as routes that cannot be walked.
        let has_all_facilities =
            !self.layout.facilities.all.iter().any(|facility| problems.has_error_at(&facility.path));
        let survey = |(source, route): (usize, &Vec<usize>)| {
            let (class, is_alarmed) = (self.network.class_of[source], route.is_empty());
            let route = if has_all_facilities { self.network.first_route(&self.layout, source) } else { &[] };
            for &destination in route {
                plans.entry((class, destination, is_alarmed)).or_insert_with(|| {
                    Plan::new(self, class, &self.network.destinations[destination], &conditions, is_alarmed, None)
                });
            }
            let plans: Vec<_> = route.iter().map(|&destination| &plans[&(class, destination, is_alarmed)]).collect();
            let start = start_areas::survey(self, source, &plans, problems)?;
            if !self.layout.facilities.all.is_empty() {
                check_onward(self, source, &plans, start.example(), problems);
            }
            if has_all_facilities {
                check_rooms(self, source, start.example(), problems);
            }
            Some(start)
        };
        self.network.routes[..self.layout.sources.len()].iter().enumerate().map(survey).collect()
    }
}
