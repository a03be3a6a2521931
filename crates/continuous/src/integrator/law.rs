//! What a continuous model gives the integrator.

use fearless_simd::Simd;
use passus_engine::World;
use passus_geometry::Point;

use super::body::Body;
use super::survey::Survey;
use super::view::View;

/// How a model finds a velocity.
pub trait Law: Send + Sync + 'static {
    /// Buffers of the law's own, of which each thread has one set.
    type Scratch: Default + Send;

    fn time_step(&self) -> f64;

    /// Nobody moves faster than this many times their free speed.
    fn top_speed(&self) -> f64;

    /// How far from a body's centre walls matter.
    fn wall_reach(&self, body: &Body) -> f64;

    /// The integrator calls this before each time step of a floor.
    fn prepare(&mut self, _: &World, _: Survey) {}

    /// See [`passus_engine::Model::fault`].
    fn fault(&self) -> Option<&str> {
        None
    }

    /// The velocity for the next `seconds`. It must be `#[inline(always)]`, to be compiled for each `S`.
    fn velocity<S: Simd>(
        &self,
        simd: S,
        body: &mut Body,
        view: &mut View,
        scratch: &mut Self::Scratch,
        seconds: f64,
    ) -> Point;
}
