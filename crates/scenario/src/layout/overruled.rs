//! Warnings about what a scenario asks for, and its own events or its duration then rule out.

use super::contents::Layout;
use super::{Action, Entry, EventPlan, SourcePlan, Stop};
use crate::{Limits, Problems, Quantity, Random};

/// How many sources a message names.
const NAMED: usize = 3;

/// Why somebody is sure never to appear.
#[derive(Clone, Copy, PartialEq)]
enum Absence {
    Alarm,
    /// The event of this index has shut their vehicle's stop.
    ShutStop(usize),
    Duration,
}

/// "100 people of source "hall"", from each source's id and count. None if there is nobody.
pub fn people_of_sources<'a>(counts: impl Iterator<Item = (&'a str, u32)>) -> Option<String> {
    let counts: Vec<_> = counts.filter(|(_, count)| *count > 0).collect();
    let total: u32 = counts.iter().map(|(_, count)| count).sum();
    let mut ids: Vec<_> = counts.iter().map(|(id, _)| format!("{id:?}")).collect();
    ids.dedup();
    let sources = match &ids[..] {
        [] => return None,
        [only] => format!("source {only}"),
        [others @ .., last] if ids.len() <= NAMED => format!("sources {} and {last}", others.join(", ")),
        _ => format!("sources {} and {} more", ids[..NAMED].join(", "), ids.len() - NAMED),
    };
    Some(format!("{total} {} of {sources}", if total == 1 { "person" } else { "people" }))
}

impl Layout {
    /// The alarm with its pre-movement time, if it is given before the duration is over.
    pub fn alarm(&self) -> Option<(&EventPlan, &Quantity)> {
        self.events.iter().filter(|event| self.is_in_time(event)).find_map(|event| match &event.action {
            Action::Alarm { premovement, .. } => Some((event, premovement)),
            _ => None,
        })
    }

    fn is_in_time(&self, event: &EventPlan) -> bool {
        self.duration.is_none_or(|duration| event.time < duration)
    }

    /// For each person of a source, why they never appear, if that is sure.
    fn absences<'a>(&'a self, source: &'a SourcePlan) -> impl Iterator<Item = Option<Absence>> + 'a {
        let stop = match source.entry {
            Entry::Vehicle(vehicle) => Some(Stop::Facility(self.facilities.vehicles[vehicle].facility)),
            _ => None,
        };
        let concerns =
            |event: &EventPlan| matches!(event.action, Action::Shut(own) | Action::Open(own) if Some(own) == stop);
        let changes: Vec<_> = self.events.iter().enumerate().filter(|(_, event)| concerns(event)).collect();
        let alarm = self.alarm().map(|(event, _)| event.time);
        (0..source.count).map(move |number| {
            let due = source.schedule.due(number);
            match changes.iter().rfind(|(_, event)| event.time <= due) {
                _ if alarm.is_some_and(|alarm| due > alarm) => Some(Absence::Alarm),
                _ if self.duration.is_some_and(|duration| due > duration) => Some(Absence::Duration),
                Some((index, EventPlan { action: Action::Shut(_), .. })) => Some(Absence::ShutStop(*index)),
                _ => None,
            }
        })
    }

    /// How many of a source's people the events and the duration are sure to keep away.
    pub fn kept_away(&self, source: &SourcePlan) -> u32 {
        self.absences(source).flatten().count() as u32
    }

    /// How many of a source's people heed the alarm before their own pre-movement is over, and how many set off before they heed it.
    pub fn premovements_overruled(&self, source: &SourcePlan) -> [u32; 2] {
        let is_idle = |quantity: &Quantity| *quantity == Quantity::Fixed(0.0);
        let alarm = self.alarm().filter(|(_, theirs)| !(is_idle(theirs) && is_idle(&source.premovement)));
        let Some((alarm, theirs)) = alarm else { return [0; 2] };
        let mut counts = [0; 2];
        for (number, _) in (0..).zip(self.absences(source)).filter(|(_, absence)| absence.is_none()) {
            let (due, lot) = (source.schedule.due(number), source.first_id + source.ties.firsts(number)[1]);
            let draw = |time: &Quantity, purpose| time.draw(Limits::DELAY, &mut Random::new(self.seed, lot, purpose));
            let (sets_off, heeds) =
                (due + draw(&source.premovement, "premovement"), alarm.time + draw(theirs, "alarm"));
            let waits_for_alarm = source.way.legs().is_empty() && !is_idle(&source.premovement);
            counts[0] += u32::from(sets_off > heeds || waits_for_alarm);
            counts[1] += u32::from(sets_off < heeds && !is_idle(theirs));
        }
        counts
    }

    pub(super) fn warn_of_overruled(&self, problems: &mut Problems) {
        if !problems.has_errors() && (self.duration.is_some() || !self.events.is_empty()) {
            self.warn_of_absences(problems);
            self.warn_of_premovements(problems);
            self.warn_of_idle_events(problems);
        }
    }

    fn people(&self, count: impl Fn(&SourcePlan) -> u32) -> Option<String> {
        people_of_sources(self.sources.iter().map(|source| (source.id.as_str(), count(source))))
    }

    fn warn_of_absences(&self, problems: &mut Problems) {
        let absent =
            |cause| self.people(|source| self.absences(source).filter(|own| *own == Some(cause)).count() as u32);
        if let Some(((alarm, _), people)) = self.alarm().and_then(|alarm| Some((alarm, absent(Absence::Alarm)?))) {
            problems.warning(
                format!("{}.alarm", alarm.path),
                format!("{people} will never appear, as the alarm at {} s comes before they are due", alarm.time),
                "if they are in the building, start them no later than the alarm",
            );
        }
        for (index, event) in self.events.iter().enumerate() {
            if let Action::Shut(stop @ Stop::Facility(facility)) = event.action
                && self.facilities.vehicles.iter().any(|vehicle| vehicle.facility == facility)
                && let Some(people) = absent(Absence::ShutStop(index))
            {
                let (name, time) = (self.name_of(stop), event.time);
                problems.warning(
                    format!("{}.shut", event.path),
                    format!("{people} will never appear, as {name} is shut from {time} s and passes by"),
                    "if they must alight, shut it after it has come",
                );
            }
        }
        if let Some((duration, people)) = self.duration.and_then(|end| Some((end, absent(Absence::Duration)?))) {
            problems.warning(
                "duration",
                format!("{people} will never appear, as the duration of {duration} s ends before they are due"),
                "lengthen \"duration\", or lower the count",
            );
        }
    }

    fn warn_of_premovements(&self, problems: &mut Problems) {
        let Some((EventPlan { time, path, action: Action::Alarm { exits, .. } }, _)) = self.alarm() else { return };
        let cut_short = |source: &SourcePlan| self.premovements_overruled(source)[0];
        if let Some((first, people)) = self.sources.iter().find(|own| cut_short(own) > 0).zip(self.people(cut_short)) {
            problems.warning(
                format!("{}.premovement", first.path),
                format!("the alarm at {time} s overrides the \"premovement\" of {people}, who leave when they heed it"),
                "give the pre-movement time in the alarm, or give the sources a route and remove the alarm",
            );
        }
        // People who pass through a station carry on as they should. These are in the building, and only want to leave.
        let leaves_at_once = |source: &SourcePlan| {
            let is_exit = |stop: Stop| exits.stops().any(|exit| exit == stop);
            source.schedule.is_at_once() && matches!(source.way.legs(), [only] if only.stops().any(is_exit))
        };
        let early =
            |source: &SourcePlan| if leaves_at_once(source) { self.premovements_overruled(source)[1] } else { 0 };
        if let Some(people) = self.people(early) {
            problems.warning(
                format!("{path}.alarm.premovement"),
                format!("{people} do not wait for the alarm's \"premovement\", as their own route leads to its exits"),
                "remove their \"route\" to let them stand until they heed the alarm",
            );
        }
    }

    fn warn_of_idle_events(&self, problems: &mut Problems) {
        if let Some(late) = self.events.iter().find(|event| !self.is_in_time(event)) {
            let cause = format!("no event from {} s on takes place, as the duration is over by then", late.time);
            problems.warning(format!("{}.time", late.path), cause, "lengthen \"duration\", or remove them");
        }
        for (index, event) in self.events.iter().enumerate() {
            let Action::Open(stop) = event.action else { continue };
            let closes = |earlier: &EventPlan| match earlier.action {
                Action::Shut(other) => other == stop,
                Action::Halt(facility) => Stop::Facility(facility) == stop,
                _ => false,
            };
            if !self.events[..index].iter().any(closes) {
                let cause = format!(
                    "{} is open from the start, so opening it at {} s does nothing",
                    self.name_of(stop),
                    event.time
                );
                problems.warning(format!("{}.open", event.path), cause, "add an event that shuts it at time 0");
            }
        }
    }
}
