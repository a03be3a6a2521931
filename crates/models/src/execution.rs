//! How a model uses the machine. None of it changes a result.

use std::sync::Arc;

use fearless_simd::{Level, Simd};
use rayon::ThreadPool;

#[derive(Clone)]
pub struct Execution {
    /// Threads that work beside the calling one, and on nothing else.
    pub helpers: Option<Arc<ThreadPool>>,
    pub vectors: Vectors,
}

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Vectors {
    pub name: &'static str,
    level: Level,
}

/// Work that is compiled once for each set of vector instructions. `run` must be `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

impl Vectors {
    /// Unlike the library's own dispatch, this compiles no variant that would never be chosen.
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        return match (self.level.as_avx512(), self.level.as_avx2()) {
            (Some(simd), _) => simd.vectorize(
                #[inline(always)]
                || kernel.run(simd),
            ),
            (_, Some(simd)) => simd.vectorize(
                #[inline(always)]
                || kernel.run(simd),
            ),
            _ => kernel.run(self.level.as_sse2().expect("every x86-64 has SSE2")),
        };
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(self.level, simd => kernel.run(simd))
    }

    /// The widest first. The last is always `portable`.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let native = [("avx512", best.as_avx512().map(Level::Avx512)), ("avx2", best.as_avx2().map(Level::Avx2))];
        #[cfg(target_arch = "aarch64")]
        let native = [("neon", best.as_neon().map(Level::Neon))];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
        let native = [("native", Some(best))];
        let native = native.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? }));
        native.chain([Self { name: "portable", level: Level::baseline() }]).collect()
    }
}
