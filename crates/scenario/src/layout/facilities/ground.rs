//! Fitting facilities into floors.

use geo::Polygon;
use passus_geometry::{Bounds, Point, Region, Segment, shapes};

use super::Mouth;
use crate::layout::{Reader, bounds_of, region_at};
use crate::spell;

/// The wall that a facility gets on either side, and the gap to its floor that is forgiven.
pub(super) const RAILING: f64 = 0.02;
/// In front of a mouth there must be this much floor.
const FOOTHOLD: f64 = 0.3;

/// What facilities do to one floor.
#[derive(Default)]
pub(super) struct Works {
    /// Taken from the floor.
    pub cuts: Vec<Polygon>,
    /// Islands of ground between flights, each with its facility, and the wells that they stand in.
    pub landings: Vec<(usize, Polygon)>,
    pub wells: Vec<Polygon>,
    thresholds: Vec<Polygon>,
    /// The cars of lifts, each with its facility.
    pub cars: Vec<(usize, Polygon)>,
    /// The interiors of vehicles, relative to the floor's origin before the works.
    pub cabins: Vec<Region>,
    /// Drawn and measured with the floor, but not walked by its model.
    pub shown: Vec<Polygon>,
    pub conveyors: Vec<Polygon>,
}

/// A rectangle along a middle line.
pub(super) fn strip(from: Point, to: Point, width: f64) -> Polygon {
    let side = (to - from).normalize().perp() * width / 2.0;
    shapes::ring([from - side, to - side, to + side, from + side])
}

impl Works {
    /// Lets the floor reach right up to a mouth.
    pub fn adjoin(&mut self, mouth: &Mouth) {
        self.thresholds.push(strip(mouth.at(RAILING + 0.001, 0.0), mouth.at(-0.005, 0.0), mouth.width));
    }
}

/// Whether somebody can step from `ground` straight into some part of a mouth.
pub(super) fn has_foothold(ground: &Region, origin: Point, mouth: &Mouth) -> bool {
    let probes = (mouth.width / 0.1).ceil();
    (0..probes as usize).any(|probe| {
        let left = ((probe as f64 + 0.5) / probes - 0.5) * mouth.width;
        let way = Segment::new(mouth.at(RAILING + 0.0005, left), mouth.at(FOOTHOLD, left)).shifted(-origin);
        ground.contains(way.from) && !ground.outline().block(way)
    })
}

impl Reader<'_> {
    /// Sets a floor's ground, leaves in `walkable` the part of it that is no landing, and returns all that is drawn.
    pub(super) fn carry_out(&mut self, index: usize, works: &Works) -> Region {
        let floor = &mut self.floors[index];
        let cabins = works.cabins.iter().filter_map(|cabin| Some(cabin.bounds()?.shifted(floor.origin)));
        let Some(extent) = cabins.chain(bounds_of(&[&works.cuts[..], &works.wells].concat())).reduce(Bounds::union)
        else {
            floor.grounds = vec![floor.walkable.clone()];
            return floor.walkable.clone();
        };
        // Maps begin at the origin, so it must lie below and left of the facilities too.
        let origin = floor.origin.min(extent.min.floor());
        let region = |polygons: &[Polygon]| region_at(origin, polygons);
        let level = floor.walkable.shifted(floor.origin - origin).without(&region(&works.wells));
        let landings: Vec<_> =
            works.landings.iter().map(|(_, landing)| region(std::slice::from_ref(landing))).collect();
        let (cuts, thresholds) = (region(&works.cuts), region(&works.thresholds));
        let cabins: Vec<_> = works.cabins.iter().map(|cabin| cabin.shifted(floor.origin - origin)).collect();
        let ground = Region::union([&level, &thresholds].into_iter().chain(&landings).chain(&cabins)).without(&cuts);
        let drawn = Region::union([&ground, &region(&works.shown), &thresholds]);
        floor.conveyors = Region::union(cabins.iter().chain([&region(&works.conveyors)]));
        (floor.origin, floor.walkable, floor.grounds) = (origin, level.without(&cuts), vec![ground]);

        for (later, landing) in landings.iter().enumerate() {
            if let Some(earlier) = landings[..later].iter().position(|other| other.within(landing).area() > 1e-3) {
                let other = self.facilities.all[works.landings[earlier].0].name();
                let cause = format!("has a landing that overlaps one of {other} at floor {:?}", self.floors[index].id);
                let remedy = "move the flights apart, or draw the landing as a floor of its own";
                self.refuse::<()>(works.landings[later].0, "flights", &cause, remedy);
            }
        }
        drawn
    }

    pub(super) fn check_mouths(&mut self) {
        for mouth in self.facilities.mouths.clone() {
            let floor = &self.floors[mouth.floor];
            if mouth.is_outside || has_foothold(&floor.grounds[0], floor.origin, &mouth) {
                continue;
            }
            let (end, front) = (spell(mouth.centre), spell(mouth.at(FOOTHOLD, 0.0)));
            let nearest = floor.walkable.closest_point(mouth.centre - floor.origin).map(|point| point + floor.origin);
            let (cause, remedy) = match nearest.filter(|nearest| nearest.distance(mouth.centre) > RAILING) {
                _ if mouth.is_on_landing => (
                    format!("has no room for a landing at {end}"),
                    "move the flights so that none covers the end of another".into(),
                ),
                Some(nearest) => (
                    format!("misses floor {:?}: there is no floor in front of its end at {end}", floor.id),
                    format!(
                        "move that end onto the floor, whose nearest point is {}, or extend the floor to {front}",
                        spell(nearest)
                    ),
                ),
                None => (
                    format!("misses floor {:?}: its end at {end} faces a wall or another facility", floor.id),
                    format!("leave the floor free from there to {front}, or turn it round"),
                ),
            };
            self.refuse::<()>(mouth.facility, "", &cause, remedy);
        }
    }
}
