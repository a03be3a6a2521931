//! What changes during a run.

use super::reader::Reader;
use super::shapes::region_at;
use super::{FacilityKind, Leg, Stop};
use crate::problem::each;
use crate::{Alarm, Event, Limits, Obstacle, Quantity};

/// One action at one time. An event of the file with several actions becomes several plans.
#[derive(Clone)]
pub struct EventPlan {
    pub time: f64,
    /// Where the event stands in the file.
    pub path: String,
    pub action: Action,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a scenario has few events")]
pub enum Action {
    Shut(Stop),
    Open(Stop),
    /// The escalator with this index among the facilities stops.
    Halt(usize),
    /// An obstacle appears, so the floor of this index goes on to the next of its `grounds`.
    Obstruct(usize),
    Alarm {
        exits: Leg,
        premovement: Quantity,
    },
}

impl Reader<'_> {
    pub(super) fn events(&mut self, events: &mut [Event]) -> Vec<EventPlan> {
        let mut events: Vec<_> = each("events", events).collect();
        events.sort_by(|a, b| a.1.time.total_cmp(&b.1.time));
        let mut plans = Vec::<EventPlan>::new();
        for (path, Event { time, shut, open, stop, obstacle, alarm }) in events {
            if [&shut, &open, &stop].iter().all(|names| names.is_none()) && obstacle.is_none() && alarm.is_none() {
                let remedy = "add \"shut\", \"open\", \"stop\", \"obstacle\" or \"alarm\"";
                self.problems.error(&path, "the event does nothing", remedy);
            }
            let [shut, open, stop] = [("shut", shut), ("open", open), ("stop", stop)].map(|(key, names)| {
                let stops =
                    names.as_mut().and_then(|names| self.stops_called(names, "the event", &format!("{path}.{key}")));
                stops.unwrap_or_default().into_iter()
            });
            let mut actions: Vec<_> = shut.map(Action::Shut).chain(open.map(Action::Open)).collect();
            for stop in stop {
                match stop {
                    Stop::Facility(index) if self.is_a(FacilityKind::Escalator, stop) => {
                        actions.push(Action::Halt(index))
                    }
                    _ => self.problems.error(
                        format!("{path}.stop"),
                        "only escalators can stop",
                        "use \"shut\" for others",
                    ),
                }
            }
            actions.extend(obstacle.as_mut().and_then(|own| self.obstacle(own, &format!("{path}.obstacle"))));
            if alarm.is_some() && plans.iter().any(|plan| matches!(plan.action, Action::Alarm { .. })) {
                let remedy = "keep one, and change its exits with \"shut\" and \"open\"";
                self.problems.error(format!("{path}.alarm"), "there is an earlier alarm", remedy);
            }
            actions.extend(alarm.as_mut().and_then(|own| self.alarm(own, &format!("{path}.alarm"))));
            plans.extend(actions.into_iter().map(|action| EventPlan { time: *time, path: path.clone(), action }));
        }
        plans
    }

    fn obstacle(&mut self, obstacle: &mut Obstacle, path: &str) -> Option<Action> {
        let (floor, area_path) = (self.floor_of(&mut obstacle.floor, path), format!("{path}.area"));
        let polygons = self.polygons(&mut obstacle.area, &area_path)?;
        let plan = &mut self.floors[floor?];
        let (area, ground) = (region_at(plan.origin, &polygons), plan.grounds.last()?);
        let (cause, remedy) = if plan.grounds[0].within(&area).area() < 1e-6 {
            ("the obstacle covers no part of the floor", "move it onto the floor; to block a facility, use \"shut\"")
        } else if ground.without(&area).area() < 0.1 {
            ("the obstacle leaves nothing of the floor", "make it smaller")
        } else {
            plan.grounds.push(ground.without(&area));
            return floor.map(Action::Obstruct);
        };
        self.problems.error(area_path, cause, remedy);
        None
    }

    fn alarm(&mut self, alarm: &mut Alarm, path: &str) -> Option<Action> {
        alarm.premovement.check(Limits::DELAY, &format!("{path}.premovement"), self.problems);
        let exits = Leg::to(self.stops_called(&mut alarm.exits, "the alarm", &format!("{path}.exits"))?);
        Some(Action::Alarm { exits, premovement: alarm.premovement.clone() })
    }
}
