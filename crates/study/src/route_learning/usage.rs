//! The final plans, and the routes and links that they use.

use std::collections::BTreeMap;

use passus_engine::{Link, Trip};
use passus_geometry::Point;
use passus_run::Prepared;
use passus_scenario::{Plans, Scenario, Stage, Via};

use super::round::{Round, RoundRun};
use crate::statistics::mean;

pub struct Assigned {
    /// With the final plans.
    pub scenario: Scenario,
    pub rounds: Vec<Round>,
    /// The round that had these plans, counted from 0, and its figures with the gap of everybody.
    pub round: usize,
    pub figures: Round,
    /// They are in order of source and leg, and then the busiest comes first.
    pub routes: Vec<RouteUse>,
    pub links: Vec<LinkUse>,
    /// For each intermediate target, target and facility, who passed it, and when.
    pub(super) places: BTreeMap<Via, BTreeMap<u32, f64>>,
    /// Counts for each place, source and leg how many more passed it one way than the other.
    net: BTreeMap<(Via, String, u32), i64>,
}

pub struct RouteUse {
    pub source: String,
    pub leg: u32,
    pub via: Vec<String>,
    pub people: u64,
    /// Of those of the same source on the same leg.
    pub share: f64,
    pub mean_time: f64,
}

pub struct LinkUse {
    pub link: Link,
    pub people: u64,
    pub mean_time: f64,
    pub mean_delay: f64,
    pub floor: usize,
    /// The way of somebody typical, if they had been alone.
    pub course: Vec<Point>,
}

impl Assigned {
    pub(super) fn new(
        prepared: &Prepared,
        plans: &Plans,
        round_run: &RoundRun,
        rounds: Vec<Round>,
        round: usize,
        gap: f64,
    ) -> Self {
        let (layout, mut scenario) = (&prepared.world.layout, prepared.complete.clone());
        layout.write_plans(plans, &mut scenario);
        let (mut places, mut net) = (BTreeMap::<_, BTreeMap<_, _>>::new(), BTreeMap::new());
        for (trip, pass) in
            round_run.trips.iter().flat_map(|trip| trip.completed().iter().map(move |pass| (trip, pass)))
        {
            let (hop, place) = (pass.link.to, pass.link.to.place(layout));
            places.entry(place).or_default().entry(trip.person).or_insert(pass.left);
            *net.entry((place, layout.sources[trip.source].id.clone(), trip.stage.leg)).or_default() +=
                if hop <= hop.reversed() { 1 } else { -1 };
        }
        let (routes, links) = (routes(prepared, round_run), links(prepared, round_run));
        Self { scenario, rounds, round, figures: round_run.figures(&prepared.world, gap), routes, links, places, net }
    }

    /// Two of one source who pass a place in opposite directions could exchange the rest of their ways, and do without it.
    pub(super) fn people_who_need(&self, place: Via) -> usize {
        self.net.iter().filter(|((own, ..), _)| *own == place).map(|(_, net)| net.unsigned_abs() as usize).sum()
    }

    pub fn people_through(&self, place: Via) -> usize {
        self.places.get(&place).map_or(0, BTreeMap::len)
    }
}

/// A leg counts as one route, even if events broke it into several trips.
fn routes(prepared: &Prepared, round_run: &RoundRun) -> Vec<RouteUse> {
    let layout = &prepared.world.layout;
    let mut times = BTreeMap::<(&str, u32), BTreeMap<Vec<&str>, Vec<f64>>>::new();
    for trips in round_run.trips.chunk_by(|a, b| (a.person, a.stage.leg) == (b.person, b.stage.leg)) {
        let Trip { source, stage: Stage { leg, .. }, .. } = trips[0];
        let mut via: Vec<_> =
            trips.iter().flat_map(|trip| &trip.passes).map(|pass| layout.id_of(pass.link.to.via())).collect();
        via.dedup();
        let seconds = trips.iter().map(|trip| trip.ended - trip.began).sum();
        if !via.is_empty() {
            times.entry((&layout.sources[source].id, leg)).or_default().entry(via).or_default().push(seconds);
        }
    }
    let mut routes = Vec::new();
    for ((source, leg), ways) in times {
        let (all, first) = (ways.values().map(Vec::len).sum::<usize>(), routes.len());
        routes.extend(ways.into_iter().map(|(via, times)| RouteUse {
            source: source.into(),
            leg,
            via: via.into_iter().map(Into::into).collect(),
            people: times.len() as u64,
            share: times.len() as f64 / all as f64,
            mean_time: mean(times),
        }));
        routes[first..].sort_by_key(|route| std::cmp::Reverse(route.people));
    }
    routes
}

fn links(prepared: &Prepared, round_run: &RoundRun) -> Vec<LinkUse> {
    let mut passes = BTreeMap::<Link, Vec<_>>::new();
    for trip in &round_run.trips {
        trip.completed()
            .iter()
            .enumerate()
            .for_each(|(number, pass)| passes.entry(pass.link).or_default().push((trip, number, pass)));
    }
    let mut links = Vec::new();
    for (link, mut passes) in passes {
        passes.sort_by(|a, b| a.2.free.total_cmp(&b.2.free));
        let (typical, number, _) = passes[passes.len() / 2];
        let (floor, course) = typical.course(&prepared.world, number).unwrap_or_default();
        let mean_delay = mean(passes.iter().map(|(.., pass)| pass.left - pass.due));
        let mean_time = mean_delay + mean(passes.iter().map(|(.., pass)| pass.free));
        links.push(LinkUse { link, people: passes.len() as u64, mean_time, mean_delay, floor, course });
    }
    links.sort_by_key(|link| std::cmp::Reverse(link.people));
    links
}
