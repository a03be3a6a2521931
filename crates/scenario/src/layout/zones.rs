//! Areas of a floor in which people walk at another speed or on treads.

use passus_geometry::Region;

use super::reader::Reader;
use crate::Zone;
use crate::problem::each;

/// A zone. Its area is relative to its floor's origin.
#[derive(Clone)]
pub struct ZonePlan {
    pub id: String,
    pub floor: usize,
    pub area: Region,
    pub speed_factor: f64,
    pub tread: Option<f64>,
}

impl Reader<'_> {
    pub(super) fn zones(&mut self, zones: &mut [Zone]) -> Vec<ZonePlan> {
        self.check_ids("zones", "zone", zones.iter_mut().map(|zone| &mut zone.id));
        let plan = |(path, zone): (String, &mut Zone)| {
            let floor = self.floor_of(&mut zone.floor, &path);
            let area = self.area_on(floor, &mut zone.area, &format!("zone {:?}", zone.id), &format!("{path}.area"))?;
            let Zone { speed_factor, tread, .. } = *zone;
            Some(ZonePlan { id: zone.id.clone(), floor: floor?, area, speed_factor, tread })
        };
        each("zones", zones).filter_map(plan).collect()
    }
}
