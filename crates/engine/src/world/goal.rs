//! A goal is a travel-time field to one place, for one size of body.

use std::sync::Arc;

use passus_geometry::{Barriers, Field, Point, Region};

use super::ground::Lazy;

/// The ε of the queueing field, which the paper leaves open.
const LEAST_SLOWNESS: f32 = 0.05;
/// About how far out on the floor the way to an entrance ends.
pub(crate) const THRESHOLD: f64 = 0.3;
/// Those who wait for a place keep between these distances from it.
pub(crate) const WAITING: [f32; 2] = [1.3, 4.0];
/// Those who make room before a door step back to this distance from it.
pub(crate) const ROOM: f32 = 2.5;
/// How far people see, in metres.
pub(crate) const SIGHT: f64 = 50.0;

pub struct Goal {
    pub floor: usize,
    /// A field that is seldom needed is solved when it is first read.
    pub field: Lazy<Field>,
    pub barriers: Arc<Barriers>,
    /// The index and the area of each target that ends this goal. The way to a facility has none.
    pub targets: Vec<(usize, Region)>,
    /// A crowd lengthens the way by this much, or shortens it if this is negative. `field` is static all the same.
    pub crowding: Option<f64>,
}

impl Goal {
    /// The dynamic field among bodies, each a centre and a radius, if the goal has one.
    pub fn among(&self, bodies: &[(Point, f64)]) -> Option<Field> {
        let crowding = self.crowding? as f32;
        Some(self.field.among(bodies, self.barriers.radius, |cover| (1.0 + crowding * cover).max(LEAST_SLOWNESS)))
    }

    /// The target that a body touches, given the field's value at its centre.
    #[inline]
    pub fn reached(&self, centre: Point, radius: f64, travel_time: f64) -> Option<usize> {
        // Near a target the field is the distance to it, give or take what walls add.
        if travel_time > radius + 1.0 {
            return None;
        }
        self.targets.iter().find(|(_, area)| area.touches(centre, radius)).map(|(index, _)| *index)
    }
}
