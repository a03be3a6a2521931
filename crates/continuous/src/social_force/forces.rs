//! Seer 2015, eqs. 3.1 to 3.6, for sixteen neighbours or wall points at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use passus_geometry::Point;
use passus_modelling::lanes::{Fma, LANES, Points, exp, first_lanes};

use super::parameters::{Parameters, Repulsion};
use crate::integrator::angles::acos;
use crate::integrator::view::{View, total};
use crate::integrator::{Body, Law};

/// In the passive mode (section 4.2.4) the velocity is dropped after every step. We take the step of
/// that rule as this many seconds, so that how far people give way does not depend on the integration's.
const PASSIVE_STEP: f64 = 0.1;
/// People who are slower than this, in m/s, have no direction of their own. Eq. 3.5 also divides by the relative speed.
const STANDING: f64 = 1e-3;

/// What repels, relative to the person.
#[derive(Clone, Copy)]
struct Others<S: Simd> {
    offset: Points<S>,
    velocity: Points<S>,
    /// The distance at which they touch.
    contact: f32x16<S>,
    /// Their share of the repulsion, apart from that of contact.
    share: f32x16<S>,
    is_there: mask32x16<S>,
}

/// The strength, the range and λ.
type Falloff = [f64; 3];

impl Parameters {
    /// The accelerations of somebody who faces `ahead`, added to `sum`.
    #[inline(always)]
    fn repel<S: Simd>(
        &self,
        simd: S,
        others: Others<S>,
        [strength, range, behind]: Falloff,
        ahead: Point,
        seconds: f64,
        sum: &mut Points<S>,
    ) {
        let Others { offset, velocity, contact, share, is_there } = others;
        let (zero, [ahead_x, ahead_y]) = (f32x16::splat(simd, 0.0), [ahead.x as f32, ahead.y as f32]);
        let distance = offset.length_squared().sqrt();
        let toward = offset.scaled(f32x16::splat(simd, 1.0) / distance);
        let cosine = toward.x.fma(ahead_x, toward.y * ahead_y);
        let weight = cosine.fma((strength * (1.0 - behind) / 2.0) as f32, (strength * (1.0 + behind) / 2.0) as f32);
        let mut force = match self.repulsion {
            // Eq. 3.2 is misprinted: the force falls with distance, and points away.
            Repulsion::Circular => {
                toward.scaled(weight * exp(simd, (contact - distance) * (1.0 / range) as f32) * -1.0)
            }
            Repulsion::Elliptical => {
                let step = velocity.scaled(f32x16::splat(simd, self.look_ahead as f32));
                let span = distance + Points { x: offset.x + step.x, y: offset.y + step.y }.length_squared().sqrt();
                let minor_axis = (span * span - step.length_squared()).max(0.0).sqrt();
                toward.scaled(weight * exp(simd, minor_axis * (-0.5 / range) as f32) * -1.0)
            }
            Repulsion::Split => {
                let angle = acos(simd, cosine);
                let slope = angle / velocity.length_squared().sqrt().max(STANDING as f32);
                let braking =
                    exp(simd, (slope * angle).fma(-self.braking_focus as f32, distance * -self.braking_decay as f32));
                let evading = exp(simd, slope.fma(-self.evading_focus as f32, distance * -self.evading_decay as f32));
                // Somebody straight ahead is passed on the right.
                let is_on_left = toward.y.fma(ahead_x, toward.x * -ahead_y).simd_ge(0.0);
                let (back, left) = (
                    braking * self.braking_strength as f32,
                    is_on_left.select(zero - evading, evading) * self.evading_strength as f32,
                );
                Points { x: back.fma(-ahead_x, left * -ahead_y), y: back.fma(-ahead_y, left * ahead_x) }
            }
        };
        force = force.scaled(share);
        if self.contact {
            let overlap = (contact - distance).max(0.0);
            // More friction than this would reverse the sliding within one step.
            let grip = (overlap * self.contact_friction as f32).min((0.25 / seconds) as f32);
            let (push, rub) =
                (overlap * self.contact_stiffness as f32, grip * (velocity.y * toward.x - velocity.x * toward.y));
            force =
                Points { x: force.x - push * toward.x - rub * toward.y, y: force.y - push * toward.y + rub * toward.x };
        }
        *sum = Points { x: sum.x + is_there.select(force.x, zero), y: sum.y + is_there.select(force.y, zero) };
    }
}

impl Law for Parameters {
    type Scratch = ();

    fn time_step(&self) -> f64 {
        self.time_step
    }

    fn top_speed(&self) -> f64 {
        self.top_speed
    }

    fn wall_reach(&self, _: &Body) -> f64 {
        self.reach
    }

    #[inline(always)]
    fn velocity<S: Simd>(&self, simd: S, body: &mut Body, view: &mut View, _: &mut (), seconds: f64) -> Point {
        let (person, zero) = (body.member.person, f32x16::splat(simd, 0.0));
        let own = if body.member.is_seeking() { body.velocity } else { Point::ZERO };
        let ahead = if own.length() > STANDING { own.normalize() } else { view.way };
        let ([own_x, own_y], mut sum) = ([own.x as f32, own.y as f32], Points { x: zero, y: zero });
        view.gather(simd, self.reach.max(2.5 * person.radius) as f32);
        for first in (0..view.nearby.others.len()).step_by(LANES) {
            let ([x, y, vx, vy, radii, _], is_there) = view.nearby.others.rows(simd, first);
            let velocity = Points { x: vx, y: vy }.minus(own_x, own_y);
            let (contact, share) = (radii + person.radius as f32, view.nearby.repulsions(simd, first));
            let others = Others { offset: Points { x, y }, velocity, contact, share, is_there };
            self.repel(
                simd,
                others,
                [self.people_strength, self.people_range, self.people_anisotropy],
                ahead,
                seconds,
                &mut sum,
            );
        }
        view.nearby.find_nearest();
        for points in view.nearby.nearest.chunks(LANES) {
            let (mut x, mut y) = ([1.0; LANES], [1.0; LANES]);
            for (lane, point) in points.iter().enumerate() {
                (x[lane], y[lane]) = (point.x as f32, point.y as f32);
            }
            let walls = Others {
                offset: Points { x: f32x16::from_slice(simd, &x), y: f32x16::from_slice(simd, &y) },
                velocity: Points { x: zero, y: zero }.minus(own_x, own_y),
                contact: f32x16::splat(simd, person.radius as f32),
                share: f32x16::splat(simd, 1.0),
                is_there: first_lanes(simd, points.len()),
            };
            self.repel(
                simd,
                walls,
                [self.obstacle_strength, self.obstacle_range, self.obstacle_anisotropy],
                ahead,
                seconds,
                &mut sum,
            );
        }
        match body.member.is_seeking() {
            true => {
                own + (view.way * person.speed - own) * (seconds / self.relaxation_time).min(1.0) + total(sum) * seconds
            }
            false => {
                total(sum)
                    * PASSIVE_STEP.min(if self.contact { 0.25 / (self.contact_stiffness * seconds) } else { 1.0 })
            }
        }
    }
}
