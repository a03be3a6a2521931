//! A summary in plain words, for the terminal and the report.

use std::fmt;

use crate::{Status, Summary};

/// How many stuck people are named before the rest are left to `summary.json`.
const NAMED: usize = 5;

fn people(count: u64) -> String {
    if count == 1 { "1 person".into() } else { format!("{count} people") }
}

fn time(seconds: f64) -> String {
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
        let end = time(self.end_time);
        let mut text = match (self.status, self.egress_time) {
            (Status::Interrupted, _) => format!("The run was interrupted at {end}, so these results are partial."),
            (Status::Stuck, _) => format!(
                "The run ended at {end} with {} stuck, so there is no egress time.",
                people(self.stuck.len() as u64)
            ),
            (_, Some(egress)) if self.arrived == 1 => return format!("The one person arrived after {}.", time(egress)),
            (_, Some(egress)) => {
                return format!("All {} arrived, the last after {}.", people(self.arrived), time(egress));
            }
            (Status::Finished, None) => return "The sources hold nobody, so nothing happened.".into(),
            (Status::DurationReached, None) => format!("The run reached its duration of {end}."),
        };
        text += &format!(" Of {}, {} had arrived and {} had not.", people(self.spawned), self.arrived, self.remaining);
        if self.not_spawned > 0 {
            text += &format!(" Another {} had yet to start.", self.not_spawned);
        }
        text
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", self.verdict())?;
        for person in self.stuck.iter().take(NAMED) {
            let (id, floor) = (person.id, &person.floor);
            writeln!(
                out,
                "  Person {id} is stuck at ({:.2}, {:.2}) on floor {floor:?}, since {:.0} s.",
                person.x, person.y, person.since
            )?;
        }
        if self.stuck.len() > NAMED {
            writeln!(out, "  summary.json lists the other {}.", self.stuck.len() - NAMED)?;
        }
        let exits: Vec<_> = self.targets.iter().filter(|(_, target)| target.arrived > 0).collect();
        for (id, target) in exits.iter().filter(|_| exits.len() > 1) {
            writeln!(out, "  {} left through {id:?}.", people(target.arrived))?;
        }
        for (id, line) in &self.lines {
            let flow = line.flow.map_or(String::new(), |flow| format!(", at {flow:.2} people a second"));
            writeln!(
                out,
                "  Line {id:?} was crossed {} time{}{flow}.",
                line.crossings,
                if line.crossings == 1 { "" } else { "s" }
            )?;
        }
        for (id, area) in &self.areas {
            match (area.density, area.speed) {
                (Some(density), Some(speed)) => {
                    writeln!(out, "  Area {id:?} held {density:.2} people per m² on average, at {speed:.2} m/s.")?
                }
                (Some(density), None) => writeln!(out, "  Area {id:?} held {density:.2} people per m² on average.")?,
                (None, _) => writeln!(out, "  Area {id:?} was not measured, as the run ended too early.")?,
            }
        }
        write!(out, "It took {:.2} s to set up and {:.2} s to simulate.", self.timing.setup_s, self.timing.loop_s)
    }
}
