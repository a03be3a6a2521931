//! The gradient navigation model (Dietrich and Köster 2014): people turn at once, and only their speed relaxes.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_geometry::Point;
use passus_modelling::lanes::{Fma, LANES, Points, exp};
use passus_modelling::{Build, Kind, Preset, Reviewed, read_parameters};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::integrator::angles::{acos, cos};
use crate::integrator::view::{View, total};
use crate::integrator::{Body, Continuous, Law};

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build =
        |parameters, world, execution| Continuous::boxed(read_parameters::<Parameters>(parameters), world, execution);
    Kind {
        fitted: &["people_strength", "people_range", "relaxation_time"],
        ..Kind::new::<Parameters>("gradient-navigation", presets, build)
    }
}

fn presets() -> Vec<Preset> {
    let standard = Parameters { sidestepping: true, ..PUBLISHED };
    [("standard", standard), ("dietrich-koester", PUBLISHED)]
        .map(|(name, own)| Preset::new(name, own, &Preset::walking_at(1.34)))
        .into()
}

/// Somebody who is slower than this share of their free speed sidesteps, by this turn, and changes sides about once in this many seconds.
const HELD_UP: f64 = 0.1;
const SIDESTEP: Point = Point::new(0.28, 0.96);
const CHANGING_SIDES: f64 = 4.0;

const PUBLISHED: Parameters = Parameters {
    relaxation_time: 0.5,
    people_strength: 3.59,
    people_range: 0.7,
    narrowness: 0.6,
    obstacle_strength: 20.1,
    obstacle_range: 0.25,
    sidestepping: false,
    time_step: 0.05,
};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
struct Parameters {
    /// τ, the time in which the speed follows the one that is wanted, in s.
    #[schemars(range(min = 0.05, max = 5))]
    pub relaxation_time: f64,
    /// The height of the gradient towards each person.
    #[schemars(range(min = 0, max = 1000))]
    pub people_strength: f64,
    /// The distance between centres at which it ends, in m.
    #[schemars(range(min = 0.01, max = 5))]
    pub people_range: f64,
    /// κ: somebody at the angle φ from the way ahead counts cos κφ times. More ignores those behind.
    #[schemars(range(min = 0, max = 1))]
    pub narrowness: f64,
    /// The height of the gradient towards each wall.
    #[schemars(range(min = 0, max = 1000))]
    pub obstacle_strength: f64,
    /// The distance from a body's centre at which it ends, in m.
    #[schemars(range(min = 0.01, max = 5))]
    pub obstacle_range: f64,
    /// Whether somebody whom others have brought to a stand turns aside. Otherwise two who meet along a wall can lock.
    pub sidestepping: bool,
    /// Of the integration, in s.
    #[schemars(range(min = 0.001, max = 1))]
    pub time_step: f64,
}

impl Reviewed for Parameters {}

/// g: the same direction, with a length that rises smoothly to 1.
fn limited(vector: Point) -> Point {
    let (direction, length) =
        vector.try_normalize().map_or((Point::ZERO, 0.0), |direction| (direction, vector.length()));
    let cube = length * length * length;
    let blend = if length < 1.0 { libm::exp(1.0 + 1.0 / (cube * cube - 1.0)) } else { 0.0 };
    direction * (blend * length + 1.0 - blend)
}

impl Law for Parameters {
    type Scratch = ();

    fn time_step(&self) -> f64 {
        self.time_step
    }

    fn top_speed(&self) -> f64 {
        1.0
    }

    fn wall_reach(&self, _: &Body) -> f64 {
        self.obstacle_range.max(self.people_range)
    }

    #[inline(always)]
    fn velocity<S: Simd>(&self, simd: S, body: &mut Body, view: &mut View, _: &mut (), seconds: f64) -> Point {
        let (zero, way) = (f32x16::splat(simd, 0.0), view.way);
        let mut sum = Points { x: zero, y: zero };
        view.gather(simd, self.people_range as f32);
        for first in (0..view.nearby.others.len()).step_by(LANES) {
            let ([x, y, ..], is_there) = view.nearby.others.rows(simd, first);
            let distance_squared = Points { x, y }.length_squared();
            let toward = Points { x, y }.scaled(f32x16::splat(simd, 1.0) / distance_squared.sqrt());
            let inside = distance_squared.fma(self.people_range.powi(-2) as f32, -1.0).min(-1e-6);
            let angle = acos(simd, toward.x.fma(way.x as f32, toward.y * way.y as f32)) * self.narrowness as f32;
            let height = exp(simd, f32x16::splat(simd, 1.0) / inside)
                * cos(simd, angle.min(2.0)).max(0.0)
                * view.nearby.repulsions(simd, first);
            sum = Points {
                x: sum.x + is_there.select(toward.x * height, zero),
                y: sum.y + is_there.select(toward.y * height, zero),
            };
        }
        let mut gradient = total(sum) * self.people_strength;
        view.nearby.find_nearest();
        for point in view.nearby.nearest.iter().filter(|point| point.length() < self.obstacle_range) {
            let bump = libm::exp(1.0 / (point.length_squared() / (self.obstacle_range * self.obstacle_range) - 1.0));
            gradient += point.normalize_or_zero() * self.obstacle_strength * bump;
        }
        let mut navigation = limited(way - limited(gradient));
        if self.sidestepping && body.memory < HELD_UP * body.member.person.speed && navigation.length() < 0.5 {
            body.prefers_left ^= body.random.uniform() < seconds / CHANGING_SIDES;
            let aside = way.rotate(SIDESTEP * Point::new(1.0, if body.prefers_left { 1.0 } else { -1.0 }));
            navigation = limited(aside - limited(gradient));
        }
        let wanted = body.member.person.speed * navigation.length();
        body.memory += (wanted - body.memory) * (seconds / self.relaxation_time).min(1.0);
        navigation * body.memory
    }
}
