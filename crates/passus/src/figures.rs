//! From a finished simulation to its summary.

use std::collections::BTreeMap;

use passus_engine::{Ending, Simulation, StuckPerson, Tally, Waits};
use passus_measure::Flow;
use passus_scenario::{Action, Calling, EventPlan, FacilityKind, Layout, Mouth, RouteChoice, Stop, TargetPlan};

use crate::measure::Counted;
use crate::scenario::Prepared;
use crate::scene::Scene;
use crate::{Departure, Exchange, FacilitySummary, Helping, Status, Stuck, Summary, TargetSummary, Timing, VERSION};

/// In people per metre and second. The laboratory's thinnest door passed 2.25.
const HIGHEST_DOOR_FLOW: f64 = 2.3;
/// A flow is judged over this many people in a row.
const PEOPLE_PER_FLOW: usize = 30;

pub fn summarise(
    prepared: &Prepared,
    simulation: &Simulation,
    scene: &Scene,
    counted: &Counted,
    timing: Timing,
) -> Summary {
    let (layout, tally, end_time) = (&prepared.world.layout, simulation.tally(), simulation.time());
    let stuck = simulation.stuck();
    let status = match simulation.ending() {
        None => Status::Interrupted,
        Some(Ending::AllArrived) => Status::Finished,
        Some(Ending::Duration) if stuck.is_empty() => Status::DurationReached,
        Some(Ending::Duration | Ending::Stuck) => Status::Stuck,
    };
    let describe = |StuckPerson { id, floor, position, since, is_trapped, is_left_behind }| Stuck {
        id,
        floor: layout.floors[floor].id.clone(),
        x: position.x,
        y: position.y,
        since,
        trapped: is_trapped,
        left_behind: is_left_behind,
    };
    let exits = || layout.targets.iter().zip(&tally.arrivals_at).filter(|(target, _)| target.counter_of.is_none());
    let target = |((target, times), waits): ((&TargetPlan, &Vec<f64>), &Waits)| {
        let (arrived, visits) = (times.len() as u64, waits.people);
        (target.id.clone(), TargetSummary { arrived, visits, mean_wait: waits.mean(), max_wait: waits.longest() })
    };
    let facilities = layout
        .facilities
        .all
        .iter()
        .enumerate()
        .map(|(index, plan)| (plan.id.clone(), facility(layout, index, tally)))
        .collect();
    let doubts = exits().filter_map(|(target, times)| doubt_about_exit(target, times));
    let warnings = prepared.warnings.iter().map(crate::Problem::in_brief);
    let injured = layout.sources.iter().map(|source| source.ties.count(Calling::Injured) as u64).sum();
    let last_arrival = tally.arrivals.iter().copied().reduce(f64::max);
    Summary {
        passus: VERSION.into(),
        name: prepared.complete.name.clone(),
        seed: layout.seed,
        status,
        spawned: tally.spawned,
        arrived: tally.arrivals.len() as u64,
        removed: tally.removed,
        remaining: simulation.present(),
        not_spawned: prepared.world.people() + tally.added - tally.spawned,
        stuck: stuck.into_iter().map(describe).collect(),
        end_time,
        egress_time: last_arrival.filter(|_| status == Status::Finished),
        helping: (injured > 0).then_some(Helping { injured, helped: tally.helped, last_arrival }),
        steps: tally.steps,
        agent_seconds: simulation.person_seconds(),
        targets: exits().zip(&tally.waits_at).map(target).collect(),

        lines: counted.lines(scene, None),
        areas: counted.areas(scene, None),
        travel_times: counted.travel_times(scene),
        warnings: warnings.chain(doubts).chain(doubt_about_choice(layout, &facilities)).collect(),
        facilities,
        timing,
        earlier_run: None,
    }
}

/// When each person was through a facility, in order.
pub fn times_through(tally: &Tally, facility: usize) -> Vec<f64> {
    let mut times: Vec<_> = tally.uses[facility].iter().filter_map(|own| own.left).collect();
    times.sort_by(f64::total_cmp);
    times
}

fn facility(layout: &Layout, index: usize, tally: &Tally) -> FacilitySummary {
    let (uses, departures, times) = (&tally.uses[index], &tally.departures[index], times_through(tally, index));
    let waits =
        uses.iter().filter(|own| own.left.is_some()).fold(Waits::default(), |waits, own| waits.with(own.waited));
    let mut entries: Vec<_> = uses.iter().map(|own| own.entered).collect();
    entries.sort_by(f64::total_cmp);
    let inside = (1..)
        .zip(entries)
        .map(|(entered, time): (usize, f64)| entered.saturating_sub(times.partition_point(|&left| left < time)));
    let fullest = departures.iter().map(|departure| departure.load as usize).max();
    let width: f64 = layout.facilities.mouths.iter().filter(|door| door.facility == index).map(|door| door.width).sum();
    let exchange = |times: Vec<f64>| {
        let passus_measure::Exchange { time_95, flow_25_75, flow_by_decile } = passus_measure::Exchange::of(&times)?;
        Some(Exchange { time_95, flow_25_75, specific_flow: flow_25_75.map(|flow| flow / width), flow_by_decile })
    };
    let departure = |(number, &passus_engine::Departure { time, alighted, boarded, left_behind, .. })| {
        let times = tally.exchanges[index].get(number).map(passus_engine::Exchange::times);
        let [alighting, boarding] = times.unwrap_or_default().map(exchange);
        Departure { time, alighted, boarded, left_behind, alighting, boarding }
    };
    let flow = Flow::of(&times);
    FacilitySummary {
        kind: layout.facilities.all[index].kind.noun(),
        people: times.len() as u64,
        arrived: tally.arrivals_through[index].len() as u64,
        first: flow.first,
        last: flow.last,
        flow: flow.flow,
        flow_10_90: flow.flow_10_90,
        flow_limit: layout.facilities.passages.iter().filter(|own| own.facility == index).find_map(|own| own.flow),
        mean_wait: waits.mean(),
        max_wait: waits.longest(),
        most_inside: fullest.or(inside.max()).unwrap_or(0) as u64,
        departures: departures.iter().enumerate().map(departure).collect(),
    }
}

/// Real people would not queue for long beside a facility that stands idle.
fn doubt_about_choice(layout: &Layout, facilities: &BTreeMap<String, FacilitySummary>) -> Option<String> {
    const LONG_WAIT: f64 = 30.0;
    const BESIDE: f64 = 15.0;
    if layout.sources.iter().all(|source| source.people.route_choice != RouteChoice::Shortest) {
        return None;
    }
    let (all, mouths) = (&layout.facilities.all, &layout.facilities.mouths);
    let is_shunned = |facility: usize| {
        let is_shut =
            |event: &EventPlan| matches!(event.action, Action::Shut(stop) if stop == Stop::Facility(facility));
        layout.events.iter().any(is_shut) || layout.sources.iter().any(|source| source.people.avoids[facility])
    };
    let has_queue = |mouth: &&Mouth| {
        let own = &all[mouth.facility];
        ![FacilityKind::Vehicle, FacilityKind::Escalator].contains(&own.kind)
            && facilities[&own.id].mean_wait > Some(LONG_WAIT)
    };
    mouths.iter().filter(has_queue).find_map(|mouth| {
        let (busy, summary) = (&all[mouth.facility], &facilities[&all[mouth.facility].id]);
        let is_idle = |other: &&Mouth| {
            let is_beside = other.floor == mouth.floor && other.centre.distance(mouth.centre) < BESIDE && other.inward.dot(mouth.inward) > 0.9;
            is_beside && all[other.facility].kind == busy.kind && 10 * facilities[&all[other.facility].id].people < summary.people && !is_shunned(other.facility)
        };
        let (idle, wait) = (all[mouths.iter().find(is_idle)?.facility].name(), summary.mean_wait?);
        Some(format!(
            "people waited {wait:.0} s on average for {}, while {idle} was hardly used; if they would take either, set \"route_choice\" to \"quickest\"",
            busy.name()
        ))
    })
}

/// People vanish on touching their last target, so one that is drawn as a door holds nobody up.
fn doubt_about_exit(target: &TargetPlan, arrivals: &[f64]) -> Option<String> {
    let mut arrivals = arrivals.to_vec();
    arrivals.sort_by(f64::total_cmp);
    let shortest = arrivals.windows(PEOPLE_PER_FLOW).map(|run| run[PEOPLE_PER_FLOW - 1] - run[0]).reduce(f64::min)?;
    let (flow, width) = ((PEOPLE_PER_FLOW - 1) as f64 / shortest, target.area.bounds()?.size().length());
    (flow > HIGHEST_DOOR_FLOW * width).then(|| {
        format!(
            "up to {flow:.1} people a second vanished at target {:?}, more than a door of its size passes; \
             if it stands for a door, draw the doorway and put the target a few metres beyond it",
            target.id
        )
    })
}
