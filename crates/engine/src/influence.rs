//! What the social layer asks of a model: Seitz 2016, section 7.2.2, adjusts the field and the speed.

use std::sync::Arc;

use passus_geometry::{Field, Point};

/// Over this many metres a pull grows to its full strength, for models that turn at once.
const ONSET: f64 = 0.3;

#[derive(Clone, Default)]
pub struct SocialInfluence {
    pub membership: Membership,
    pub pull: Option<Pull>,
    /// A field of their own, which leads them in place of their goal's.
    pub way: Option<Arc<Field>>,
    /// It takes the place of their free speed. The model has been told it as a speed too.
    pub speed: Option<f64>,
}

/// Whom somebody belongs with, each by a number or else 0, and the share of a stranger's repulsion that those have.
#[derive(Clone, Copy, Default)]
pub struct Membership {
    pub group: (u32, f32),
    pub crowd: (u32, f32),
}

impl Membership {
    pub fn has_any(&self) -> bool {
        self.group.0 != 0 || self.crowd.0 != 0
    }

    #[inline(always)]
    pub fn repulsion_from(&self, other: &Self) -> f32 {
        let share =
            |(own, share): (u32, f32), (theirs, _): (u32, f32)| if own != 0 && own == theirs { share } else { 1.0 };
        share(self.group, other.group).min(share(self.crowd, other.crowd))
    }
}

/// The attraction to a leader. It is weaker than the field's slope of 1, so a way down always remains.
#[derive(Clone, Copy, Debug)]
pub struct Pull {
    /// The point is in the same lap of a periodic floor as the person.
    pub towards: Point,
    /// It acts beyond this distance.
    pub slack: f64,
    pub strength: f64,
}

impl Pull {
    /// What it adds to the field.
    pub fn cost(&self, position: Point) -> f64 {
        self.strength * (position.distance(self.towards) - self.slack).max(0.0)
    }

    /// The compromise between it and the unit vector `way` (Seitz 2016, section 6.3.2).
    pub fn bend(&self, position: Point, way: Point) -> Point {
        let share = ((position.distance(self.towards) - self.slack) / ONSET).clamp(0.0, 1.0);
        (way + (self.towards - position).normalize_or_zero() * self.strength * share).normalize_or_zero()
    }
}
