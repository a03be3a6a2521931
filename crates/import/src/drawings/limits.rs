//! How large a drawing may be.

use crate::Refusal;

pub(super) const LARGEST_COORDINATE: f64 = 1e12;
/// A plan may be this many metres wide, as a scenario's floors may.
pub(super) const WIDEST_PLAN: f64 = 10_000.0;

pub(super) struct Limit {
    pub most: f64,
    of: &'static str,
    remedy: &'static str,
}

const THIN_OUT: &str = "save only the plan that you need, without its details";
const LEAVE_OUT: &str = "leave out detailed layers with --layer NAME=ignore";

pub(super) const ENTITIES: Limit = Limit { most: 2e6, of: "entities, with every block expanded", remedy: THIN_OUT };
pub(super) const VALUES: Limit = Limit { most: 1e8, of: "numbers, with every block expanded", remedy: THIN_OUT };
pub(super) const VERTICES: Limit = Limit { most: 5e6, of: "vertices", remedy: LEAVE_OUT };
pub(super) const LAYERS: Limit = Limit { most: 1e4, of: "layers", remedy: THIN_OUT };
pub(super) const FLOORS: Limit = Limit { most: 200.0, of: "floors", remedy: THIN_OUT };
pub(super) const NESTING: Limit =
    Limit { most: 32.0, of: "levels of nested blocks", remedy: "explode the outer blocks" };
pub(super) const PLACES: Limit =
    Limit { most: 5e3, of: "exits, waypoints, source areas and journeys on a floor", remedy: LEAVE_OUT };
pub(super) const AREA: Limit =
    Limit { most: 2e6, of: "m² of walkable area on a floor", remedy: "give the drawing's unit, such as --unit mm" };
pub(super) const LENGTH: Limit = Limit { most: 5e4, of: "km of lines on a floor", remedy: LEAVE_OUT };
pub(super) const CROSSINGS: Limit = Limit { most: 2e6, of: "crossings of lines on a floor", remedy: LEAVE_OUT };
pub(super) const NEIGHBOURS: Limit =
    Limit { most: 1e8, of: "pairs of lines that lie over each other", remedy: LEAVE_OUT };

impl Limit {
    pub fn check(&self, amount: f64) -> Result<(), Refusal> {
        if amount <= self.most {
            return Ok(());
        }
        let most = if self.most < 1e6 { self.most.to_string() } else { format!("{} million", self.most / 1e6) };
        Err(Refusal::new(format!("it exceeds the limit of {most} {}", self.of), self.remedy))
    }
}
