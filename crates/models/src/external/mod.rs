//! A model that a user's own program supplies.

mod all_at_once;
mod plugin;

use std::sync::Arc;

use fearless_simd::Simd;
use passus_engine::{Model, World};
use passus_geometry::Point;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::continuous::view::View;
use crate::continuous::{Body, Continuous, Law};
use crate::{Execution, Kind, Preset, Reviewed};
use all_at_once::AllAtOnce;
pub use all_at_once::{Outlook, Scenery};
pub(crate) use plugin::Plugged;
pub use plugin::{Parameter, Plugin, Plugins, RULE, RULE_PREFIX, Service};

pub(crate) const KIND: Kind = Kind {
    name: "external",
    presets: || vec![Preset::new("standard", Parameters { name: String::new() }, &Preset::walking_at(1.34))],
    schema: || schemars::schema_for!(Parameters).to_value(),
    review: crate::review::<Parameters>,
    fitted: &[],
    suit: |_, _| {},
    review_for: crate::has_static_fields,
    build: |_, _, _| unreachable!("a scenario with an external model is refused unless that is supplied"),
};

#[derive(Serialize, Deserialize, JsonSchema)]
struct Parameters {
    /// What the program that supplies the model calls it.
    name: String,
}

impl Reviewed for Parameters {}

/// Somebody else, as a [`VelocityModel`] sees them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Neighbour {
    /// From the person to them, in m.
    pub offset: [f64; 2],
    /// In m/s.
    pub velocity: [f64; 2],
    /// In m.
    pub radius: f64,
}

/// What one person knows at the start of a time step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Surroundings<'a> {
    /// Their id in the trajectories.
    pub id: u32,
    /// In m/s.
    pub velocity: [f64; 2],
    /// In m/s, with any zone's factor.
    pub free_speed: f64,
    /// In m.
    pub radius: f64,
    /// A unit vector along the shortest way to where they are going. It is zero while they stay or wait.
    pub way: [f64; 2],
    /// Everybody within reach whom no wall hides.
    pub neighbours: &'a [Neighbour],
    /// From the person to the nearest point of each wall or corner within reach, in m.
    pub walls: &'a [[f64; 2]],
    /// The length of this step, in s.
    pub seconds: f64,
}

/// A pedestrian model of your own. passus does the routes, the facilities, the threads and the output,
/// and lets nobody into a wall. Results are repeatable if [`Self::velocity`] depends on its argument alone.
pub trait VelocityModel: Send + Sync + 'static {
    /// What the run folder and the report call it.
    fn name(&self) -> &str;

    /// The velocity for the next time step, in m/s. It is cut to twice the free speed, and one that is not finite counts as zero.
    fn velocity(&self, surroundings: &Surroundings) -> [f64; 2];

    /// From 0.001 to 1 s.
    fn time_step(&self) -> f64 {
        0.05
    }

    /// How far people and walls are seen, from 0.1 to 20 m.
    fn reach(&self) -> f64 {
        2.0
    }
}

fn within(value: f64, least: f64, most: f64) -> f64 {
    if value.is_nan() { least } else { value.clamp(least, most) }
}

pub(crate) fn build(plugged: &Plugged, world: Arc<World>, execution: &Execution) -> Box<dyn Model> {
    match *plugged.service() {
        Service::MovesEach(ref model) => Continuous::boxed(External(model.clone()), world, execution),
        Service::MovesAll { time_step, reach, .. } => {
            Continuous::boxed(AllAtOnce::new(plugged.clone(), time_step, reach), world, execution)
        }
        Service::ChoosesRoutes { .. } => unreachable!("it was looked up as a model"),
    }
}

fn neighbours(view: &View) -> Vec<Neighbour> {
    let others = &view.scratch.others;
    let neighbour = |row: usize| {
        let [x, y, vx, vy, radius] = [0, 1, 2, 3, 4].map(|column| f64::from(others.column(column)[row]));
        Neighbour { offset: [x, y], velocity: [vx, vy], radius }
    };
    (0..others.len()).map(neighbour).collect()
}

struct External(Arc<dyn VelocityModel>);

impl External {
    fn reach(&self) -> f64 {
        within(self.0.reach(), 0.1, 20.0)
    }

    fn ask(&self, body: &Body, view: &mut View, seconds: f64) -> Point {
        view.scratch.find_nearest();
        let person = body.member.person;
        let surroundings = Surroundings {
            id: person.id,
            velocity: body.velocity.into(),
            free_speed: person.speed,
            radius: person.radius,
            way: view.way.into(),
            neighbours: &neighbours(view),
            walls: &view.scratch.nearest.iter().map(Point::to_array).collect::<Vec<_>>(),
            seconds,
        };
        self.0.velocity(&surroundings).into()
    }
}

impl Law for External {
    fn time_step(&self) -> f64 {
        within(self.0.time_step(), 0.001, 1.0)
    }

    fn top_speed(&self) -> f64 {
        2.0
    }

    fn wall_reach(&self, _: &Body) -> f64 {
        self.reach()
    }

    #[inline(always)]
    fn velocity<S: Simd>(&self, simd: S, body: &mut Body, view: &mut View, seconds: f64) -> Point {
        view.gather(simd, self.reach() as f32);
        self.ask(body, view, seconds)
    }
}
