//! Bringing a place onto the floor without taking it through a wall.

use geo::{Area, BooleanOps, MultiPolygon, Polygon};
use passus_geometry::{Point, Segment};

use super::indexed_floor::IndexedFloor;
use super::polygons::{self, edges, holds, mean_width, offset};
use super::solids::SLIP;

/// How far from the floor's edge an exit may be drawn, in m. A wall may lie between.
pub(super) const REACH: f64 = 0.8;

/// What a place was drawn as. A line and a point have been widened to an area.
#[derive(Clone, Copy)]
pub(super) enum Drawn {
    Area,
    /// A line, with the point at its middle.
    Line(Point),
    Point(Point),
}

pub(super) enum Placement {
    /// It lies on the floor. The points are the places of what it reached beyond a wall, which are cut off.
    OnFloor(MultiPolygon, Vec<Point>),
    Grown(MultiPolygon),
    /// It is drawn in a wall, and was grown to the nearer side.
    GrownFromWall(MultiPolygon),
    BehindWall,
    TooFar,
}

pub(super) fn settle(ground: &IndexedFloor, area: MultiPolygon, drawn: Drawn, is_exit: bool) -> Placement {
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
        return Placement::OnFloor(
            if beyond.0.is_empty() { area } else { area.difference(&offset(&beyond, 1e-4)) },
            places,
        );
    }
    let links = starts.into_iter().filter_map(|at| Some(Segment::new(at, ground.region.closest_point(at)?)));
    let Some(link) = links.min_by(|a, b| a.length().total_cmp(&b.length())).filter(|link| link.length() <= REACH)
    else {
        return Placement::TooFar;
    };
    let is_walled_off = ground.solids.cross(link);
    let may_lie_in_wall = !is_exit || matches!(drawn, Drawn::Point(_));
    if is_walled_off && link.length() > SLIP && !(may_lie_in_wall && ground.solids.touch(link.from)) {
        return Placement::BehindWall;
    }
    let whole = if cut.unsigned_area() > 1e-3 { area } else { offset(&area, link.length() + 0.1) };
    // Only the piece that the link arrives in is on the right side of every wall.
    let mut pieces = ground.cut(&whole).0;
    let distance =
        |piece: &Polygon| edges(piece).map(|edge| edge.distance_squared(link.to)).fold(f64::INFINITY, f64::min);
    pieces.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let others: MultiPolygon = pieces.into_iter().skip(1).collect();
    let area = if others.0.is_empty() { whole } else { whole.difference(&offset(&others, 1e-4)) };
    if is_exit && is_walled_off && link.length() > 0.002 {
        Placement::GrownFromWall(area)
    } else {
        Placement::Grown(area)
    }
}
