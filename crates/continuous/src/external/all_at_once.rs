//! A model that is asked for everybody's velocity in one call, as one in another language must be.

use fearless_simd::Simd;
use passus_engine::World;
use passus_geometry::Point;

use super::limits::{limited_reach, limited_time_step};
use super::plugin::{Plugged, Service};
use super::scenery::{Outlook, Scenery, neighbours};
use crate::integrator::view::View;
use crate::integrator::{Body, Law, Survey};

pub(crate) struct AllAtOnce {
    plugged: Plugged,
    time_step: f64,
    reach: f64,
    /// The velocity that the plugin gave each slot's person for this time step.
    velocities: Vec<Point>,
    fault: Option<String>,
}

impl AllAtOnce {
    pub fn new(plugged: Plugged, time_step: f64, reach: f64) -> Self {
        let (time_step, reach) = (limited_time_step(time_step), limited_reach(reach));
        Self { plugged, time_step, reach, velocities: Vec::new(), fault: None }
    }

    fn ask(&self, scenery: &Scenery) -> Result<Vec<[f64; 2]>, String> {
        let Service::MovesAll { velocities, .. } = self.plugged.service() else { unreachable!("it was built so") };
        let (found, name, people) = (velocities(scenery, &self.plugged.values())?, &self.plugged.name, &scenery.people);
        if found.len() != people.len() {
            return Err(format!("the model {name:?} gave {} velocities for {} people", found.len(), people.len()));
        }
        match found.iter().zip(people).find(|(velocity, _)| !Point::from(**velocity).is_finite()) {
            Some((velocity, Outlook { id, .. })) => {
                Err(format!("the model {name:?} gave person {id} the velocity {velocity:?} at {:.2} s", scenery.time))
            }
            None => Ok(found),
        }
    }
}

impl Law for AllAtOnce {
    type Scratch = ();

    fn time_step(&self) -> f64 {
        self.time_step
    }

    fn top_speed(&self) -> f64 {
        2.0
    }

    fn wall_reach(&self, _: &Body) -> f64 {
        self.reach
    }

    fn prepare(&mut self, world: &World, survey: Survey) {
        self.velocities.clear();
        if self.fault.is_some() {
            return;
        }
        let (floor, [time, end], mut people) = (&world.layout.floors[survey.floor], survey.span, Vec::new());
        survey.look(world, self.reach, |body, view| {
            let person = body.member.person;
            people.push(Outlook {
                id: person.id,
                position: (person.position + floor.origin).into(),
                velocity: body.velocity.into(),
                free_speed: person.speed,
                radius: person.radius,
                way: view.way.into(),
                neighbours: neighbours(view),
                walls: view.nearby.nearest.iter().map(Point::to_array).collect(),
                slot: body.member.slot,
            });
        });
        people.sort_unstable_by_key(|person| person.id);
        let scenery = Scenery { floor: floor.id.clone(), time, seconds: end - time, people };
        match self.ask(&scenery) {
            Ok(found) => {
                for (&Outlook { slot, .. }, velocity) in scenery.people.iter().zip(found) {
                    self.velocities.resize(self.velocities.len().max(slot as usize + 1), Point::ZERO);
                    self.velocities[slot as usize] = velocity.into();
                }
            }
            Err(fault) => self.fault = Some(fault),
        }
    }

    fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    #[inline(always)]
    fn velocity<S: Simd>(&self, _: S, body: &mut Body, _: &mut View, _: &mut (), _: f64) -> Point {
        self.velocities.get(body.member.slot as usize).copied().unwrap_or_default()
    }
}
