//! A target as the engine needs it.

use passus_geometry::Region;

use crate::{Quantity, Signal};

/// An area that routes lead to.
pub struct TargetPlan {
    pub id: String,
    pub floor: usize,
    /// The walkable part of its shape, relative to its floor's origin.
    pub area: Region,
    pub wait: Quantity,
    pub capacity: Option<u32>,
    pub flow: Option<f64>,
    pub signal: Option<Signal>,
    /// If this is a counter, the index of its service point among the facilities.
    pub counter_of: Option<usize>,
}
