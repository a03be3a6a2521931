//! Angles, sixteen at a time.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use passus_modelling::lanes::Fma;

/// The arc cosine, to about a millionth (Abramowitz and Stegun 1964, 4.4.46).
#[inline(always)]
pub fn acos<S: Simd>(simd: S, cosine: f32x16<S>) -> f32x16<S> {
    let (size, mut series) = (cosine.abs().min(1.0), f32x16::splat(simd, -0.001_262_491));
    for factor in [
        0.006_670_09,
        -0.017_088_126,
        0.030_891_88,
        -0.050_174_303,
        0.088_978_99,
        -0.214_598_8,
        std::f32::consts::FRAC_PI_2,
    ] {
        series = series.fma(size, factor);
    }
    let angle = series * (f32x16::splat(simd, 1.0) - size).sqrt();
    cosine.simd_lt(0.0).select(f32x16::splat(simd, std::f32::consts::PI) - angle, angle)
}

/// The cosine of angles up to 2, as closely.
#[inline(always)]
pub fn cos<S: Simd>(simd: S, angle: f32x16<S>) -> f32x16<S> {
    let mut series = f32x16::splat(simd, 1.0 / 479_001_600.0);
    for factor in [-1.0 / 3_628_800.0, 1.0 / 40_320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0] {
        series = series.fma(angle * angle, factor);
    }
    series
}
