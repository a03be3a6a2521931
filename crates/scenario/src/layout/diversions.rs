//! Areas that give people another route.

use passus_geometry::Region;

use super::reader::Reader;
use super::{SourcePlan, Way};
use crate::problem::each;
use crate::{Diversion, RouteChoice};

#[derive(Default)]
pub struct Diversions {
    pub areas: Vec<DiversionPlan>,
    /// The ways that the areas hand out, each with its path in the file.
    pub ways: Vec<(Way, String)>,
}

/// An area that may give another way to those who enter it.
pub struct DiversionPlan {
    pub id: String,
    pub floor: usize,
    pub area: Region,
    /// The chance of each way, and its number for [`super::Layout::way`]. The rest keep their own.
    pub ways: Vec<(f64, usize)>,
}

impl Reader<'_> {
    pub(super) fn diversions(&mut self, diversions: &mut [Diversion], sources: &[SourcePlan]) -> Diversions {
        self.check_ids("diversions", "diversion", diversions.iter_mut().map(|diversion| &mut diversion.id));
        let is_planned = |source: &SourcePlan| source.people.route_choice == RouteChoice::Planned;
        if !diversions.is_empty() && sources.iter().any(is_planned) {
            let remedy = "remove \"diversions\", or let people choose their ways";
            self.problems.error("diversions", "the ways of people who may be diverted cannot be planned", remedy);
        }
        let mut all = Diversions::default();
        for (path, Diversion { id, floor, area, chance, routes }) in each("diversions", diversions) {
            let floor = self.floor_of(floor, &path);
            let area = self.area_on(floor, area, &format!("diversion {id:?}"), &format!("{path}.area"));
            let shared = self.shared_ways(routes, &format!("{path}.routes"));
            let (Some(floor), Some(area), Some(shared)) = (floor, area, shared) else { continue };
            let total: f64 = shared.iter().map(|way| way.weight).sum();
            let mut ways = Vec::new();
            for way in shared {
                ways.push((*chance * way.weight / total, sources.len() + all.ways.len()));
                all.ways.push((way.way, way.path));
            }
            all.areas.push(DiversionPlan { id: id.clone(), floor, area, ways });
        }
        all
    }
}
