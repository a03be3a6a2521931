//! What only a run brings to light. Single runs, ensembles and assignments all warn of it from here.

use passus_engine::{Ending, NeedlessQueue, Simulation, Tally};
use passus_scenario::{Action, Layout, Leg, SourcePlan, Stop, TargetPlan, people_of_sources};

use crate::wording::{count, people};

/// In people per metre and second. The laboratory's thinnest door passed 2.25.
const HIGHEST_DOOR_FLOW: f64 = 2.3;
/// A flow is judged over this many people in a row.
const PEOPLE_PER_FLOW: usize = 30;
/// In people per m²: as many as could wait in a target, standing close.
const DENSEST_REFUGE: f64 = 4.0;
/// A floor this many metres above or below another is a different storey.
const STOREY: f64 = 2.0;
/// How many queues and refuges are named.
const NAMED: usize = 3;

pub fn warnings_of_run(layout: &Layout, simulation: &Simulation) -> Vec<String> {
    let tally = simulation.tally();
    let exits = layout.targets.iter().zip(&tally.arrivals_at).filter(|(target, _)| target.counter_of.is_none());
    let queues = simulation.needless_queues();
    (missing_people(layout, simulation).into_iter())
        .chain(missed_events(layout, simulation))
        .chain(overfull_refuges(layout, tally))
        .chain(exits.filter_map(|(target, times)| too_fast_for_a_door(target, times)))
        .chain(queues.iter().take(NAMED).map(|queue| needless_queue(layout, tally, queue)))
        .collect()
}

/// Those who did not appear, beyond those whom the scenario's own warnings count.
fn missing_people(layout: &Layout, simulation: &Simulation) -> Option<String> {
    let (cause, remedy) = match simulation.ending()? {
        Ending::AllArrived => ("their vehicle had not opened its doors in time", "let it come earlier"),
        _ => ("they were still waiting for room when the run ended", "enlarge their source, or let the run go on"),
    };
    let missing = |(source, spawned): (&SourcePlan, &u32)| match source.count - spawned {
        0 => 0,
        absent => absent.saturating_sub(layout.kept_away(source)),
    };
    let counts = layout.sources.iter().zip(&simulation.tally().spawned_by).map(|own| (own.0.id.as_str(), missing(own)));
    Some(format!("{} never appeared, as {cause}; {remedy}", people_of_sources(counts)?))
}

fn missed_events(layout: &Layout, simulation: &Simulation) -> Option<String> {
    let is_over = simulation.ending() == Some(Ending::AllArrived) && layout.duration.is_none();
    let first = layout.events.get(simulation.events_so_far()).filter(|_| is_over)?;
    let alarm =
        layout.events[simulation.events_so_far()..].iter().find(|own| matches!(own.action, Action::Alarm { .. }));
    let (what, time) = alarm.map_or(("event", first.time), |alarm| ("alarm", alarm.time));
    Some(format!(
        "everybody had left before the {what} at {time} s, so it had no effect; let it come earlier, or remove it"
    ))
}

/// Targets on another storey than the way out of the building, at which more people vanished than could wait there.
fn overfull_refuges(layout: &Layout, tally: &Tally) -> Option<String> {
    let height = |floor: usize| layout.floors[floor].elevation;
    let floor_of = |stop: Stop| match stop {
        Stop::Target(index) => Some(layout.targets[index].floor),
        Stop::Facility(index) => layout
            .facilities
            .entrances
            .iter()
            .find(|own| own.facility == index && own.is_outside)
            .map(|door| door.floor),
    };
    let ground =
        layout.exits().into_iter().filter_map(floor_of).min_by(|&a, &b| height(a).abs().total_cmp(&height(b).abs()))?;
    let is_overfull = |&index: &usize| {
        let target = &layout.targets[index];
        (height(target.floor) - height(ground)).abs() >= STOREY
            && tally.arrivals_at[index].len() as f64 > (DENSEST_REFUGE * target.area.area()).max(4.0)
            && target.counter_of.is_none()
            && !is_only_a_destination(layout, index)
    };
    let refuges: Vec<_> = (0..layout.targets.len()).filter(is_overfull).collect();
    let (first, total) =
        (&layout.targets[*refuges.first()?], refuges.iter().map(|&own| tally.arrivals_at[own].len() as u64).sum());
    let others = match refuges.len() as u64 - 1 {
        0 => String::new(),
        more => format!(" and {} off the ground", count(more, "more target")),
    };
    Some(format!(
        "{} vanished at target {:?} ({:.1} m², on floor {:?}){others} instead of leaving on floor {:?}, more than a refuge \
         of that size holds; send only those there who cannot take the stairs, or draw a real way out as a door in the floor's outline",
        people(total),
        first.id,
        first.area.area(),
        layout.floors[first.floor].id,
        layout.floors[ground].id,
    ))
}

/// Whether people are sent to a target on purpose, from other floors and with no choice.
fn is_only_a_destination(layout: &Layout, target: usize) -> bool {
    let names_it = |leg: &Leg| leg.targets.contains(&target);
    let is_alarm_exit =
        layout.events.iter().any(|event| matches!(&event.action, Action::Alarm { exits, .. } if names_it(exits)));
    let floor = layout.targets[target].floor;
    let is_on_purpose = |source: &SourcePlan| {
        let has_no_choice =
            |leg: &Leg| leg.facilities.is_empty() && leg.targets.iter().all(|&own| layout.targets[own].floor == floor);
        source.way.legs().last().is_none_or(|leg| !names_it(leg) || (source.floor != floor && has_no_choice(leg)))
    };
    let comes_from_elsewhere =
        |source: &SourcePlan| source.way.legs().last().is_some_and(names_it) && is_on_purpose(source);
    !is_alarm_exit && layout.sources.iter().any(comes_from_elsewhere)
}

/// People vanish on touching their last target, so one that is drawn as a door holds nobody up.
fn too_fast_for_a_door(target: &TargetPlan, arrivals: &[f64]) -> Option<String> {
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

/// Real people would not queue for long beside a way that stands idle.
fn needless_queue(layout: &Layout, tally: &Tally, queue: &NeedlessQueue) -> String {
    let others = match queue.alternative {
        Stop::Target(index) => tally.waits_at[index],
        Stop::Facility(index) => tally.waits_for(index),
    };
    let state = match others.mean() {
        Some(wait) if 10 * others.people >= queue.waits.people => format!("had a mean wait of {wait:.0} s"),
        _ => "was hardly used".into(),
    };
    format!(
        "{} waited {:.0} s on average for {}, while {} {state}; if they would take either, set \"route_choice\" to \
         \"quickest\", or give them \"routes\" with shares",
        people(queue.waits.people),
        queue.waits.mean().unwrap_or(0.0),
        layout.name_of(queue.busy),
        layout.name_of(queue.alternative),
    )
}
