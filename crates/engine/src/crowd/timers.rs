//! What is due for somebody at a set time: the end of a wait, or their heeding of the alarm.

use std::cmp::Reverse;

use passus_scenario::Stop;

use super::{Crowd, Task};
use crate::stuck::Progress;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Timer {
    Wake,
    /// For the person with this id, who may have left by then.
    Alarm(u32),
}

impl Crowd {
    pub(super) fn wake_at(&mut self, slot: u32, time: f64) {
        let journey = &mut self.journeys[slot as usize];
        (journey.wakes, journey.progress) = (time, Progress::from(time));
        self.timers.push(Reverse((time.to_bits(), slot, Timer::Wake)));
    }

    pub fn end_waits(&mut self, until: f64) {
        while let Some(&Reverse((bits, slot, timer))) =
            self.timers.peek().filter(|timer| f64::from_bits(timer.0.0) <= until)
        {
            self.timers.pop();
            let (time, journey) = (f64::from_bits(bits), self.journeys[slot as usize]);
            match (timer, journey.task) {
                (Timer::Alarm(id), _) if self.person(slot).is_some_and(|person| person.id == id) => {
                    self.evacuate(slot, time)
                }
                (Timer::Wake, Task::Standing | Task::Dwelling(_)) if journey.wakes == time => {
                    self.stand_until(slot, time);
                    self.journeys[slot as usize].wakes = f64::INFINITY;
                    if let Task::Dwelling(target) = journey.task
                        && let Stop::Facility(facility) = self.stop_of(target as usize)
                    {
                        let latest_use = self.transit(slot).latest_use;
                        self.tally.uses[facility][latest_use as usize].left = Some(time);
                    }
                    match journey.task {
                        Task::Dwelling(target) if self.is_on_last_leg(slot) => {
                            self.arrive(slot, self.stop_of(target as usize), time)
                        }
                        Task::Dwelling(_) => self.next_leg(slot, time),
                        _ => self.go_on(slot, time),
                    }
                }
                _ => {}
            }
        }
    }
}
