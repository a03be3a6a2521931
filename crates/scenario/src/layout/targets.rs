//! Reading targets, and making one of each counter of a service point.

use passus_geometry::shapes;

use super::facilities::{Entrance, FacilityKind};
use super::reader::Reader;
use super::target_plan::TargetPlan;
use crate::shape::spell;
use crate::{Limits, ServicePoint, Target};

const COUNTER_RADIUS: f64 = 0.15;

impl Reader<'_> {
    pub(super) fn target(&mut self, target: &mut Target, path: &str) -> TargetPlan {
        target.wait.check(Limits::DELAY, &format!("{path}.wait"), self.problems);
        let floor = self.floor_of(&mut target.floor, path);
        let area = self.area_on(floor, &mut target.area, &format!("target {:?}", target.id), &format!("{path}.area"));
        TargetPlan {
            id: target.id.clone(),
            floor: floor.unwrap_or(0),
            area: area.unwrap_or_default(),
            wait: target.wait.clone(),
            capacity: target.capacity,
            flow: target.flow,
            signal: target.signal,
            counter_of: None,
        }
    }

    /// Adds a target for each counter of the service points that are sound.
    pub(super) fn counters(&mut self, service_points: &[ServicePoint]) {
        let first = self.facilities.all.iter().take_while(|own| own.kind != FacilityKind::ServicePoint).count();
        for (facility, own) in (first..).zip(service_points) {
            let Some(&Entrance { floor, .. }) =
                self.facilities.entrances.iter().find(|entrance| entrance.facility == facility)
            else {
                continue;
            };
            for (index, &place) in own.counters.iter().enumerate() {
                let area = self.floors[floor].cut(&[shapes::circle(place.into(), COUNTER_RADIUS)]);
                if area.is_empty() {
                    let cause = format!("has a counter at {}, where nobody can stand", spell(place.into()));
                    let remedy = "move it onto the floor, and out of the queue";
                    self.facilities.all[facility].label().refuse(
                        self.problems,
                        &format!("counters.{index}"),
                        &cause,
                        remedy,
                    );
                    continue;
                }
                let (id, wait, counter_of) =
                    (format!("{} {}", own.id, index + 1), own.service_time.clone(), Some(facility));
                self.targets.push(TargetPlan {
                    id,
                    floor,
                    area,
                    wait,
                    capacity: None,
                    flow: None,
                    signal: None,
                    counter_of,
                });
            }
        }
    }
}
