//! Summaries and measurements in plain words, for the terminal and the report.

use std::collections::BTreeMap;
use std::fmt;

use crate::{AreaSummary, Jam, LineSummary, Measurement, Status, Summary, TravelSummary};

/// How many stuck people are named before the rest are left to `summary.json`.
const NAMED: usize = 5;
const FACILITIES_NAMED: usize = 12;

pub(crate) fn people(count: u64) -> String {
    if count == 1 { "1 person".into() } else { format!("{count} people") }
}

/// A number with its noun, such as "1 row" or "2 rows".
pub(crate) fn count(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn time(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    if whole < 120 {
        format!("{seconds:.1} s")
    } else {
        format!("{seconds:.1} s ({} min {} s)", whole / 60, whole % 60)
    }
}

/// A figure, or a dash where there is none.
pub(crate) fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("–".into(), |value| format!("{value:.decimals$}"))
}

impl Summary {
    /// How the run ended, and what became of its people.
    pub(crate) fn verdict(&self) -> String {
        let (end, trapped) = (time(self.end_time), self.stuck.iter().filter(|person| person.trapped).count() as u64);
        let mut text = match (self.status, self.egress_time) {
            (Status::Interrupted, _) => format!("The run was interrupted at {end}, so these results are partial."),
            (Status::Stuck, _) if self.stuck.is_empty() => {
                format!("The run ended at {end}, as a source had no room for its people.")
            }
            (Status::Stuck, _) if self.stuck.iter().all(|person| person.left_behind) => {
                let last = self.helping.as_ref().and_then(|helping| helping.last_arrival);
                format!(
                    "Nobody came for {} who could not leave alone, so there is no egress time.{}",
                    people(self.stuck.len() as u64),
                    last.map_or(String::new(), |last| format!(" The last of the others arrived after {}.", time(last)))
                )
            }
            (Status::Stuck, _) if trapped > 0 => {
                let others = self.stuck.len() as u64 - trapped;
                let others = if others > 0 { format!(" and {others} stuck") } else { String::new() };
                format!(
                    "The run ended at {end} with {} trapped without any way to their destination{others}, so there is no egress time.",
                    people(trapped)
                )
            }
            (Status::Finished, egress) if self.removed > 0 => {
                let last = egress.map_or(String::new(), |egress| format!(", the last after {}", time(egress)));
                return format!("{} arrived{last}. A program took {} out.", people(self.arrived), self.removed);
            }
            (_, Some(egress)) if self.not_spawned > 0 => {
                return format!(
                    "All {} who had come arrived, the last after {}. Events kept another {} away.",
                    people(self.arrived),
                    time(egress),
                    self.not_spawned
                );
            }
            (Status::Stuck, _) => format!(
                "The run ended at {end} with {} stuck, so there is no egress time.",
                people(self.stuck.len() as u64)
            ),
            (_, Some(egress)) if self.arrived == 1 => return format!("The one person arrived after {}.", time(egress)),
            (_, Some(egress)) => {
                return format!("All {} arrived, the last after {}.", people(self.arrived), time(egress));
            }
            (Status::Finished, None) if self.not_spawned > 0 => return "Events kept everybody away.".into(),
            (Status::Finished, None) => return "The sources hold nobody, so nothing happened.".into(),
            (Status::DurationReached, None) if self.targets.is_empty() && self.not_spawned == 0 => {
                return format!("The run reached its duration of {end}, with {} walking on.", people(self.remaining));
            }
            (Status::DurationReached, None) => format!("The run reached its duration of {end}."),
        };
        text += &format!(" Of {}, {} had arrived and {} had not.", people(self.spawned), self.arrived, self.remaining);
        if self.not_spawned > 0 {
            text += &format!(" Another {} had yet to start.", self.not_spawned);
        }
        text
    }
}

/// From this share of its limit on, a facility's flow is that of the limit and not of the crowd.
const NEAR_LIMIT: f64 = 0.95;

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", self.verdict())?;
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

fn describe_instruments(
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

/// `landmark` is what the worst jam is near.
pub(crate) fn about_jams(jams: &[Jam], names_floor: bool, landmark: Option<String>) -> String {
    let Some(Jam { floor, x, y, first, last, duration, most_people, .. }) = jams.first() else {
        return "Nothing jammed.".into();
    };
    let opening =
        if jams.len() == 1 { "It jammed".into() } else { format!("It jammed in {} places, worst", jams.len()) };
    let floor = if names_floor { format!(" on floor “{floor}”") } else { String::new() };
    let near = landmark.map_or(String::new(), |name| format!(", near {name}"));
    format!(
        "{opening} at ({x:.1}, {y:.1}){floor}{near}: for {duration:.0} s between {first:.0} s and {last:.0} s, with up to {most_people} people."
    )
}

impl Measurement {
    pub(crate) fn verdict(&self) -> String {
        let were = if self.people == 1 { "was" } else { "were" };
        let [from, to] = self.during;
        let is_partial = (from - self.first).max(self.last - to) > 1.01 / self.fps;
        let window = format!(" Apart from lines, all figures are for {from:.1} s to {to:.1} s only.");
        format!(
            "{} {were} seen, from {:.1} s to {:.1} s.{}",
            people(self.people),
            self.first,
            self.last,
            if is_partial { &window } else { "" }
        )
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", self.verdict())?;
        describe_instruments(out, &self.lines, &self.areas, &self.travel_times)?;
        if let Some(speed) = self.crowd.as_ref().and_then(|crowd| crowd.get("speed")?.mean) {
            writeln!(out, "  They moved at {speed:.2} m/s on average.")?;
        }
        if let Some(jams) = &self.jams {
            writeln!(out, "  {}", about_jams(jams, jams.iter().any(|jam| jam.floor != jams[0].floor), None))?;
        }
        let [first, last] = self.frames;
        write!(
            out,
            "Read as {} in {}, and measured on frames {first} to {last} at {} a second.",
            self.format,
            self.unit,
            (self.fps * 1000.0).round() / 1000.0
        )
    }
}

/// One word for a POSIX shell.
pub(crate) fn quoted(word: &str) -> String {
    let is_safe = |character: char| character.is_ascii_alphanumeric() || "-_.,:/=".contains(character);
    if !word.is_empty() && word.chars().all(is_safe) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
