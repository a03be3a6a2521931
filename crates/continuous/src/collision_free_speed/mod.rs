//! The collision-free speed model (Tordeux, Chraibi and Seyfried 2016): repulsion sets the direction, and the gap ahead the speed.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_geometry::Point;
use passus_modelling::lanes::{Fma, LANES, Points, exp};
use passus_modelling::{Build, Kind, Preset, Reviewed, read_parameters};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::integrator::view::{View, total};
use crate::integrator::{Body, Continuous, Law};

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build =
        |parameters, world, execution| Continuous::boxed(read_parameters::<Parameters>(parameters), world, execution);
    Kind {
        fitted: &["time_gap", "people_strength", "people_range"],
        ..Kind::new::<Parameters>("collision-free-speed", presets, build)
    }
}

fn presets() -> Vec<Preset> {
    vec![Preset::new("standard", STANDARD, &Preset::walking_at(1.34))]
}

/// These are JuPedSim's defaults.
const STANDARD: Parameters = Parameters {
    time_gap: 1.0,
    people_strength: 8.0,
    people_range: 0.1,
    obstacle_strength: 5.0,
    obstacle_range: 0.02,
    reach: 3.0,
    time_step: 0.01,
};
/// This bound on the exponent keeps the repulsion of overlapping bodies finite.
const STEEPEST: f32 = 30.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
struct Parameters {
    /// T, the time in which people would reach the body ahead, in s. More lowers every flow.
    #[schemars(range(min = 0.1, max = 10))]
    pub time_gap: f64,
    /// How strongly somebody who touches turns a person, where the way ahead counts 1.
    #[schemars(range(min = 0, max = 1000))]
    pub people_strength: f64,
    /// The gap over which that falls to 1/e, in m.
    #[schemars(range(min = 0.01, max = 5))]
    pub people_range: f64,
    /// The same strength for walls.
    #[schemars(range(min = 0, max = 1000))]
    pub obstacle_strength: f64,
    /// The same range for walls, in m.
    #[schemars(range(min = 0.005, max = 5))]
    pub obstacle_range: f64,
    /// People and walls further than this have no effect, in m.
    #[schemars(range(min = 0.5, max = 10))]
    pub reach: f64,
    /// Of the integration, in s.
    #[schemars(range(min = 0.001, max = 1))]
    pub time_step: f64,
}

impl Reviewed for Parameters {}

impl Parameters {
    /// The direction of somebody among the others that `view` has gathered.
    #[inline(always)]
    fn direction<S: Simd>(&self, simd: S, radius: f64, view: &mut View) -> Point {
        let zero = f32x16::splat(simd, 0.0);
        let mut sum = Points { x: zero, y: zero };
        for first in (0..view.nearby.others.len()).step_by(LANES) {
            let ([x, y, _, _, radii, _], is_there) = view.nearby.others.rows(simd, first);
            let distance = Points { x, y }.length_squared().sqrt();
            let overlap = (radii + radius as f32 - distance) * (1.0 / self.people_range) as f32;
            let weight = exp(simd, overlap.min(STEEPEST)) * view.nearby.repulsions(simd, first) / distance;
            sum = Points { x: sum.x + is_there.select(x * weight, zero), y: sum.y + is_there.select(y * weight, zero) };
        }
        let mut direction = view.way - total(sum) * self.people_strength;
        view.nearby.find_nearest();
        for point in &view.nearby.nearest {
            let overlap = ((radius - point.length()) / self.obstacle_range).min(STEEPEST.into());
            direction -= point.normalize_or_zero() * self.obstacle_strength * libm::exp(overlap);
        }
        direction.normalize_or_zero()
    }
}

/// The gap to the nearest body that somebody would meet in a direction.
#[inline(always)]
fn gap_ahead<S: Simd>(simd: S, radius: f64, direction: Point, view: &View) -> f64 {
    let (mut gaps, [along_x, along_y]) = (f32x16::splat(simd, f32::INFINITY), [direction.x as f32, direction.y as f32]);
    for first in (0..view.nearby.others.len()).step_by(LANES) {
        let ([x, y, _, _, radii, _], is_there) = view.nearby.others.rows(simd, first);
        let (ahead, aside) = (x.fma(along_x, y * along_y), y.fma(along_x, x * -along_y));
        let contact = radii + radius as f32;
        let is_in_the_way = is_there & ahead.simd_ge(0.0) & aside.abs().simd_le(contact);
        gaps = is_in_the_way.select(gaps.min(Points { x, y }.length_squared().sqrt() - contact), gaps);
    }
    gaps.to_array().into_iter().fold(f32::INFINITY, f32::min).into()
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
        self.reach
    }

    #[inline(always)]
    fn velocity<S: Simd>(&self, simd: S, body: &mut Body, view: &mut View, _: &mut (), _: f64) -> Point {
        let person = body.member.person;
        view.gather(simd, self.reach as f32);
        let direction = self.direction(simd, person.radius, view);
        let speed = (gap_ahead(simd, person.radius, direction, view) / self.time_gap).clamp(0.0, person.speed);
        // Somebody who waits wants to go nowhere, and only makes way for those who are close.
        let is_close = || gap_ahead(simd, person.radius, -direction, view) < self.people_range;
        if view.way != Point::ZERO || is_close() { direction * speed } else { Point::ZERO }
    }
}
