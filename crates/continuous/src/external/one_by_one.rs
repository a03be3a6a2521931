//! A model that is asked for each person's velocity in a call of its own.

use std::sync::Arc;

use fearless_simd::Simd;
use passus_geometry::Point;

use super::limits::{limited_reach, limited_time_step};
use super::scenery::neighbours;
use super::velocity_model::{Surroundings, VelocityModel};
use crate::integrator::view::View;
use crate::integrator::{Body, Law};

pub struct OneByOne(pub Arc<dyn VelocityModel>);

impl OneByOne {
    fn reach(&self) -> f64 {
        limited_reach(self.0.reach())
    }

    fn ask(&self, body: &Body, view: &mut View, seconds: f64) -> Point {
        view.nearby.find_nearest();
        let person = body.member.person;
        let surroundings = Surroundings {
            id: person.id,
            velocity: body.velocity.into(),
            free_speed: person.speed,
            radius: person.radius,
            way: view.way.into(),
            neighbours: &neighbours(view),
            walls: &view.nearby.nearest.iter().map(Point::to_array).collect::<Vec<_>>(),
            seconds,
        };
        self.0.velocity(&surroundings).into()
    }
}

impl Law for OneByOne {
    type Scratch = ();

    fn time_step(&self) -> f64 {
        limited_time_step(self.0.time_step())
    }

    fn top_speed(&self) -> f64 {
        2.0
    }

    fn wall_reach(&self, _: &Body) -> f64 {
        self.reach()
    }

    #[inline(always)]
    fn velocity<S: Simd>(&self, simd: S, body: &mut Body, view: &mut View, _: &mut (), seconds: f64) -> Point {
        view.gather(simd, self.reach() as f32);
        self.ask(body, view, seconds)
    }
}
