//! The public interface for a model that is written in Rust.

/// Somebody else, as a [`VelocityModel`] sees them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Neighbour {
    /// From the person to them, in m.
    pub offset: [f64; 2],
    /// In m/s.
    pub velocity: [f64; 2],
    /// In m.
    pub radius: f64,
}

/// What one person knows at the start of a time step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Surroundings<'a> {
    /// Their id in the trajectories.
    pub id: u32,
    /// In m/s.
    pub velocity: [f64; 2],
    /// In m/s, with any zone's factor.
    pub free_speed: f64,
    /// In m.
    pub radius: f64,
    /// A unit vector along the shortest way to where they are going. It is zero while they stay or wait.
    pub way: [f64; 2],
    /// Everybody within reach whom no wall hides.
    pub neighbours: &'a [Neighbour],
    /// From the person to the nearest point of each wall or corner within reach, in m.
    pub walls: &'a [[f64; 2]],
    /// The length of this step, in s.
    pub seconds: f64,
}

/// A pedestrian model of your own. passus does the routes, the facilities, the threads and the output,
/// and lets nobody into a wall. Results are repeatable if [`Self::velocity`] depends on its argument alone.
pub trait VelocityModel: Send + Sync + 'static {
    /// What the run folder and the report call it.
    fn name(&self) -> &str;

    /// The velocity for the next time step, in m/s. It is cut to twice the free speed, and one that is not finite counts as zero.
    fn velocity(&self, surroundings: &Surroundings) -> [f64; 2];

    /// From 0.001 to 1 s.
    fn time_step(&self) -> f64 {
        0.05
    }

    /// How far people and walls are seen, from 0.1 to 20 m.
    fn reach(&self) -> f64 {
        2.0
    }
}
