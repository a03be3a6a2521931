//! A walking person as a few ellipsoids.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};
use passus_geometry::Point;
use passus_scenario::Random;

/// Two steps, in m.
const STRIDE: f64 = 1.4;

pub struct Ellipsoid {
    pub centre: DVec3,
    /// From the world to the unit sphere.
    pub to_sphere: DMat3,
    /// Its half axes, as columns.
    pub axes: DMat3,
}

pub struct Body {
    height: f64,
    /// Factors on the usual sizes.
    build: f64,
    head: f64,
    /// How far the head is ahead of the shoulders, in m.
    stoop: f64,
    has_backpack: bool,
    phase: f64,
}

impl Body {
    /// Heights are normal, with the ends of their range 2.5 standard deviations from the mean.
    pub fn new(id: u32, [least, most]: [f64; 2]) -> Self {
        let mut random = Random::new(0, id, "body");
        let deviation = std::iter::repeat_with(|| random.normal()).find(|own| own.abs() <= 2.5).unwrap_or(0.0);
        let mut between = |low: f64, high: f64| low + (high - low) * random.uniform();
        Self {
            height: (least + most) / 2.0 + deviation * (most - least) / 5.0,
            build: between(0.88, 1.15),
            head: between(0.92, 1.12),
            stoop: between(0.0, 0.08),
            has_backpack: between(0.0, 1.0) < 0.25,
            phase: between(0.0, TAU),
        }
    }

    /// With the head above `place`, facing along the unit vector `ahead`, after walking this many metres.
    pub fn parts(&self, place: Point, ahead: Point, walked: f64) -> impl Iterator<Item = Ellipsoid> {
        let (swing, scale) = (libm::sin(self.phase + TAU * walked / STRIDE), self.height / 1.75);
        let (top, wide, head) = (self.height - 0.03 * swing * swing, self.build * scale, self.head * scale.sqrt());
        let (shoulders, back) = (0.82 * top, -self.stoop);
        // Each as its centre ahead, to the left and up, and its half axes in the same order.
        let parts = [
            ([0.0, 0.0, top - 0.115 * head], [0.1 * head, 0.08 * head, 0.115 * head]),
            ([back, 0.0, shoulders - 0.08], [0.11 * wide, 0.23 * wide, 0.11]),
            ([back, 0.0, 0.62 * top], [0.14 * wide, 0.19 * wide, 0.22 * top]),
            ([back + 0.06 * swing, 0.22 * wide, 0.62 * top], [0.07, 0.05, 0.18 * top]),
            ([back - 0.06 * swing, -0.22 * wide, 0.62 * top], [0.07, 0.05, 0.18 * top]),
            ([back - 0.15 * swing, 0.09 * wide, 0.25 * top], [0.1, 0.08, 0.25 * top]),
            ([back + 0.15 * swing, -0.09 * wide, 0.25 * top], [0.1, 0.08, 0.25 * top]),
            ([back - 0.2 * wide, 0.0, 0.68 * top], [0.11, 0.16, 0.14 * top]),
        ];
        let turn = DMat3::from_cols(ahead.extend(0.0), ahead.perp().extend(0.0), DVec3::Z);
        parts.into_iter().take(parts.len() - usize::from(!self.has_backpack)).map(move |(centre, half)| {
            let axes = turn * DMat3::from_diagonal(half.into());
            Ellipsoid { centre: place.extend(0.0) + turn * DVec3::from(centre), to_sphere: axes.inverse(), axes }
        })
    }
}
