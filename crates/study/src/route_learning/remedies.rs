//! Changes to the plan that hold the equilibrium to the optimum's flows (section 4.1).

use std::collections::BTreeMap;

use passus_geometry::Segment;
use passus_run::Prepared;
use passus_scenario::{Event, OneOrMore, Scenario, Shape, Via, spell};

use super::round::WINDOW;
use super::usage::Assigned;
use crate::statistics::deviation;

const MOST_TRIED: usize = 3;
/// A place is tried if the equilibrium sends this share of all people more through it.
const LEAST_EXCESS: f64 = 0.05;
/// It is closed if the optimum keeps no more than this share of its people.
const HARDLY_USED: f64 = 0.2;
/// What a narrowed opening is taken to pass, in people per metre and second.
const SPECIFIC_FLOW: f64 = 1.6;
const THICKNESS: f64 = 0.2;
/// A mean travel time is clearly lower from this share on.
const CLEARLY: f64 = 0.02;

pub struct Remedy {
    pub place: Via,
    /// What is left of its width. 0 closes it.
    pub width: f64,
    /// An intermediate target has its position here, in words.
    pub at: Option<String>,
    /// The changed scenario, without plans.
    pub scenario: Scenario,
}

/// Whether the final plans take clearly less time, by more than the last rounds of either vary, and everybody gets as far.
pub fn is_clearly_better(own: &Assigned, other: &Assigned) -> bool {
    let spread = |assigned: &Assigned| {
        let last = assigned.rounds.iter().rev().take(WINDOW.min(assigned.rounds.len().div_ceil(2)));
        deviation(&last.map(|round| round.mean_travel_time).collect::<Vec<_>>())
    };
    let margin = (CLEARLY * other.figures.mean_travel_time).max(spread(own).hypot(spread(other)));
    own.figures.unfinished <= other.figures.unfinished
        && own.figures.mean_travel_time < other.figures.mean_travel_time - margin
}

/// The places that the equilibrium overuses most. Of several that the same people pass, the narrowest stands for all.
pub fn propose_remedies(prepared: &Prepared, nash: &Assigned, system: &Assigned) -> Vec<Remedy> {
    let layout = &prepared.world.layout;
    let width = |place: Via| {
        if let Via::Gateway(index) = place { layout.gateways[index as usize].line.length() } else { f64::INFINITY }
    };
    let kept = |place: Via| system.people_who_need(place) as f64 / nash.people_through(place) as f64;
    let is_overused = |&place: &Via| {
        let excess = nash.people_through(place) as f64 - system.people_who_need(place) as f64;
        excess >= LEAST_EXCESS * prepared.world.people() as f64
            && (kept(place) <= HARDLY_USED || width(place).is_finite())
    };
    let mut places: Vec<_> = nash.places.keys().copied().filter(is_overused).collect();
    places.sort_by(|&a, &b| kept(a).total_cmp(&kept(b)).then(width(a).total_cmp(&width(b))));
    let users = |place: &Via| {
        [nash, system].map(|own| own.places.get(place).into_iter().flat_map(BTreeMap::keys).collect::<Vec<_>>())
    };
    places.dedup_by(|a, b| users(a) == users(b));
    let remedy = |place: Via| {
        let mut scenario = Scenario { plans: Vec::new(), ..prepared.complete.clone() };
        let Via::Gateway(index) = place else {
            let shut = Some(OneOrMore::One(layout.id_of(place).into()));
            scenario.events.push(Event { time: 0.0, shut, open: None, stop: None, obstacle: None, alarm: None });
            return Some(Remedy { place, width: 0.0, at: None, scenario });
        };
        let gateway = &layout.gateways[index as usize];
        let (line, floor) = (gateway.line.shifted(layout.floors[gateway.floor].origin), gateway.floor);
        let mut open = 0.0;
        if kept(place) <= HARDLY_USED {
            Some(&mut scenario.intermediate_targets).filter(|all| !all.is_empty())?.remove(index as usize);
        } else {
            let least = 2.0 * layout.sources.iter().map(|source| source.people.radii().1).fold(0.0, f64::max) + 0.1;
            let wanted = (kept(place) * width(place)).min(flow(&system.places[&place]) / SPECIFIC_FLOW);
            open = Some((10.0 * wanted.max(least) - 1e-6).ceil() / 10.0).filter(|open| *open < width(place) - 0.05)?;
        }
        let wall = Segment::new(line.at(open / line.length()), line.to);
        let points = vec![wall.from.to_array(), wall.to.to_array()];
        scenario.floors[floor].obstacles.push(Shape::Wall { points, thickness: THICKNESS });
        Some(Remedy { place, width: open, at: Some(spell(line.at(0.5))), scenario })
    };
    places.into_iter().filter_map(remedy).take(MOST_TRIED).collect()
}

/// People a second, while the middle four fifths pass.
fn flow(passed: &BTreeMap<u32, f64>) -> f64 {
    let mut times: Vec<_> = passed.values().copied().collect();
    times.sort_by(f64::total_cmp);
    let (first, last) = (times.len() / 10, times.len() - 1 - times.len() / 10);
    (last - first) as f64 / (times[last] - times[first]).max(1.0)
}
