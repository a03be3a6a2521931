//! The part of a building in which one model moves the people.

use passus_geometry::{Point, Region};

/// Where a model applies, unless a later one does.
pub struct ModelDomain {
    /// Where the model's section is in the scenario file.
    pub path: String,
    pub floors: Vec<usize>,
    /// It is `None` if the model has whole floors.
    pub area: Option<Region>,
}

impl ModelDomain {
    #[inline]
    pub fn meets(&self, floor: usize) -> bool {
        self.floors.contains(&floor)
    }

    #[inline]
    pub fn holds(&self, floor: usize, place: Point) -> bool {
        self.meets(floor) && self.area.as_ref().is_none_or(|area| area.contains(place))
    }
}
