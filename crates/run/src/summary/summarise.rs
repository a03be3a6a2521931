//! From a finished simulation to its summary.

use passus_engine::{Ending, Simulation, StuckPerson, Tally, Waits};
use passus_files::VERSION;
use passus_measure::Flow;
use passus_scenario::{HelpRole, Layout, TargetPlan};

use super::counted::Counted;
use super::figures::{Departure, Exchange, FacilitySummary, Helping, Status, Stuck, Summary, TargetSummary, Timing};
use crate::prepared::Prepared;
use crate::scene::Scene;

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
    let warnings = prepared.warnings.iter().map(passus_files::Problem::in_brief);
    let injured = layout.sources.iter().map(|source| source.ties.count(HelpRole::Injured) as u64).sum();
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

        lines: counted.lines(scene),
        areas: counted.areas(scene, &[]),
        travel_times: counted.travel_times(scene),
        warnings: warnings.chain(super::warnings::warnings_of_run(layout, simulation)).collect(),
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
    let waits = tally.waits_for(index);
    let mut entries: Vec<_> = uses.iter().map(|own| own.entered).collect();
    entries.sort_by(f64::total_cmp);
    let inside = (1..)
        .zip(entries)
        .map(|(entered, time): (usize, f64)| entered.saturating_sub(times.partition_point(|&left| left < time)));
    let fullest = departures.iter().map(|departure| departure.load as usize).max();
    let width: f64 =
        layout.facilities.entrances.iter().filter(|door| door.facility == index).map(|door| door.width).sum();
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
