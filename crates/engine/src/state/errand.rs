//! On an errand somebody follows a small field of their own, keeps still or idles for a while, whatever their task.

use passus_geometry::Point;
use passus_trajectory::Role;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    Going,
    Still,
    /// They make room for others, until this time.
    Idling(f64),
}

#[derive(Clone, Copy)]
pub(crate) struct Errand {
    pub phase: Phase,
    pub role: Option<Role>,
    /// The point that it leads to, and whether they stay there.
    pub spot: Option<Point>,
    pub stays: bool,
    /// The least way that was left so far, and since when.
    pub least: f64,
    pub since: f64,
}

impl Errand {
    pub fn new(phase: Phase, role: Option<Role>) -> Self {
        Self { phase, role, spot: None, stays: false, least: f64::INFINITY, since: 0.0 }
    }

    pub fn to(spot: Point, role: Option<Role>) -> Self {
        Self { spot: Some(spot), ..Self::new(Phase::Going, role) }
    }

    pub fn to_stay_at(spot: Point, role: Role) -> Self {
        Self { stays: true, ..Self::to(spot, Some(role)) }
    }
}
