//! How a model uses the machine. None of it changes a result.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use fearless_simd::{Level, Simd};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// How long helpers stay awake after a task. The next one mostly comes sooner, and a thread that
/// is woken for each tends to be put on the waker's own core.
const STAY_AWAKE: Duration = Duration::from_millis(2);

#[derive(Clone)]
pub struct Execution {
    pub vectors: Vectors,
    /// Threads that work beside the calling one.
    helpers: Option<Arc<ThreadPool>>,
    tasks_begun: Arc<AtomicU64>,
}

impl Execution {
    pub fn new(threads: usize, vectors: Vectors) -> Result<Self, ThreadPoolBuildError> {
        let helpers = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build()).transpose()?;
        Ok(Self { vectors, helpers: helpers.map(Arc::new), tasks_begun: Arc::default() })
    }

    #[inline]
    pub fn threads(&self) -> usize {
        1 + self.helpers.as_ref().map_or(0, |helpers| helpers.current_num_threads())
    }

    /// Runs `task` on `count` threads at once, giving each its number. The caller's is 0.
    pub fn on_threads(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        let Some(helpers) = self.helpers.as_ref().filter(|_| count > 1) else { return task(0) };
        let this_task = self.tasks_begun.fetch_add(1, Ordering::Relaxed) + 1;
        let tasks_begun = self.tasks_begun.clone();
        helpers.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, helper| (helper.index() + 1..count).take(1).for_each(task));
            helpers.spawn_broadcast(move |helper| {
                let began = Instant::now();
                while helper.index() + 1 < count
                    && tasks_begun.load(Ordering::Relaxed) == this_task
                    && began.elapsed() < STAY_AWAKE
                {
                    std::thread::yield_now();
                }
            });
            task(0);
        });
    }
}

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Vectors {
    pub name: &'static str,
    level: Level,
}

/// Work that is compiled once for each set of vector instructions. `run` must be `#[inline(always)]`.
pub trait Kernel {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// This is a function of its own, so that the other variants do not pay for its large stack frame.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
fn run_portable<K: Kernel>(kernel: K, simd: impl Simd) -> K::Output {
    kernel.run(simd)
}

impl Vectors {
    /// Unlike the library's own dispatch, this compiles no variant that would never be chosen.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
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
            _ => run_portable(kernel, self.level.as_sse2().expect("every x86-64 has SSE2")),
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
