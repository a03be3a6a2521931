//! Small steps on polygons. Every result has its inside on the left of its edges.

use std::f64::consts::FRAC_PI_4;

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::bool_ops::{FillRule, OpType};
use geo::buffer::{BufferStyle, LineJoin};
use geo::orient::Direction;
use geo::{Area, BooleanOps, Buffer, Contains, LineString, MultiPolygon, Orient, Polygon};
use passus_geometry::{Bounds, Point, Segment, shapes};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

pub(super) fn points(line: &LineString) -> impl Iterator<Item = Point> {
    line.coords().map(|at| Point::new(at.x, at.y))
}

pub(super) fn rings(polygon: &Polygon) -> Vec<Vec<Point>> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(|ring| points(ring).collect()).collect()
}

pub(super) fn segments(points: &[Point]) -> impl Iterator<Item = Segment> {
    points.windows(2).map(|pair| Segment::new(pair[0], pair[1]))
}

pub(super) fn edges(polygon: &Polygon) -> impl Iterator<Item = Segment> {
    let lines = std::iter::once(polygon.exterior()).chain(polygon.interiors()).flat_map(LineString::lines);
    lines.map(|line| Segment::new(line.start.x_y().into(), line.end.x_y().into()))
}

pub(super) fn length(points: &[Point]) -> f64 {
    segments(points).map(|segment| segment.length()).sum()
}

pub(super) fn bounds(polygon: &Polygon) -> Bounds {
    Bounds::of(points(polygon.exterior())).unwrap_or(Bounds::around(Point::ZERO, 0.0))
}

pub(super) fn middle(polygon: &Polygon) -> Point {
    let bounds = bounds(polygon);
    bounds.min.midpoint(bounds.max)
}

pub(super) fn perimeter(polygon: &Polygon) -> f64 {
    edges(polygon).map(|edge| edge.length()).sum()
}

/// That of a long strip is its width.
pub(super) fn mean_width(polygon: &Polygon) -> f64 {
    2.0 * polygon.unsigned_area() / perimeter(polygon)
}

/// Finds the numbers of polygons by their bounds.
pub(super) struct Index(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl Index {
    pub fn new<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        let entry = |(index, Bounds { min, max })| {
            GeomWithData::new(Rectangle::from_corners(min.to_array(), max.to_array()), index)
        };
        Self(RTree::bulk_load(polygons.into_iter().map(bounds).enumerate().map(entry).collect()))
    }

    pub fn near(&self, Bounds { min, max }: Bounds) -> impl Iterator<Item = usize> {
        self.0
            .locate_in_envelope_intersecting(AABB::from_corners(min.to_array(), max.to_array()))
            .map(|entry| entry.data)
    }
}

/// A point just inside.
pub(super) fn probe(polygon: &Polygon, depth: f64) -> Point {
    let longest = edges(polygon).max_by(|a, b| a.length().total_cmp(&b.length()));
    longest.map_or(Point::ZERO, |edge| edge.at(0.5) + edge.along().perp().normalize_or_zero() * depth)
}

pub(super) fn holds(area: &impl Contains<geo::Coord>, at: Point) -> bool {
    area.contains(&geo::coord! { x: at.x, y: at.y })
}

fn resolved(rings: &[Vec<Point>], rule: FillRule) -> MultiPolygon {
    let rings: MultiPolygon =
        rings.iter().filter(|ring| ring.len() > 2).map(|ring| shapes::ring(ring.iter().copied())).collect();
    rings.boolean_op_with_fill_rule(&MultiPolygon::empty(), OpType::Union, rule)
}

/// All that a ring goes round, whichever way and however often.
pub(super) fn filled(ring: &Vec<Point>) -> MultiPolygon {
    resolved(std::slice::from_ref(ring), FillRule::NonZero)
}

pub(super) fn odd(rings: &[Vec<Point>]) -> MultiPolygon {
    resolved(rings, FillRule::EvenOdd)
}

pub(super) fn united<'a>(parts: impl IntoIterator<Item = &'a Polygon>) -> MultiPolygon {
    geo::unary_union(parts)
}

/// Without holes, or anything in them.
pub(super) fn shells(area: &MultiPolygon) -> MultiPolygon {
    united(&area.iter().map(|part| Polygon::new(part.exterior().clone(), vec![])).collect::<Vec<_>>())
}

/// Grown, or shrunk by a negative distance, with sharp corners.
pub(super) fn offset(area: &MultiPolygon, distance: f64) -> MultiPolygon {
    area.buffer_with_style(BufferStyle::new(distance).line_join(LineJoin::Miter(FRAC_PI_4))).orient(Direction::Default)
}

/// The rectangle that reaches `half` beyond a segment on all sides.
pub(super) fn stroke(segment: Segment, half: f64) -> Polygon {
    let along = segment.along().normalize_or(Point::X) * half;
    let (from, to) = (segment.from - along, segment.to + along);
    shapes::ring([from - along.perp(), to - along.perp(), to + along.perp(), from + along.perp()])
}

/// For each polygon, the smallest other whose outer ring goes round it without touching.
pub(super) fn parents(polygons: &[Polygon]) -> Vec<Option<usize>> {
    let shell = |index: usize| Polygon::new(polygons[index].exterior().clone(), vec![]);
    let areas: Vec<f64> = (0..polygons.len()).map(|index| shell(index).unsigned_area()).collect();
    let boxes: Vec<Bounds> = polygons.iter().map(bounds).collect();
    let tree = Index::new(polygons);
    let mut insides: Vec<Option<IntervalTreeMultiPolygon<f64>>> = polygons.iter().map(|_| None).collect();
    let parent = |(index, own): (usize, &Bounds)| {
        let near = tree.near(Bounds::around(own.min, 0.0));
        let is_around = |&other: &usize| {
            areas[other] > areas[index]
                && boxes[other].min.cmplt(own.min).all()
                && boxes[other].max.cmpgt(own.max).all()
        };
        let mut around: Vec<usize> = near.filter(is_around).collect();
        around.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]).then(a.cmp(&b)));
        around.into_iter().find(|&other| {
            let inside = insides[other].get_or_insert_with(|| IntervalTreeMultiPolygon::new(&shell(other).into()));
            points(polygons[index].exterior()).all(|at| holds(inside, at))
        })
    };
    boxes.iter().enumerate().map(parent).collect()
}
