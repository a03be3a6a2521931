//! Sixteen numbers at a time, with the same bits on every set of vector instructions.
//!
//! That holds because each lane is worked on its own and multiply-adds are always fused.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

pub const LANES: usize = 16;

/// Whether `S` lacks instructions for fused multiply-adds and for compressing, as SSE2 does. The library's
/// substitutes take hundreds of instructions, and inlining them all through the kernels would take minutes to compile.
const fn is_portable<S: Simd>() -> bool {
    size_of::<S::f32s>() == size_of::<[f32; 4]>() && !cfg!(target_arch = "aarch64")
}

/// The fused multiply-add. Kernels use this in place of the library's `mul_add_precise`, which gives the same bits.
pub trait Fma<S: Simd>: Sized {
    /// Computes `self * factor + addend` with a single rounding.
    fn fma(self, factor: impl SimdInto<Self, S>, addend: impl SimdInto<Self, S>) -> Self;
}

impl<S: Simd> Fma<S> for f32x16<S> {
    #[inline(always)]
    fn fma(self, factor: impl SimdInto<Self, S>, addend: impl SimdInto<Self, S>) -> Self {
        let (factor, addend): (Self, Self) = (factor.simd_into(self.simd), addend.simd_into(self.simd));
        if const { is_portable::<S>() } {
            portable_fma(self, factor, addend)
        } else {
            self.mul_add_precise(factor, addend)
        }
    }
}

#[inline(never)]
fn portable_fma<S: Simd>(values: f32x16<S>, factor: f32x16<S>, addend: f32x16<S>) -> f32x16<S> {
    values.mul_add_precise(factor, addend)
}

/// Moves the values that `keep` selects into the first lanes.
#[inline(always)]
fn compress<S: Simd>(values: f32x16<S>, keep: mask32x16<S>) -> f32x16<S> {
    if const { is_portable::<S>() } { portable_compress(values, keep) } else { values.compress(keep) }
}

#[inline(never)]
fn portable_compress<S: Simd>(values: f32x16<S>, keep: mask32x16<S>) -> f32x16<S> {
    values.compress(keep)
}

#[derive(Clone, Copy)]
pub struct Points<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn minus(self, x: f32, y: f32) -> Self {
        Self { x: self.x - x, y: self.y - y }
    }

    #[inline(always)]
    pub fn length_squared(self) -> f32x16<S> {
        self.x.fma(self.x, self.y * self.y)
    }

    #[inline(always)]
    pub fn are_zero(self) -> mask32x16<S> {
        self.x.simd_eq(0.0) & self.y.simd_eq(0.0)
    }

    #[inline(always)]
    pub fn scaled(self, by: f32x16<S>) -> Self {
        Self { x: self.x * by, y: self.y * by }
    }

    #[inline(always)]
    pub fn where_set(self, mask: mask32x16<S>, otherwise: Self) -> Self {
        Self { x: mask.select(self.x, otherwise.x), y: mask.select(self.y, otherwise.y) }
    }
}

/// A table of `N` columns that is filled and read a vector at a time.
pub struct Table<const N: usize> {
    columns: [Vec<f32>; N],
    len: usize,
}

impl<const N: usize> Default for Table<N> {
    fn default() -> Self {
        Self { columns: std::array::from_fn(|_| vec![0.0; 4 * LANES]), len: 0 }
    }
}

impl<const N: usize> Table<N> {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f32] {
        &self.columns[column][..self.len]
    }

    /// Appends the rows that `keep` selects.
    #[inline(always)]
    pub fn append<S: Simd>(&mut self, rows: [f32x16<S>; N], keep: mask32x16<S>) {
        if self.columns[0].len() < self.len + 2 * LANES {
            self.grow();
        }
        for (column, &values) in self.columns.iter_mut().zip(&rows) {
            compress(values, keep).store_slice(&mut column[self.len..self.len + LANES]);
        }
        self.len += keep.to_bitmask().count_ones() as usize;
    }

    #[cold]
    fn grow(&mut self) {
        self.columns.iter_mut().for_each(|column| column.resize(2 * column.len(), 0.0));
    }

    /// The rows from `first` on, and which of the lanes hold one.
    #[inline(always)]
    pub fn rows<S: Simd>(&self, simd: S, first: usize) -> ([f32x16<S>; N], mask32x16<S>) {
        let mut rows = [f32x16::splat(simd, 0.0); N];
        for (values, column) in rows.iter_mut().zip(&self.columns) {
            *values = f32x16::from_slice(simd, &column[first..first + LANES]);
        }
        (rows, first_lanes(simd, self.len - first))
    }
}

#[inline(always)]
pub fn first_lanes<S: Simd>(simd: S, count: usize) -> mask32x16<S> {
    mask32x16::from_bitmask(simd, (1 << count.min(LANES)) - 1)
}

/// e to a power, to about a millionth. Powers are cut to ±80.
#[inline(always)]
pub fn exp<S: Simd>(simd: S, power: f32x16<S>) -> f32x16<S> {
    let twos = power.max(-80.0).min(80.0) * std::f32::consts::LOG2_E;
    let whole = (twos + 0.5).floor();
    let (rest, mut series) = ((twos - whole) * std::f32::consts::LN_2, f32x16::splat(simd, 1.0 / 720.0));
    for factor in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        series = series.fma(rest, factor);
    }
    let scale: f32x16<S> = ((whole.to_int::<i32x16<S>>() + 127) << 23).bitcast();
    series * scale
}

/// The natural logarithm of positive numbers, as closely.
#[inline(always)]
pub fn ln<S: Simd>(simd: S, number: f32x16<S>) -> f32x16<S> {
    let bits: i32x16<S> = number.bitcast();
    let (twos, mantissa): (f32x16<S>, f32x16<S>) =
        (((bits >> 23) - 127).to_float(), ((bits & 0x007f_ffff) | 0x3f80_0000).bitcast());
    // ln(m / √2) = 2 artanh((m − √2) / (m + √2))
    let ratio = (mantissa - std::f32::consts::SQRT_2) / (mantissa + std::f32::consts::SQRT_2);
    let mut series = f32x16::splat(simd, 2.0 / 7.0);
    for factor in [2.0 / 5.0, 2.0 / 3.0, 2.0] {
        series = series.fma(ratio * ratio, factor);
    }
    series.fma(ratio, (twos + 0.5) * std::f32::consts::LN_2)
}
