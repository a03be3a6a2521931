//! The slowdown of Seitz and Köster (2012): nobody is faster than Weidmann's curve allows.
//! Their measure of density is not in our sources, so this one is ours.

use std::f64::consts::{SQRT_2, TAU};

use super::rules::{SLOWDOWN_REACH, SLOWDOWN_SIGMA};
use super::situation::Situation;

/// The curve ends at a standstill, from which a crowd would never recover.
const LEAST_SHARE: f64 = 0.03;

/// The share of their free speed at which somebody may walk.
pub fn share_of_speed(situation: &Situation) -> f64 {
    let bell = |distance_squared: f64| libm::exp(-distance_squared / (2.0 * SLOWDOWN_SIGMA * SLOWDOWN_SIGMA));
    // Nobody is slowed by those behind them, so the half of the bell that lies ahead counts twice.
    let way = situation.field.downhill(situation.place);
    let ahead = situation.others_within(SLOWDOWN_REACH).filter(|(_, offset, _)| offset.dot(way) > 0.0);
    let others = 2.0 * ahead.map(|(_, offset, _)| bell(offset.length_squared())).sum::<f64>();
    // No other centre can be within a body's width. That hole is filled in, with one person at most.
    let width = 2.0 * f64::from(situation.walker.radius);
    let people = (others / bell(width * width)).min(others + 1.0).max(f64::EPSILON);
    // Beside a wall, part of the bell covers no floor.
    let wall = situation.goal.barriers.walls.distance_up_to(situation.place, SLOWDOWN_REACH);
    let floor = TAU * SLOWDOWN_SIGMA * SLOWDOWN_SIGMA * (1.0 + libm::erf(wall / SLOWDOWN_SIGMA / SQRT_2)) / 2.0;
    (-libm::expm1(-1.913 * (floor / people - 1.0 / 5.4))).max(LEAST_SHARE)
}
