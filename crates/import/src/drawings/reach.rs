//! Bringing a place onto the floor without taking it through a wall.

use std::cell::OnceCell;

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::{Area, BooleanOps, MultiPolygon, Polygon};
use passus_geometry::{Point, Segment, Walls};

use super::floor::Floor;
use super::places::Ground;
use super::polygons::{self, edges, holds, mean_width, offset};

/// How far from the floor's edge an exit may be drawn, in m. A wall may lie between.
pub(super) const REACH: f64 = 0.8;
/// What is drawn this near to something is meant to touch it.
const SLIP: f64 = 0.06;

/// A floor's walls and obstacles. They are indexed when they are first asked about.
pub(super) struct Solids<'a> {
    floor: &'a Floor,
    index: OnceCell<(Walls, IntervalTreeMultiPolygon<f64>)>,
}

impl<'a> Solids<'a> {
    pub fn new(floor: &'a Floor) -> Self {
        Self { floor, index: OnceCell::new() }
    }

    fn index(&self) -> &(Walls, IntervalTreeMultiPolygon<f64>) {
        let solid = &self.floor.solid;
        self.index.get_or_init(|| (Walls::new(solid.iter().flat_map(edges)), IntervalTreeMultiPolygon::new(solid)))
    }

    /// Whether one lies across a link that ends on the floor's edge.
    pub fn cross(&self, link: Segment) -> bool {
        self.index().0.block(Segment::new(link.from, link.to + link.along().normalize_or_zero() * 0.005))
    }

    /// Whether a point is within one or on its face.
    pub fn touch(&self, at: Point) -> bool {
        holds(&self.index().1, at) || self.index().0.distance_up_to(at, 2.0 * SLIP) <= SLIP
    }

    /// Whether an area lies beyond a wall, as seen along the shortest link from it to the floor.
    pub fn hide(&self, link: Segment) -> bool {
        link.length() > SLIP && self.cross(link) && !holds(&self.index().1, link.from - link.along().normalize() * 0.01)
    }
}

/// What a place was drawn as. A line and a point have been widened to an area.
#[derive(Clone, Copy)]
pub(super) enum Drawn {
    Area,
    /// With its middle.
    Line(Point),
    Point(Point),
}

pub(super) enum Fate {
    /// With the places of what it reached beyond a wall, which are cut off.
    OnFloor(MultiPolygon, Vec<Point>),
    Grown(MultiPolygon),
    /// It is drawn in a wall, and was grown to the nearer side.
    GrownFromWall(MultiPolygon),
    BehindWall,
    TooFar,
}

pub(super) fn settle(ground: &Ground, area: MultiPolygon, drawn: Drawn, is_exit: bool) -> Fate {
    let cut = ground.cut(&area);
    let (is_on_floor, starts) = match drawn {
        Drawn::Area => (
            cut.unsigned_area() > 1e-3,
            area.iter().flat_map(edges).flat_map(|edge| [edge.from, edge.at(0.5)]).collect(),
        ),
        Drawn::Line(middle) => (cut.unsigned_area() > 0.2 * area.unsigned_area(), vec![middle]),
        Drawn::Point(at) => (ground.region.contains(at), vec![at]),
    };
    if is_on_floor {
        let largest = cut.iter().map(Area::unsigned_area).fold(0.0, f64::max);
        let is_beyond = |piece: &&Polygon| match drawn {
            Drawn::Point(at) => cut.0.len() > 1 && !holds(*piece, at),
            _ => ground.floor.has_walls && piece.unsigned_area() < largest / 4.0 && mean_width(piece) < 0.2,
        };
        let beyond: MultiPolygon = cut.iter().filter(is_beyond).cloned().collect();
        let places = beyond.iter().map(polygons::middle).collect();
        return Fate::OnFloor(if beyond.0.is_empty() { area } else { area.difference(&offset(&beyond, 1e-4)) }, places);
    }
    let links = starts.into_iter().filter_map(|at| Some(Segment::new(at, ground.region.closest_point(at)?)));
    let Some(link) = links.min_by(|a, b| a.length().total_cmp(&b.length())).filter(|link| link.length() <= REACH)
    else {
        return Fate::TooFar;
    };
    let is_walled_off = ground.solids.cross(link);
    let may_lie_in_wall = !is_exit || matches!(drawn, Drawn::Point(_));
    if is_walled_off && link.length() > SLIP && !(may_lie_in_wall && ground.solids.touch(link.from)) {
        return Fate::BehindWall;
    }
    let whole = if cut.unsigned_area() > 1e-3 { area } else { offset(&area, link.length() + 0.1) };
    // Only the piece that the link arrives in is on the right side of every wall.
    let mut pieces = ground.cut(&whole).0;
    let distance =
        |piece: &Polygon| edges(piece).map(|edge| edge.distance_squared(link.to)).fold(f64::INFINITY, f64::min);
    pieces.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let others: MultiPolygon = pieces.into_iter().skip(1).collect();
    let area = if others.0.is_empty() { whole } else { whole.difference(&offset(&others, 1e-4)) };
    if is_exit && is_walled_off && link.length() > 0.002 { Fate::GrownFromWall(area) } else { Fate::Grown(area) }
}
