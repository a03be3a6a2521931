//! A summary in plain words, for the terminal and the report.

use std::collections::BTreeMap;
use std::fmt;

use super::figures::{AreaSummary, LineSummary, Status, Summary, TravelSummary};
use crate::wording::{count, figure, people, time};

/// How many stuck people are named before the rest are left to `summary.json`.
const NAMED: usize = 5;
const FACILITIES_NAMED: usize = 12;

/// How the run ended, and what became of its people.
pub fn verdict_on(summary: &Summary) -> String {
    let (end, trapped) = (time(summary.end_time), summary.stuck.iter().filter(|person| person.trapped).count() as u64);
    let mut text = match (summary.status, summary.egress_time) {
        (Status::Interrupted, _) => format!("The run was interrupted at {end}, so these results are partial."),
        (Status::Stuck, _) if summary.stuck.is_empty() => {
            format!("The run ended at {end}, as a source had no room for its people.")
        }
        (Status::Stuck, _) if summary.stuck.iter().all(|person| person.left_behind) => {
            let last = summary.helping.as_ref().and_then(|helping| helping.last_arrival);
            format!(
                "Nobody came for {} who could not leave alone, so there is no egress time.{}",
                people(summary.stuck.len() as u64),
                last.map_or(String::new(), |last| format!(" The last of the others arrived after {}.", time(last)))
            )
        }
        (Status::Stuck, _) if trapped > 0 => {
            let others = summary.stuck.len() as u64 - trapped;
            let others = if others > 0 { format!(" and {others} stuck") } else { String::new() };
            format!(
                "The run ended at {end} with {} trapped without any way to their destination{others}, so there is no egress time.",
                people(trapped)
            )
        }
        (Status::Finished, egress) if summary.removed > 0 => {
            let last = egress.map_or(String::new(), |egress| format!(", the last after {}", time(egress)));
            return format!("{} arrived{last}. A program took {} out.", people(summary.arrived), summary.removed);
        }
        (_, Some(egress)) if summary.not_spawned > 0 => {
            return format!(
                "All {} who had come arrived, the last after {}. Events kept another {} away.",
                people(summary.arrived),
                time(egress),
                summary.not_spawned
            );
        }
        (Status::Stuck, _) => format!(
            "The run ended at {end} with {} stuck, so there is no egress time.",
            people(summary.stuck.len() as u64)
        ),
        (_, Some(egress)) if summary.arrived == 1 => return format!("The one person arrived after {}.", time(egress)),
        (_, Some(egress)) => {
            return format!("All {} arrived, the last after {}.", people(summary.arrived), time(egress));
        }
        (Status::Finished, None) if summary.not_spawned > 0 => return "Events kept everybody away.".into(),
        (Status::Finished, None) => return "The sources hold nobody, so nothing happened.".into(),
        (Status::DurationReached, None) if summary.targets.is_empty() && summary.not_spawned == 0 => {
            return format!("The run reached its duration of {end}, with {} walking on.", people(summary.remaining));
        }
        (Status::DurationReached, None) => format!("The run reached its duration of {end}."),
    };
    text +=
        &format!(" Of {}, {} had arrived and {} had not.", people(summary.spawned), summary.arrived, summary.remaining);
    if summary.not_spawned > 0 {
        text += &format!(" Another {} had yet to start.", summary.not_spawned);
    }
    text
}

/// From this share of its limit on, a facility's flow is that of the limit and not of the crowd.
const NEAR_LIMIT: f64 = 0.95;

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", verdict_on(self))?;
        for person in self.stuck.iter().take(NAMED) {
            let (id, floor, state) = (person.id, &person.floor, if person.trapped { "trapped" } else { "stuck" });
            let state = if person.left_behind { "left behind" } else { state };
            writeln!(
                out,
                "  Person {id} is {state} at ({:.2}, {:.2}) on floor {floor:?}, since {:.0} s.",
                person.x, person.y, person.since
            )?;
        }
        if self.stuck.len() > NAMED {
            writeln!(out, "  summary.json lists the other {}.", self.stuck.len() - NAMED)?;
        }
        if let Some(helping) = &self.helping {
            writeln!(out, "  Somebody came to help {} of the {} injured.", helping.helped, helping.injured)?;
        }
        let exits: Vec<_> = self.targets.iter().filter(|(_, target)| target.arrived > 0).collect();
        for (id, target) in exits.iter().filter(|_| exits.len() > 1) {
            writeln!(out, "  {} left through {id:?}.", people(target.arrived))?;
        }
        let mut used: Vec<_> = self.facilities.iter().filter(|(_, facility)| facility.people > 0).collect();
        used.sort_by_key(|(_, facility)| std::cmp::Reverse(facility.people));
        for (id, facility) in used.iter().take(FACILITIES_NAMED) {
            let (kind, wait) = (&facility.kind, figure(facility.mean_wait, 0));
            writeln!(out, "  {} used {kind} {id:?}, and waited {wait} s on average.", people(facility.people))?;
            if let Some(limit) = facility.flow_limit.filter(|limit| facility.flow_10_90 > Some(NEAR_LIMIT * limit)) {
                writeln!(out, "    It ran at its limit of {limit:.2} people a second, which is an input.")?;
            }
            let boardings = facility.departures.iter().filter_map(|departure| departure.boarding.as_ref());
            if let Some(longest) = boardings.map(|boarding| boarding.time_95).reduce(f64::max) {
                writeln!(out, "    It took up to {longest:.1} s from the doors' opening until 95% were aboard.")?;
            }
        }
        if used.len() > FACILITIES_NAMED {
            writeln!(out, "  summary.json has the other {} facilities that were used.", used.len() - FACILITIES_NAMED)?;
        }
        describe_instruments(out, &self.lines, &self.areas, &self.travel_times)?;
        write!(out, "It took {:.2} s to set up and {:.2} s to simulate.", self.timing.setup_s, self.timing.loop_s)
    }
}

pub fn describe_instruments(
    out: &mut fmt::Formatter,
    lines: &BTreeMap<String, LineSummary>,
    areas: &BTreeMap<String, AreaSummary>,
    travel_times: &BTreeMap<String, TravelSummary>,
) -> fmt::Result {
    for (id, line) in lines {
        write!(out, "  Line {id:?} was crossed {}", count(line.crossings, "time"))?;
        if let Some((flow, specific)) = line.flow.zip(line.specific_flow) {
            write!(out, ", at {flow:.2} people a second, or {specific:.2} per metre of its {:.2} m", line.width)?;
        }
        match [line.left_to_right.crossings, line.right_to_left.crossings] {
            [0, _] | [_, 0] => writeln!(out, ".")?,
            [right, left] => writeln!(out, ": {right} from left to right, and {left} the other way.")?,
        }
    }
    for (id, travel) in travel_times {
        if let Some(mean) = travel.mean {
            writeln!(out, "  Travel time {id:?} was {mean:.1} s on average, for {}.", people(travel.people))?;
        }
    }
    for (id, area) in areas {
        let Some(density) = area.density else {
            writeln!(out, "  Area {id:?} was not measured, as nothing was recorded in its time.")?;
            continue;
        };
        let voronoi = area.by_frames.as_ref().and_then(|more| more.voronoi_density);
        let voronoi = voronoi.map_or(String::new(), |density| format!(" ({density:.2} by Voronoi cells)"));
        let speed = area.speed.map_or(String::new(), |speed| format!(", at {speed:.2} m/s"));
        writeln!(out, "  Area {id:?} held {density:.2} people per m² on average{voronoi}{speed}.")?;
    }
    Ok(())
}
