//! What facilities take from a floor and add to it.

use geo::Polygon;
use passus_geometry::{Point, Region, Segment, shapes};

use super::entrance::Entrance;

/// The wall that a facility gets on either side, and the gap to its floor that is forgiven.
pub(super) const RAILING: f64 = 0.02;
/// In front of an entrance there must be this much floor.
pub(super) const FOOTHOLD: f64 = 0.3;

/// What facilities do to one floor.
#[derive(Default)]
pub(super) struct FloorChanges {
    /// These are taken from the floor.
    pub cuts: Vec<Polygon>,
    /// Islands of ground between flights, each with its facility, and the wells that they stand in.
    pub landings: Vec<(usize, Polygon)>,
    pub wells: Vec<Polygon>,
    /// Thin strips that let the floor reach right up to each entrance.
    pub thresholds: Vec<Polygon>,
    /// The cars of lifts, each with its facility.
    pub cars: Vec<(usize, Polygon)>,
    /// The interiors of vehicles, relative to the floor's origin before the changes.
    pub cabins: Vec<Region>,
    /// These are drawn and measured with the floor, but not walked by its model.
    pub shown: Vec<Polygon>,
    /// People are carried in these, so measurements do not take their standing for a jam.
    pub conveyors: Vec<Polygon>,
}

impl FloorChanges {
    /// Lets the floor reach right up to an entrance.
    pub fn adjoin(&mut self, entrance: &Entrance) {
        self.thresholds.push(strip(entrance.at(RAILING + 0.001, 0.0), entrance.at(-0.005, 0.0), entrance.width));
    }
}

/// A rectangle along a middle line.
pub(super) fn strip(from: Point, to: Point, width: f64) -> Polygon {
    let side = (to - from).normalize().perp() * width / 2.0;
    shapes::ring([from - side, to - side, to + side, from + side])
}

/// Whether somebody can step from `ground` straight into some part of an entrance.
pub(super) fn has_foothold(ground: &Region, origin: Point, entrance: &Entrance) -> bool {
    let probes = (entrance.width / 0.1).ceil();
    (0..probes as usize).any(|probe| {
        let left = ((probe as f64 + 0.5) / probes - 0.5) * entrance.width;
        let way = Segment::new(entrance.at(RAILING + 0.0005, left), entrance.at(FOOTHOLD, left)).shifted(-origin);
        ground.contains(way.from) && !ground.outline().block(way)
    })
}
