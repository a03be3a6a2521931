//! What events do to the crowd.

use std::cmp::Reverse;

use passus_scenario::{Action, EventPlan, Limits, Random, Stop};

use super::journey::EVACUATING;
use super::{Crowd, Task, Timer};
use crate::routes::SHUT_FOR_NOW;
use crate::stuck::Progress;

impl Crowd {
    /// Carries out one of the layout's events. Nobody knows of it until [`Self::spread_news`].
    pub fn carry_out(&mut self, index: usize, now: f64) {
        self.guide.iter_mut().for_each(|guide| guide.events = index as u32 + 1);
        match self.world.layout.events[index].action {
            Action::Shut(stop) => self.shut(stop, index),
            Action::Open(stop) => {
                self.conditions.set_penalty(stop, 0.0);
                if let Stop::Facility(facility) = stop {
                    self.conditions.is_halted[facility] = false;
                }
            }
            Action::Halt(facility) => self.conditions.is_halted[facility] = true,
            Action::Obstruct(floor) => {
                self.conditions.epochs[floor] += 1;
                self.renew_visits();
            }
            Action::Alarm { .. } => {
                self.alarm = Some(index);
                let slots: Vec<_> = self.people().map(|(slot, ..)| slot).collect();
                slots.into_iter().for_each(|slot| self.alert(slot, now));
            }
        }
    }

    /// For good, unless an event from the one of this index on opens it.
    pub fn shut(&mut self, stop: Stop, first_event: usize) {
        let later = &self.world.layout.events[first_event..];
        let opens = later.iter().any(|later| matches!(later.action, Action::Open(other) if other == stop));
        self.conditions.set_penalty(stop, if opens { SHUT_FOR_NOW } else { f64::INFINITY });
    }

    /// Everybody who is under way chooses again, under the present conditions.
    pub fn spread_news(&mut self, now: f64) {
        self.plans.clear();
        self.steering.picks.clear();
        self.guide.iter_mut().for_each(|guide| guide.conditions = self.conditions.clone().into());
        let tasks: Vec<_> = self.people().map(|(slot, _, journey)| (slot, journey.task)).collect();
        for (slot, task) in tasks {
            self.reopen_choices(slot, true);
            if matches!(task, Task::Standing | Task::Stranded | Task::Dwelling(_) | Task::Riding | Task::Aboard) {
                continue;
            }
            let before = self.journeys[slot as usize];
            self.think_again(slot);
            let journey = &mut self.journeys[slot as usize];
            match (task, journey.task) {
                (Task::Trapped, Task::Trapped) => journey.progress = before.progress,
                _ => (journey.progress, journey.changes) = (Progress::from(now), 0),
            }
        }
    }

    /// If the alarm has been given, somebody who is there from `time` on heeds it when their pre-movement is over.
    pub(super) fn alert(&mut self, slot: u32, time: f64) {
        let layout = &self.world.layout;
        let Some(EventPlan { time: given, action: Action::Alarm { premovement, .. }, .. }) =
            self.alarm.map(|event| &layout.events[event])
        else {
            return;
        };
        let id = self.at(slot).person().id;
        let heeds = time
            .max(given + premovement.draw(Limits::DELAY, &mut Random::new(layout.seed, self.lot_of(slot), "alarm")));
        self.timers.push(Reverse((heeds.to_bits(), slot, Timer::Alarm(id))));
    }

    pub fn has_heeded_alarm(&self, slot: u32) -> bool {
        self.journeys[slot as usize].leg == EVACUATING
    }

    pub(super) fn evacuate(&mut self, slot: u32, time: f64) {
        // Somebody who is just leaving has no leg either.
        if self.has_heeded_alarm(slot) {
            return;
        }
        let journey = &mut self.journeys[slot as usize];
        (journey.leg, journey.wakes) = (EVACUATING, f64::INFINITY);
        match self.journeys[slot as usize].task {
            Task::Riding | Task::Aboard => {}
            Task::Stranded if self.is_injured(slot) => {}
            Task::Standing | Task::Stranded => {
                self.stand_until(slot, time);
                self.go_on(slot, time);
            }
            _ => self.go_on(slot, time),
        }
    }
}
